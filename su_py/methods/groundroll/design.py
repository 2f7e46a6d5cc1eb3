"""The controls of a decomposition, and the values that are chosen for those left unset."""

import math
from typing import Any

import numpy as np

from su_py.arrays import Array, fade_in
from su_py.dsp import wavelets
from su_py.dsp.filters import check_frequencies, rising_edge
from su_py.dsp.spectrum import power_spectra, usable_band
from su_py.errors import DataError, ParameterError
from su_py.methods.groundroll.cone import Cone
from su_py.methods.groundroll.dispersion import LATEST, RINGING
from su_py.options import Idle, Options, option

WAVELETS = {"none": None, "ricker": wavelets.ricker, "gabor": wavelets.gabor}
# Anything slower is km/s typed for m/s, or s/km for s/m.
SLOWEST = 20.0
MOST_MODES = 10000
_FINER, _COARSER = 0.7, 1.5  # the pitch of the modes, for the pure waves of a ridge and for scattered ones
_HALF_RANGE = (10, 40)

_SLOWNESS: dict[str, Any] = {"unit": "s/m", "low": -1 / SLOWEST, "high": 1 / SLOWEST}


class GroundRoll(Options):
    """Slownesses are positive away from the source. What is None is chosen for each gather."""

    vmin: float | None = option("the slowest wave to model", None, "m/s", low=SLOWEST, unset="from the data")
    vcut: float | None = option("slower waves are noise", None, "m/s", low=SLOWEST, unset="from the data")
    backscatter: bool = option("also model slow waves that travel toward the source", True)
    cone: bool = option("leave alone what comes before a wave at vcut= could", True)
    balance: bool = option("even out amplitudes for the fit, and restore them after", True)
    fmax: float | None = option("top of the band", None, "Hz", above=0, unset="from the data; all if nreweight=0")
    pmin: float | None = option("the first slowness", **_SLOWNESS, unset="-pmax, or -1/vcut with backscatter=0")
    pmax: float | None = option("the last slowness", **_SLOWNESS, unset="1/vmin")
    np: int | None = option("number of slownesses", low=2, high=MOST_MODES, unset="as many as the operators resolve")
    nkeep: int | None = option("number of the flattest modes to keep", low=1, unset="those faster than vcut=")
    half: int | None = option("an operator spans 2 half + 1 stations", low=1, high=1000, unset="10 to 40, to suit")
    step: int | None = option("stations from one operator to the next", low=1, unset="0.6 (half + 1); 1 if parabolic")
    taper: float = option("share of an operator under its cosine taper", 1.0, low=0, high=1)
    path: str = option("shape of the operators", "linear", choices=("linear", "parabolic"))
    wavelet: str = option("the operators' wavelet", "none", choices=tuple(WAVELETS))
    fpeak: float = option("the wavelet's peak frequency", 30.0, "Hz", low=0.1)
    niter: int = option("iterations in each run of conjugate gradients", 15, low=1, high=10000)
    nreweight: int = option("reweightings; 0 is plain damped least squares", 5, low=0, high=100)
    damp: float = option("damping; more removes less", 2e-4, low=0, high=1e6)
    maxmemory: float = option("the most that the work on one gather may need", 2000.0, "MB", above=0)
    statics: bool = option("allow for each geophone's static, gain and sign; not with nreweight=0", True)

    @property
    def reads_cone(self) -> bool:
        """Whether the velocities are left to the data."""
        is_settled = (self.vmin or self.pmax) and (self.vcut or self.nkeep)
        return bool(self.cone and self.nreweight and self.path == "linear" and self.pmin is None and not is_settled)

    @property
    def names_noise(self) -> bool:
        return bool(self.vmin or self.pmax or self.vcut or self.nkeep or self.np)

    def idle(self) -> Idle:
        if self.wavelet == "none":
            yield "fpeak", "without wavelet="
        if self.pmin is not None:
            yield "backscatter", "where pmin= sets the range"

    def check(self) -> None:
        for first, second in (("vmin", "pmax"), ("vcut", "nkeep")):
            if getattr(self, first) is not None and getattr(self, second) is not None:
                raise ParameterError(f"{first}= and {second}= set the same thing; give one of them")
        if self.vmin and self.vcut and self.vmin >= self.vcut:
            raise ParameterError(f"vmin={self.vmin:g} must be below vcut={self.vcut:g}: the noise lies between them")

    def check_axis(self, ns: int, dt: float) -> None:
        if self.fmax is not None:
            check_frequencies([self.fmax], dt, "fmax")
            if self.fmax * ns * dt < 2:
                raise ParameterError(f"fmax={self.fmax:g} Hz makes under two cycles in a trace of {ns * dt:g} s")
        if self.wavelet != "none":
            check_frequencies([self.fpeak], dt, "fpeak")


# The settings of Karslı's example.
PAPER = GroundRoll(
    pmin=0.0, pmax=5e-4, np=25, nkeep=4, half=5, step=1, taper=0.25, wavelet="ricker", niter=10, nreweight=0,
    damp=0.0, balance=False, cone=False, statics=False,
)  # fmt: skip


class Design:
    """Every value settled for one gather. `noisy` marks the slownesses whose modes are noise.

    `is_blind` if the place of the source is not known.
    """

    def __init__(
        self, options: GroundRoll, balanced: Array, dt: float, dx: float, cone: Cone | None, is_blind: bool
    ) -> None:
        self.options = options
        middle, top = _occupied_band(balanced, dt)
        self.signal_top, self.cone, self.is_blind = top, cone, is_blind
        self.is_scattered = bool(cone and cone.is_scattered)
        if cone:
            middle, top = 1 / cone.period, min(cone.fmax, 0.5 / dt)
        self.fmax = options.fmax or (top if options.nreweight else 0.5 / dt)
        slowest = options.vmin or (1 / options.pmax if options.pmax and options.pmax > 0 else 0)
        # Close geophones mean a survey of shallow ground, where all waves are slower.
        self.vcut = options.vcut or max(
            cone.vcut if cone else float(np.clip(500 * math.sqrt(dx), 400, 1500)), 2 * slowest
        )
        vmin = options.vmin or (
            min(cone.vmin, self.vcut / 1.5) if cone else min(float(np.clip(10 * dx, 80, 300)), self.vcut / 3)
        )
        # An operator must span a wavelength at the cut, to tell that slope from a flat one.
        self.half = options.half or int(np.clip(self.vcut / (middle * dx), *_HALF_RANGE))
        self.step = options.step or (1 if options.path == "parabolic" else round(0.6 * (self.half + 1)))
        if self.step > self.half + 1:
            raise ParameterError(f"step={self.step} leaves gaps between operators of half={self.half}; make it smaller")
        pmax = 1 / vmin if options.pmax is None else options.pmax
        resolution = (1 if not cone else _COARSER if cone.is_scattered else _FINER) / (
            min(self.fmax, top) * (self.half + 1) * dx
        )
        self.slownesses = self._slownesses(pmax, resolution)
        self.noisy = self._noisy()
        if options.nkeep:
            self.vcut = 1 / np.abs(self.slownesses[self.noisy]).min() if self.noisy.any() else math.inf
        self.period = 1 / middle

    def after_start(self, times: Array, distances: Array) -> Array:
        """1 inside the cone's outer edge. A zero-phase wavelet starts before the fastest noise could arrive."""
        return rising_edge((times - distances / self.vcut) / self.period, -2, -1, "trapezoid")

    def before_end(self, times: Array, distances: Array, unread: float = math.inf) -> "Array | float":
        """1 until its inner edge, which is at `unread` seconds a metre where no cone was read."""
        last = max(self.cone.last, LATEST / (self.options.vmin or math.inf)) if self.cone else unread
        times = times - (self.cone.ringing if self.cone else 0)
        return 1.0 if math.isinf(last) else fade_in((last * distances - times) / (2 * self.period) + RINGING)

    def _slownesses(self, pmax: float, resolution: float) -> Array:
        options = self.options
        pmin = options.pmin
        if pmin is None:
            pmin = -pmax if options.backscatter else -min(1 / self.vcut, pmax)
        if pmin >= pmax:
            raise ParameterError(f"pmin={pmin:g} must be below pmax={pmax:g}")
        if not options.np and pmax - pmin > MOST_MODES * resolution:
            raise DataError(f"it would take over {MOST_MODES} modes; check that the offsets are in metres, and vmin=")
        if options.np or options.pmin is not None:
            return np.linspace(pmin, pmax, options.np or math.ceil((pmax - pmin) / resolution) + 1)
        # One mode is flat, and the cut falls midway between two.
        pitch = 1 / self.vcut / (max(math.ceil(1 / self.vcut / resolution - 0.5), 2) + 0.5)
        last = math.ceil(pmax / pitch)
        return pitch * np.arange(-last if options.backscatter else math.ceil(pmin / pitch), last + 1)

    def _noisy(self) -> Array:
        steepness, nkeep = np.abs(self.slownesses), self.options.nkeep
        if nkeep is None:
            noisy = steepness * self.vcut > 1 + 1e-9
            if noisy.all() or not noisy.any():
                raise ParameterError(
                    f"every mode is {'slower' if noisy.all() else 'faster'} than vcut={self.vcut:g}; "
                    "check pmin=, pmax= and np="
                )
            return np.asarray(noisy)
        if nkeep > len(steepness):
            raise ParameterError(f"nkeep={nkeep} is more than the {len(steepness)} modes")
        return np.asarray(np.argsort(np.lexsort((-self.slownesses, steepness.round(12)))) >= nkeep)


def _occupied_band(traces: Array, dt: float) -> tuple[float, float]:
    """The frequency that halves the energy, and one safely above anything strong."""
    freqs, power = power_spectra(traces - traces.mean(axis=1, keepdims=True), dt)
    energy = np.cumsum(power.sum(axis=0))
    middle, high = np.maximum(freqs[np.searchsorted(energy, np.multiply([0.5, 0.9], energy[-1]))], freqs[2])
    usable = usable_band(traces, dt)
    top = min(2 * high, max(1.25 * usable[1], 1.25 * high) if usable else math.inf)
    return float(middle), min(float(f"{top:.2g}"), 0.5 / dt)
