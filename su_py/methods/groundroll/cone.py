"""The ground roll's velocities and band, as a record shows them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, divide
from su_py.dsp import fourier
from su_py.methods.groundroll.balance import balancing_scales
from su_py.methods.groundroll.dispersion import BANDS, LATEST, NEAR, Dispersion, Ridge

_SLOWEST_SIGNAL = 1500.0  # m/s: no reflection from under the water table crosses a spread more slowly
_ONLY_NOISE, _FASTEST_ROLL = 1250.0, 3500.0  # m/s: a slower wave is ground roll, and a faster one is not
_SLOW_SHARE, _FAST_SHARE = 0.2, 0.5  # of the power, over an octave, that a wave must have to count
_LOWER, _PRECEDED = 0.55, 0.2  # a fast wave's frequency over the rest's, or the share of the rest that it must follow
_CORE = 0.03  # of the ridge's greatest power: the bands whose velocities count
_SLOWER, _FASTER, _JUST_FASTER = 1.3, 3.0, 1.4  # margins in velocity; the last where signal may be near
_HIGHER = 1.7  # the band's top over the ridge's: ground roll that is weaker than the signal still spoils it
_WEDGES = 2.0 ** -np.arange(7, 10.6, 0.5)[::-1]  # times over offsets, from about 1500 to 130 m/s
_ROUGH_RANGE = 5  # vcut over vmin, for scattered noise
_EVENED, _LOW, _COLOURED = (
    10,
    0.15,
    1.6,
)  # stations; the share of the energy that is low; and the excess of low frequencies that marks a wedge


class Cone(NamedTuple):
    """The noise travels between `vmin` and `vcut`, under `fmax`. `period` and `slowness` are its usual ones.

    By `last` seconds a metre from the source and `ringing` more, it has passed. Scattered noise forms no ridge.
    """

    vmin: float
    vcut: float
    fmax: float
    period: float
    slowness: float
    last: float
    ringing: float = 0.0
    is_scattered: bool = False


class Reading(NamedTuple):
    """The `cone` is None for a record with no ground roll. A `doubt` says why the record may not show it."""

    dispersion: Dispersion
    cone: Cone | None
    doubt: str = ""


def read_cone(traces: Array, dt: float, offsets: Array, dx: float, starts: Array) -> Reading:
    dispersion = Dispersion(traces, dt, offsets, dx, starts)
    slow, fast = dispersion.ridge(0, _ONLY_NOISE), dispersion.ridge(_ONLY_NOISE / 1.5, _FASTEST_ROLL)
    cones, doubt = [_of_ridge(slow, dispersion)] if slow and _strength(slow) > _SLOW_SHARE else [], ""
    if fast and _strength(fast) > max(_FAST_SHARE, _strength(slow) if slow else 0):
        lower, preceded = dispersion.around(fast.slownesses.min(), fast.slownesses.max())
        # A first arrival is as straight and as strong, but has the reflections' band and nothing before it.
        if lower < _LOWER or preceded > _PRECEDED:
            cones.append(_of_ridge(fast, dispersion))
        elif not cones:
            velocity = 1 / np.average(fast.slownesses, weights=fast.power)
            doubt = (
                f"the strongest wave, at {velocity:.0f} m/s, cannot be told from a first arrival, and is kept; "
                f"if it is ground roll, give vcut={float(f'{_JUST_FASTER * velocity:.2g}'):g}"
            )
    if cones or doubt:
        return Reading(dispersion, widest(cones), doubt)
    if cone := _scattered(traces, dt, np.abs(offsets), dx, starts):
        return Reading(dispersion, cone)
    # The time of the shot may be wrong, or the waves may have another source.
    untimed = Dispersion(traces, dt, offsets, dx, starts, timed=False)
    if (slow := untimed.ridge(0, _ONLY_NOISE)) and _strength(slow) > _FAST_SHARE:
        return Reading(untimed, _of_ridge(slow, untimed)._replace(last=math.inf))
    return Reading(dispersion, None)


def widest(cones: Sequence[Cone]) -> Cone | None:
    if not cones:
        return None
    vmin, vcut, fmax, period, slowness, last, ringing, scattered = np.transpose(cones).tolist()
    return Cone(
        min(vmin),
        max(vcut),
        max(fmax),
        float(np.median(period)),
        float(np.median(slowness)),
        max(last),
        max(ringing),
        all(scattered),
    )


def _strength(ridge: Ridge) -> float:
    return float(np.convolve(ridge.shares, np.ones(BANDS)).max() / BANDS)


def _of_ridge(ridge: Ridge, dispersion: Dispersion) -> Cone:
    power = ridge.power * ridge.shares * ridge.freqs
    is_core = (power >= _CORE * power.max()) & (ridge.shares > ridge.shares.max() / 3)
    slownesses = ridge.slownesses[is_core | (power == power.max())]
    fastest, middle = 1 / slownesses.min(), np.interp(0.5, np.cumsum(power) / power.sum(), ridge.freqs)
    vcut = min(_FASTER * fastest, max(_SLOWEST_SIGNAL, _JUST_FASTER * fastest))
    values = 1 / (_SLOWER * ridge.slownesses.max()), vcut, _HIGHER * ridge.freqs[-1]
    vmin, vcut, fmax = (float(f"{value:.2g}") for value in values)
    usual, last = float(np.average(ridge.slownesses, weights=power)), float(LATEST * ridge.slownesses.max())
    return Cone(vmin, vcut, fmax, float(1 / middle), usual, last, dispersion.ringing(last))


def _scattered(traces: Array, dt: float, distances: Array, dx: float, starts: Array) -> Cone | None:
    """Rough ground breaks the waves up, and leaves only a cone in which the record is lower in pitch than elsewhere."""
    nfft, ns = fourier.fast_length(traces.shape[1] + 1), traces.shape[1]
    freqs, traces = np.fft.rfftfreq(nfft, dt), traces - traces.mean(axis=1, keepdims=True)

    def energy(gate: "Array | float") -> Array:
        total = np.cumsum(np.sum(np.abs(fourier.forward(even * np.float32(gate), nfft)) ** 2, axis=0))
        return divide(total, total[-1])

    even = traces
    period = 1 / max(freqs[np.searchsorted(energy(1), 0.5)] * dt, 1 / ns)
    even = (traces / balancing_scales(traces, period, _EVENED)).astype(np.float32)
    everywhere = energy(1)
    low = fourier.apply_response(even, everywhere < _LOW, nfft) ** 2
    times = starts[:, np.newaxis] + dt * np.arange(ns)
    wedge = (
        np.searchsorted(_WEDGES, divide(times, distances[:, np.newaxis]))
        * (distances < distances.min() + NEAR * dx)[:, np.newaxis]
    )
    usual = even**2 * divide(low.sum(axis=0), np.sum(even**2, axis=0))  # at that time, on all traces
    lows, usuals = (np.bincount(wedge.ravel(), each.ravel(), len(_WEDGES) + 1) for each in (low, usual))
    excess = (divide(lows, usuals) * (usuals > 0.005 * usuals.sum()))[1:-1]
    if len(marked := np.flatnonzero(excess > _COLOURED)) < 2:
        return None
    inside = energy((wedge > marked[0]) & (wedge <= marked[-1] + 1))
    # The fit must not shift with every small change in the record, so these go by half octaves.
    middle, top = 2 ** (
        np.rint(2 * np.log2(freqs[[np.searchsorted(inside, 0.3), np.argmax(inside - everywhere)]].clip(min=freqs[2])))
        / 2
    )
    first = float(_WEDGES[marked[0]])
    vcut, fmax = (float(f"{value:.2g}") for value in (min(_FASTER / first, _SLOWEST_SIGNAL), _HIGHER * top))
    # Such a cone fades away inward, and has no edge there to be read.
    return Cone(
        vcut / _ROUGH_RANGE, vcut, fmax, float(1 / middle), first, LATEST * _ROUGH_RANGE / vcut, is_scattered=True
    )
