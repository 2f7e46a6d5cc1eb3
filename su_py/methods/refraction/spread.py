"""A forward and a reverse shot, made ready for the sections."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, ParameterError
from su_py.methods.refraction import crossover, sections
from su_py.methods.refraction.arrivals import LEAST_WINDOW, Arrivals, Shot, arrival_period, extract
from su_py.methods.refraction.sections import Panel

LEAST_PAIRS = 4  # two for a line, and two to show its scatter
_MOST_PANELS, _KEPT_PAIRS = 25, 0.6  # trial XYs, to bound the time; and the share of pairs that keeps them comparable
_AT_SHOT_DIVISOR = 10  # a geophone within this part of a spacing is at the shot, and gives no velocity
_CLEAR = 0.55  # periods from the refraction to the direct wave: its first half cycle, and a little more


class Spread(NamedTuple):
    """Each pair holds shot A, at the smaller position, and then shot B.

    `crossovers` are the offsets past which first arrivals are refracted, 0 where all of them are, and
    `direct` the direct wave's velocities, where there is enough of it.
    """

    shots: tuple[Shot, Shot]
    arrivals: tuple[Arrivals, Arrivals]
    crossovers: tuple[float, float]
    direct: tuple[float | None, float | None]
    spacing: float
    window: float
    dt: float

    def pair_count(self, xy: float) -> int:
        return len(sections.pair_up(self.arrivals[0].geophones, self.arrivals[1].geophones, xy, self.spacing)[0])

    def correlated(self, xy: float) -> Panel:
        """The event lies at (t_AY - t_BX) / 2."""
        return self._product(xy, -1)

    def convolved(self, xy: float) -> Panel:
        """The event lies at (t_AY + t_BX) / 2."""
        return self._product(xy, 1)

    def _product(self, xy: float, sign: int) -> Panel:
        if self.pair_count(xy) < LEAST_PAIRS:
            raise ParameterError(
                f"xy={xy:g}: fewer than {LEAST_PAIRS} pairs of refracted arrivals lie that far apart; "
                f"give a small multiple of the geophone spacing, {self.spacing:.4g} m"
            )
        return sections.product(*self.arrivals, xy, self.spacing, self.dt, sign)

    def trial_spacings(self, greatest: float) -> Array:
        """Multiples of the geophone spacing up to `greatest`, while they leave most of the pairs."""
        steps = max(int(greatest / self.spacing), 1)
        least = max(_KEPT_PAIRS * self.pair_count(0), LEAST_PAIRS)
        trials = [xy for xy in self.spacing * np.arange(steps + 1) if self.pair_count(xy) >= least]
        return np.array(trials[:: -(-len(trials) // _MOST_PANELS)])


def geophone_spacing(geophones: Array) -> float:
    """The usual step, to which neither gaps nor slightly uneven positions make a difference."""
    steps = np.diff(np.unique(geophones))
    usual = np.sort(steps)[len(steps) // 2]
    return float(steps[np.abs(steps - usual) <= usual / 2].mean())


def prepare(
    one: Shot,
    other: Shot,
    dt: float,
    v1: float | None = None,
    crossovers: Sequence[float] | None = None,
    window: float | None = None,
) -> Spread:
    """Find both crossovers, and window the refracted arrivals past them."""
    a, b = sorted((one, other), key=lambda shot: shot.position)
    spacing = _check_layout(a, b)
    if window is not None and window < LEAST_WINDOW * dt:
        raise ParameterError(f"window={window:g} is under {LEAST_WINDOW} samples of {dt:g} s")
    given = [None, None] if crossovers is None else [crossovers[0], crossovers[-1]]
    parts = [_part(shot, sign, spacing, v1, at) for shot, sign, at in zip((a, b), (1, -1), given, strict=True)]
    (forward, reverse), found, direct = zip(*parts, strict=True)
    cause = (
        f"the crossovers are {found[0]:g} and {found[1]:g} m from the shots; move the shots further out, use surefrac"
    )
    _require_overlap(forward.geophones, reverse.geophones, spacing, f"{cause}, or give crossover=")
    window = window or arrival_period([forward, reverse], dt)
    refracted = [forward, reverse]
    if crossovers is None:
        clear = [_clear_of_direct(shot, v or v1, window) for shot, v in zip(refracted, direct, strict=True)]
        if len(sections.pair_up(clear[0].geophones, clear[1].geophones, 0, spacing)[0]) >= 2 * LEAST_PAIRS:
            refracted = clear
    arrivals = extract(refracted[0], dt, window), extract(refracted[1], dt, window)
    cause = "too few traces have a like waveform at their first breaks; check the picks, or give window="
    _require_overlap(arrivals[0].geophones, arrivals[1].geophones, spacing, cause)
    return Spread((a, b), arrivals, found, direct, spacing, window, dt)


def _check_layout(a: Shot, b: Shot) -> float:
    for shot in (a, b):
        if len(np.unique(shot.geophones)) < LEAST_PAIRS:
            raise DataError(f"the shot at {shot.position:g} m has fewer than {LEAST_PAIRS} live geophones")
    spacing = max(geophone_spacing(a.geophones), geophone_spacing(b.geophones))
    common = a.geophones[sections.pair_up(a.geophones, b.geophones, 0, spacing)[0]]
    if not len(common):
        raise DataError(
            f"the shots at {a.position:g} and {b.position:g} m have no geophones in common; "
            "both must be recorded on one spread"
        )
    if not ((common > a.position) & (common < b.position)).any():
        raise DataError(
            f"the shots at {a.position:g} and {b.position:g} m are on one side of the geophones, which run from "
            f"{common[0]:g} to {common[-1]:g} m; a reverse shot from the other end is needed"
        )
    return spacing


def _part(
    shot: Shot, sign: int, spacing: float, v1: float | None, given: float | None
) -> tuple[Shot, float, float | None]:
    """The traces past the crossover on the side that faces the other shot, its offset, and the direct velocity."""
    offsets = sign * (shot.geophones - shot.position)
    picked = np.flatnonzero((offsets > spacing / _AT_SHOT_DIVISOR) & (shot.picks > 0))[::sign]
    if len(picked) < LEAST_PAIRS:
        raise DataError(
            f"the shot at {shot.position:g} m has first breaks on only {len(picked)} traces toward the other shot; "
            "check its record and its time zero, or give picks="
        )
    x, times = offsets[picked], shot.picks[picked]
    count, slowness = crossover.split(x, times, v1)
    if given is not None:
        count = min(count, int(np.searchsorted(x, given)))
        slowness = crossover.direct_slowness(x[:count], times[:count]) if slowness and count >= 2 else None
    found = float(np.append(x, x[-1] + spacing)[count - 1 : count + 1].mean()) if count else 0.0
    at = found if given is None else given
    within = offsets >= (max(at, x[0]) if count == 0 or given is not None else x[min(count, len(x) - 1)])
    return shot.take(within & (offsets >= at) & (offsets <= x[-1])), at, 1 / slowness if slowness else None


def _clear_of_direct(shot: Shot, v1: float | None, window: float) -> Shot:
    """Without the traces on which the stronger direct wave falls into the refraction's first half cycle."""
    if v1 is None:
        return shot
    offsets = np.abs(shot.geophones - shot.position)
    order = np.argsort(offsets)
    clear = np.maximum.accumulate((offsets / v1 - shot.picks > _CLEAR * window)[order])
    return shot.take(np.sort(order[clear]))


def _require_overlap(forward: Array, reverse: Array, spacing: float, cause: str) -> None:
    count = len(sections.pair_up(forward, reverse, 0, spacing)[0])
    if count < LEAST_PAIRS:
        number = f"only {count}" if count else "no"
        raise DataError(f"the shots have {number} refracted arrivals in common, and {LEAST_PAIRS} are needed: {cause}")
