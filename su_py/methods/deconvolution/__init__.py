"""Deconvolution with a known wavelet: the five methods that Kesemen (2002) compares, and a sparse one."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces
from su_py.dsp import mutes
from su_py.dsp.convolution import window
from su_py.dsp.shift import shift
from su_py.errors import DataError, ParameterError, warn
from su_py.methods.deconvolution import exact, linear
from su_py.methods.deconvolution.ends import Completion
from su_py.methods.deconvolution.sparse import Sparse
from su_py.methods.deconvolution.zeros import stripped
from su_py.options import Idle, Options, option

METHODS = ("lsq", "wiener", "fourier", "division", "exact", "sparse")
UNDAMPED = ("division", "exact")
PNOISE = 0.003
# Trace length times wavelet length squared, which the work of a banded solution goes by.
_MOST_BANDED_WORK = 1e10
_USELESS_NOISE_GAIN_DB = 30
_ROUNDING_DB = 135
_POOR_SPIKE = 0.5


class Deconvolution(Options):
    method: str = option("how to undo the convolution", "lsq", choices=METHODS)
    pnoise: float | None = option(
        "damping, as a share of the wavelet's energy; about noise power over signal power", low=0,
        unset=f"{PNOISE:g}; none for exact and division; as measured for sparse, or with no wavelet",
    )  # fmt: skip
    nf: int | None = option("for wiener, samples in the filter", low=1, high=linear.LONGEST_FILTER, unset="4 wavelets")
    delay: int | None = option(
        "for wiener, the spike's lag from the first sample", None, "samples", low=0, unset="the best"
    )
    niter: int = option("for sparse, the number of iterations", 1200, low=4, high=100000)
    keep_mutes: bool = mutes.KEEP_MUTES

    def check(self) -> None:
        if self.pnoise and self.method in UNDAMPED:
            raise ParameterError(f"pnoise={self.pnoise:g}: division and exact have no damping")

    def idle(self) -> Idle:
        owners = {"nf delay": "wiener", "niter": "sparse"}
        return [(names, f"unless method={method}") for names, method in owners.items() if method != self.method]


# For a kernel that is undone along each axis in turn, where a zero is a value like any other.
SEPARABLE = Deconvolution(method="exact", keep_mutes=False)


class Deconvolver:
    """One method, designed once for one wavelet and traces of `ns` samples. See `deconvolve`."""

    def __init__(self, wavelet: ArrayLike, ns: int, origin: float, options: Deconvolution) -> None:
        method, pnoise, delay, self._keep_mutes = options.method, options.pnoise, options.delay, options.keep_mutes
        samples, led = stripped(wavelet)
        if len(samples) > 4 * ns + 64:
            raise DataError(f"the wavelet has {len(samples)} samples, far more than the traces' {ns}")
        self.method, self.length = method, len(samples)
        self.pnoise = 0.0 if method in UNDAMPED else PNOISE if pnoise is None else pnoise
        # Work from a sample within the wavelet, and move the result by the rest.
        self._origin = int(np.clip(round(origin - led), 0, len(samples) - 1))
        self._lag = origin - led - self._origin
        self._ns, self._led = ns, led
        self.inverse: Callable[[Array], Array]
        self._extend: Callable[[Array], Array] = self._pad
        if method == "sparse":
            self.inverse = Sparse(samples, ns, self._origin, self.pnoise, pnoise is None, options.niter)
            self._extend = np.asarray
        else:
            self._design(samples, options.nf, None if delay is None else delay - led)

    def _design(self, wavelet: Array, nf: int | None, delay: int | None) -> None:
        ns, damping = self._ns, self.pnoise * float(wavelet @ wavelet)
        banded = ns * len(wavelet) ** 2 <= _MOST_BANDED_WORK
        if self.method == "lsq" and not banded:
            raise ParameterError(
                f"method=lsq would be too slow for a wavelet of {len(wavelet)} samples on traces of {ns}; "
                "use method=fourier, or shorten the wavelet"
            )
        solver = linear.LeastSquares(wavelet, ns, damping) if banded else None
        designs: dict[str, Callable[[], Callable[[Array], Array] | None]] = {
            "wiener": lambda: linear.Wiener(wavelet, ns, damping, nf, delay),
            "fourier": lambda: linear.SpectralDivision(wavelet, ns, damping),
            "division": lambda: exact.Division(wavelet, ns),
            "exact": lambda: exact.Exact(wavelet, ns),
            "lsq": lambda: solver,
        }
        inverse = designs[self.method]()
        assert inverse is not None
        self.inverse = inverse
        noise_gain = self._noise_gain(wavelet)
        if solver is None:
            warn("the wavelet is too long to restore the ends, so events that the record cuts come out too weak")
        elif len(wavelet) > 1:
            self._extend = Completion(solver, self._origin, self.pnoise, noise_gain)
        if isinstance(inverse, linear.Wiener) and inverse.error > _POOR_SPIKE and (nf or delay is not None):
            warn(f"the filter misses {min(inverse.error, 1):.0%} of a spike's energy; try a longer nf=, or method=lsq")

    @property
    def delay(self) -> int:
        """The lag of a Wiener filter's spike after the first sample of the wavelet as given."""
        assert isinstance(self.inverse, linear.Wiener)
        return self.inverse.delay + self._led

    def _pad(self, traces: Array) -> Array:
        return window(traces, -self._origin, self._ns + self.length - 1)

    def _noise_gain(self, wavelet: Array) -> float:
        """The factor by which the method lowers the signal-to-noise ratio of white reflectivity under white noise."""
        noise = np.random.default_rng(0).standard_normal((8, self._ns))
        with np.errstate(all="ignore"):
            gain = float(np.mean(self.inverse(self._pad(noise)) ** 2) * (wavelet @ wavelet))
        decibels = 10 * math.log10(gain) if 0 < gain < math.inf else math.inf
        if decibels > _USELESS_NOISE_GAIN_DB:
            fit_for = "only clean data" if decibels < _ROUNDING_DB else "no data, as even rounding will swamp it"
            warn(
                f"method={self.method} amplifies noise by about {round(min(decibels, 999), -1):.0f} dB with this "
                f"wavelet, so it suits {fit_for}; use method=lsq with pnoise={PNOISE:g} or more, or method=sparse"
            )
        return 10 ** (decibels / 10)

    def __call__(self, traces: Array) -> Array:
        result = np.ascontiguousarray(self.inverse(self._extend(traces.astype(np.float64))))
        result = mutes.keep_mutes(traces, result) if self._keep_mutes else result
        return shift(result, self._lag) if self._lag else result


def deconvolve(samples: ArrayLike, wavelet: ArrayLike, options: Deconvolution, *, origin: float = 0) -> Array:
    """Remove a known wavelet.

    Parameters
    ----------
    wavelet : array_like
        Its samples, at the traces' interval.
    origin : float, default 0
        The index of its time zero.

    Returns
    -------
    ndarray
        The reflectivity at its true times and scale, in float64.

    Notes
    -----
    Finds x in y = h * x + noise; "lsq" solves (H'H + damping) x = H'y. Kesemen (2002) compares all but "sparse".

    Examples
    --------
    >>> deconvolve([2, 5, 6, 4, 0, -1], [1, 2, 1], method="exact").round(6)[:4].tolist()
    [2.0, 1.0, 2.0, -1.0]
    """
    traces = as_traces(samples, np.float64)
    return Deconvolver(wavelet, traces.shape[1], origin, options)(traces).reshape(np.shape(samples))


def deconvolve_separable(array: ArrayLike, kernel: ArrayLike, *, origin: Sequence[int] | None = None) -> Array:
    """Exact deconvolution along every axis, by a kernel that is an outer product of series.

    Parameters
    ----------
    array, kernel : array_like
        The blurred values and the kernel, with as many axes as each other.
    origin : sequence of int, optional
        The index of the kernel's centre on each axis; by default its first element.

    Returns
    -------
    ndarray
        The array before the kernel blurred it, in float64.

    Notes
    -----
    Tuncer's exact inverse (in Kesemen 2002) is applied to each axis in turn. A kernel that is not separable is refused.

    Examples
    --------
    >>> deconvolve_separable([[4, 2], [2, 1]], [[4, 2], [2, 1]]).round(6)[0, 0].item()
    1.0
    """
    result = np.asarray(array, dtype=np.float64)
    origins = [0] * result.ndim if origin is None else origin
    if not result.ndim == np.ndim(kernel) == len(origins):
        raise ParameterError(f"an array of {result.ndim} axes needs a kernel and an origin with as many")
    for axis, (factor, centre) in enumerate(zip(exact.separate(kernel), origins, strict=True)):
        lines = np.moveaxis(result, axis, -1)
        undone = deconvolve(lines.reshape(-1, lines.shape[-1]), factor, SEPARABLE, origin=centre)
        result = np.moveaxis(undone.reshape(lines.shape), -1, axis)
    return result
