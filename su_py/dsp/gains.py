"""The three gains: by smoothed envelope, by mean absolute value, and by time."""

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, divide, unit_peak
from su_py.dsp import fourier, mutes
from su_py.dsp.running import running_sum, triangle_sum
from su_py.errors import ParameterError, report
from su_py.options import Idle, Options, option

GAINS = ("envelope", "agc", "time")
# Nothing is boosted by more than this against the loudest stretch: below it lies float32 rounding, not signal.
_GUARD = 1e-5


def half_window(window: float, dt: float) -> int:
    if window < 2 * dt:
        raise ParameterError(f"window={window:g} is under two samples of {dt:g} s")
    return round(window / dt / 2)


class Smoother:
    """Local means of magnitudes over the live samples alone, so that ends and mutes do not dilute them."""

    def __init__(self, ns: int, half: int, gain: str, dead: "Array | None") -> None:
        self._half, self._gain = half, gain
        self._live = None if dead is None else (~dead).astype(np.float32)
        self._share = divide(np.float32(1), self._sum(np.ones((1, ns), np.float32) if dead is None else self._live))

    def _sum(self, values: ArrayLike) -> Array:
        if self._gain == "agc":
            return running_sum(values, self._half, self._half)
        return triangle_sum(values, self._half)

    def __call__(self, magnitudes: Array) -> Array:
        return self._sum(magnitudes if self._live is None else magnitudes * self._live) * self._share


def guarded(amplitude: Array) -> Array:
    """Raise an amplitude, in place, to a floor relative to its own peak, so that it is safe to divide by."""
    floor = np.maximum(_GUARD * amplitude.max(axis=-1, keepdims=True), np.finfo(np.float32).tiny)
    return np.asarray(np.maximum(amplitude, floor, out=amplitude))


def local_amplitude(traces: Array, half: int, gain: str, dead: "Array | None") -> Array:
    """The smoothed envelope, or for "agc" the mean absolute value of the non-zero samples."""
    ns = traces.shape[1]
    if gain == "agc":
        return Smoother(ns, half, gain, None if traces.all() else traces == 0)(np.abs(traces))
    return Smoother(ns, half, gain, dead)(fourier.envelope(traces))


def time_gain(ns: int, dt: float, start: ArrayLike, alpha: float, beta: float) -> Array:
    """t^alpha exp(-beta t), a row for each start time. Before time zero, t counts as 0."""
    starts, row = np.unique(np.atleast_1d(start), return_inverse=True)
    times = np.maximum(starts[:, np.newaxis] + dt * np.arange(ns), 0)
    power = np.power(times, alpha, out=np.full(times.shape, float(alpha == 0)), where=times > 0)
    curves = (power * np.exp(-beta * times)).astype(np.float32)
    return curves if len(starts) == 1 else curves[row]


def default_window(ns: int, dt: float) -> float:
    return max(ns * dt / 4, 2 * dt)


class Gain(Options):
    gain: str = option("divide by the envelope or mean magnitude, or multiply by time", "envelope", choices=GAINS)
    window: float | None = option(
        "length over which amplitude is measured", None, "s", above=0, unset="a quarter of the trace", duration=True
    )
    alpha: float = option("for gain=time, the power in t^alpha exp(-beta t)", 2.0)
    beta: float = option("for gain=time, the decay rate", 0.0, "1/s")

    def idle(self) -> Idle:
        yield "window" if self.gain == "time" else "alpha beta", f"with gain={self.gain}"


def level(samples: ArrayLike, dt: float, options: Gain, *, start: ArrayLike = 0.0) -> Array:
    """Even out amplitude along each trace.

    Returns
    -------
    ndarray
        The levelled samples, in float32.

    Notes
    -----
    y = x / A(x), where A is the local envelope or mean magnitude; or y = x t^alpha exp(-beta t).

    Examples
    --------
    >>> level([1, 1, 1], 1.0, gain="time", alpha=2, start=1.0).tolist()
    [1.0, 4.0, 9.0]
    """
    traces, gain = as_traces(samples), options.gain
    ns = traces.shape[1]
    if gain == "time":
        report(f"alpha={options.alpha:g} beta={options.beta:g}")
        return (traces * time_gain(ns, dt, start, options.alpha, options.beta)).reshape(np.shape(samples))
    window = options.window or default_window(ns, dt)
    report(f"window={window:g}")
    traces = unit_peak(traces)[0]
    dead = mutes.muted(traces) if gain == "envelope" else None
    amplitude = local_amplitude(traces, half_window(window, dt), gain, dead)
    return (traces / guarded(amplitude)).reshape(np.shape(samples))
