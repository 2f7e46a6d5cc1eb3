"""Remove a well's tube and shear waves, by medians along their own moveout, in turn with the P fields."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, fade_in
from su_py.dsp import mutes
from su_py.errors import DataError, ParameterError, report, warn
from su_py.methods.vsp import slow
from su_py.methods.vsp.fields import Levels, Well
from su_py.methods.vsp.slow import Wave
from su_py.options import Options, option

_MOST_WAVES = 6
_WORTH = 0.02  # of the reflections' energy on its levels, under which a wave does no harm
_OF_DIRECT = 1e-5  # and the same of the downgoing field's
_FIBRE, _SHARED = (
    100,
    4.0,
)  # channels; and the energy of their median, over what chance gives it, that marks shared noise
_MARGIN = 2  # levels before its start on which a wave is still looked for
_REFITS = (1, 5)  # the rounds in which the direct wave is measured again
_SETTLING = 2  # rounds after a wave is added, lest what is left of it pass for another
_DIRECT = 2.5  # periods after its pick by which the direct wave has passed


class SlowWaves(Options):
    v: Sequence[float] | None = option(
        "the slow waves' velocities, negative for upgoing ones", None, "m/s", count=(1, 12), unset="from the data"
    )
    origin: Sequence[float] | None = option(
        "the depth at which each starts", None, "m", count=(1, 12), unset="from the data"
    )
    nmed: int | None = option("levels in a slow wave's window", low=3, high=1001, unset="11; more for close levels")
    rounds: int = option("times that each field is found anew from what the others leave", 10, low=1, high=50)
    common: bool | None = option("remove what all channels share at one instant", unset="on a fibre that shows it")
    keep_mutes: bool = mutes.KEEP_MUTES

    def check(self) -> None:
        if self.v and min(map(abs, self.v)) < 20:
            raise ParameterError("v= takes velocities of 20 m/s or more")
        if self.origin and len(self.origin) != len(self.v or ()):
            raise ParameterError("origin= takes a depth for each velocity in v=")


def shared_noise(traces: Array, options: SlowWaves) -> "Array | float":
    """What every live channel has at each instant, as a fibre's do when its interrogator is shaken."""
    live = np.asarray(traces.any(axis=1))
    if options.common is False or (options.common is None and live.sum() < _FIBRE) or not live.any():
        return 0.0
    shared = np.concatenate(
        [np.median(part[live], axis=0) for part in np.array_split(traces, 1 + traces.size // 2**22, axis=1)]
    )
    usual = np.median(np.mean(np.square(traces[live][:: 1 + live.sum() // 200]), axis=1, dtype=np.float64))
    if (
        options.common is None
        and np.mean(np.square(shared), dtype=np.float64) < max(_SHARED * np.pi / 2 / live.sum(), 0.01) * usual
    ):
        return 0.0
    report("the noise that all channels share is removed")
    return np.asarray(shared * live[:, np.newaxis])


def clean_vsp(
    samples: ArrayLike,
    dt: float,
    options: SlowWaves,
    *,
    times: ArrayLike = None,
    depths: ArrayLike = None,
    start: ArrayLike = 0.0,
) -> Array:
    """Remove the tube waves and converted shear waves from one gather in a well.

    Parameters
    ----------
    times : array_like, optional
        Each level's first break (s), NaN for none; by default they are picked.
    depths : array_like, optional
        Each level's depth (m), in any order; by default the levels are evenly spaced.

    Returns
    -------
    ndarray
        The gather with both its P fields, in float32; unchanged if it holds no slow wave.

    Notes
    -----
    In turn, each field becomes the median along its own moveout of the record less all the other fields.

    Examples
    --------
    >>> z, t = 300 + 15.0 * np.arange(30), 0.002 * np.arange(400)
    >>> direct, tube = (np.sinc(50 * (t - z[:, None] / v)) ** 3 for v in (3500, 1450))
    >>> print(abs(clean_vsp(direct + tube, 0.002, depths=z, times=z / 3500) - direct).max() < 0.05)
    True
    """
    traces = as_traces(samples)
    rest = traces - shared_noise(traces, options)
    cleaned = rest - slow_waves(rest, dt, options, times, depths, start)
    return mutes.keep_mutes(traces, cleaned) if options.keep_mutes else cleaned


def slow_waves(
    traces: Array,
    dt: float,
    options: SlowWaves,
    times: ArrayLike,
    depths: ArrayLike,
    start: ArrayLike,
    follows: bool = False,
) -> Array:
    if options.v and depths is None:
        raise DataError("v= needs the levels' depths; set them, as sugeometry does")
    parts = _Parts(Levels.of(traces, dt, times, depths, start), options.nmed, follows)
    for index, velocity in enumerate(options.v or ()):
        parts.add_given(1 / (velocity * dt), options.origin[index] if options.origin else None)
    is_spent = not options.v and all(parts.add_strongest() for _ in range(_MOST_WAVES))
    for number in range(options.rounds if parts.waves else 0):
        parts.next_round(refit=number in _REFITS)
    for wave in parts.waves:
        first, last = parts.levels.depths[wave.seen][[0, -1] if wave.slowness > 0 else [-1, 0]]
        units = "" if depths is not None else ", counting in levels for want of depths"
        way = "down" if wave.slowness > 0 else "up"
        report(f"v={1 / (wave.slowness * dt):.0f} origin={first:g}: a wave that goes {way} to {last:g}{units}")
    if is_spent and parts.is_still_ruled():
        warn(f"slow waves remain after {_MOST_WAVES} are removed; run suvspclean again, or give v=")
    return parts.levels.in_gather(parts.slow(), len(traces))


class _Parts:
    """The two P fields, and a field for each slow wave."""

    def __init__(self, levels: Levels, nmed: int | None, follows: bool) -> None:
        self.levels, self._follows, self.well = levels, follows, Well(levels, follows=follows)
        self.waves: list[Wave] = []
        self._fields: list[Array] = []
        self._nmed = nmed or slow.width_for(self.well)
        self._find_p_fields()

    def slow(self) -> Array:
        return sum(self._fields, np.zeros_like(self.levels.traces))

    def _find_p_fields(self) -> None:
        rest, well = self.levels.traces - self.slow(), self.well
        self._down, up = well.fields(rest, well.usual_window, "median", False, 2, False if self._follows else None)
        self._up = well.upgoing(rest - self._down) if up is None else up
        self._left = rest - self._down - self._up

    def add_strongest(self) -> bool:
        """The reflections' short median may have taken in an upgoing slow wave, so they are searched too."""
        for rest in map(self._matched, (self._left + self._up, self._left)):
            if seed := slow.strongest(self.well, self.levels, rest):
                reflections = np.mean(np.square(self._up), dtype=np.float64) * self._up[seed.rows].size
                if seed.energy > max(
                    _WORTH * reflections, _OF_DIRECT * np.sum(self._down[seed.rows] ** 2, dtype=float)
                ):
                    self._add(slow.follow(self.well, self.levels, rest, seed))
                    return True
        return False

    def add_given(self, slowness: float, origin: float | None) -> None:
        depths, rest = self.levels.depths, self._matched(self._left + self._up)
        seed = slow.strongest(self.well, self.levels, rest, near=slowness)
        wave = (
            slow.follow(self.well, self.levels, rest, seed)
            if seed
            else Wave(slowness * depths, slice(0, len(depths)), slowness)
        )
        if origin is not None:
            if not len(rows := np.flatnonzero((depths - origin) * slowness >= 0)):
                raise ParameterError(f"origin={origin:g}: a wave from there passes no level")
            wave = wave._replace(seen=slice(int(rows[0]), int(rows[-1]) + 1))
        self._add(wave)

    def _add(self, wave: Wave) -> None:
        for index, known in enumerate(self.waves):
            if joined := known.joined(wave, self.well.period):
                self.waves[index] = joined
                break
        else:
            self.waves.append(wave)
            self._fields.append(np.zeros_like(self._left))
        self.restart()
        for _ in range(_SETTLING):
            self.next_round(refit=False)

    def restart(self) -> None:
        """A P field that has taken in part of a slow wave would never give it back, so those come first."""
        after = np.arange(self._left.shape[1], dtype=np.float32) - self.well.times[:, np.newaxis].astype(np.float32)
        self._left = self.levels.traces - self.slow() - self._down * fade_in(_DIRECT - after / self.well.period)
        self._find_slow_fields(retime=False)
        self._refit()

    def _refit(self) -> None:
        """The direct wave is measured again, without the slow waves that overlapped it."""
        self.well = Well(self.levels._replace(traces=self.levels.traces - self.slow()), follows=self._follows)
        self._find_p_fields()

    def _matched(self, traces: Array) -> Array:
        return self.well.signatures.removed(traces) if self.well.signatures else traces

    def is_still_ruled(self) -> bool:
        return bool(slow.ruling_slowness(self.well, self.levels, self._left + self._up, self._up))

    def _find_slow_fields(self, retime: bool) -> None:
        for index, wave in enumerate(self.waves):
            self._left += self._fields[index]
            if retime:
                self.waves[index] = wave = wave._replace(
                    times=wave.times + self.well.lags(self._left, self._fields[index])
                )
            field = self.well.common(self._left, wave.times - self.well.origins, self._nmed)
            # A wave has no part before its start; beyond its last trace it may only have grown faint.
            margin = _MARGIN * self._nmed // 11
            field[
                slice(max(wave.seen.start - margin, 0)) if wave.slowness > 0 else slice(wave.seen.stop + margin, None)
            ] = 0
            self._fields[index] = field
            self._left -= field

    def next_round(self, refit: bool) -> None:
        self._find_slow_fields(retime=True)
        if refit:
            self._refit()
            return
        well, rest = self.well, self._left + self._down + self._up
        if well.signatures:  # the slow waves show them too, on levels where they spoil the direct wave
            well.match(self.levels.traces, self.levels.traces - self._left)
        self._down = well.common(rest - self._up, well.times, well.usual_window)
        self._up = well.upgoing(rest - self._down)
        self._left = rest - self._down - self._up
