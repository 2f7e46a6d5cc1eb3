"""Part the downgoing waves from the upgoing ones."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces
from su_py.dsp import mutes
from su_py.dsp.median import running_mean, running_median, window_starts
from su_py.dsp.shift import shift
from su_py.errors import DataError, ParameterError, require_choice
from su_py.methods.groundroll.fk import SlopeFilter
from su_py.methods.vsp.levels import DirectWaveFit, filled, top_down

METHODS = ("median", "mean", "fk")
FEWEST_LEVELS = 3
PASSES = 2
_USUAL_LEVELS, _MOST_LEVELS = 9, 101
_UPGOING_LEVELS = 5
_UNEVEN = 0.25
_STRETCH = 128


class Separated(NamedTuple):
    """The two fields, whose sum is the input, and the first breaks used in seconds, NaN for none.

    `nmed` is the window's length. `left_out` marks the live levels that had no say in their neighbours' result.
    """

    up: Array
    down: Array
    times: Array
    nmed: int
    left_out: Array


def separate_vsp(
    samples: ArrayLike,
    dt: float,
    *,
    times: ArrayLike = None,
    depths: ArrayLike = None,
    start: ArrayLike = 0.0,
    nmed: int | None = None,
    method: str = "median",
    root: bool = False,
    refine: bool = True,
    balance: bool = True,
    passes: int = PASSES,
    keep_mutes: bool = True,
) -> Separated:
    """The upgoing and downgoing fields of one (levels, samples) gather, in recorded time.

    `times` are the first breaks in seconds, picked unless given, and `start` the time of the first sample. Without
    `depths` the levels count as evenly spaced. The rest are `suvspsep`'s parameters.
    """
    require_choice("method", method, METHODS)
    if passes < 1 or (nmed is not None and nmed < FEWEST_LEVELS):
        raise ParameterError(f"passes= must be at least 1, and nmed= at least {FEWEST_LEVELS}")
    traces = as_traces(samples)
    count = len(traces)
    depths = np.arange(count, dtype=np.float64) if depths is None else np.asarray(depths, dtype=np.float64)
    start = np.broadcast_to(np.asarray(start, dtype=np.float64), count)
    live = np.flatnonzero(traces.any(axis=1))
    if len(live) < FEWEST_LEVELS:
        raise DataError(f"it takes {FEWEST_LEVELS} live levels to tell the fields apart, and there are {len(live)}")
    if times is None:
        from su_py.methods.picking import pick_first_breaks

        times = pick_first_breaks(traces, dt, start=start, positions=depths, feature="peak")
    times = np.array(times, dtype=np.float64)
    if times.shape != (count,) or depths.shape != (count,):
        raise DataError(f"{count} levels need {count} times and {count} depths")
    live = live[top_down(depths[live], times[live])]
    as_given = np.array_equal(live, np.arange(count))  # spares a long well some copies
    levels, left_out = traces if as_given else traces[live], np.zeros(count, bool)
    if method == "fk":
        found, nmed = _downgoing_quadrants(levels, dt, depths[live], start[live]), 0
    else:
        picked = np.isfinite(times[live])
        places = (filled(times[live], depths[live]) - start[live]) / dt
        well = _Well(levels, places, start[live] / dt, picked, refine, balance)
        nmed = nmed or well.usual_window
        found = well.downgoing(nmed, method, root, passes)
        left_out[live] = ~well.voters
        times[live] = np.where(picked, start[live] + well.times * dt, np.nan)
    down = found
    if not as_given:
        down = np.zeros(traces.shape, np.float32)
        down[live] = found
    down = mutes.keep_mutes(traces, down) if keep_mutes else down
    return Separated(traces - down, down, times, nmed, left_out)


class _Well:
    """Live levels from the top. `times` count samples from each trace's first, which lies at `starts`."""

    def __init__(self, traces: Array, times: Array, starts: Array, picked: Array, refine: bool, balance: bool) -> None:
        """Settle each level's time and size, and which levels are fit to vote on their neighbours'."""
        self._traces, self._starts = traces, starts
        fit = DirectWaveFit(traces, times, starts)
        direct = fit(refine)
        self.voters = direct.sound & picked
        if self.voters.sum() < FEWEST_LEVELS:
            raise DataError(
                f"fewer than {FEWEST_LEVELS} levels have a like direct wave at their first breaks; "
                "look at the picks with sufirstbreak and suplot, and filter out any hum first"
            )
        self.times = np.where(direct.sound, direct.times, times)
        self._sizes = (direct.sizes if balance else np.sign(direct.sizes) * direct.sound).astype(np.float32)
        # Over twice as many levels as an upgoing wavelet takes to cross one flattened time.
        self.usual_window = int(np.clip(2 * fit.lingering + 1, _USUAL_LEVELS, _MOST_LEVELS))

    def downgoing(self, nmed: int, method: str, root: bool, passes: int) -> Array:
        """Reflections that crowd a window bias its median, so later passes first take out those found so far."""
        down, up = np.zeros(self._traces.shape, np.float32), np.zeros(self._traces.shape, np.float32)
        for number in range(passes):
            if number:
                self._fill(up, down, -(self.times + 2 * self._starts), _UPGOING_LEVELS, method, False)
            self._fill(down, up, self.times, nmed, method, root)
        return down

    def _fill(self, field: Array, other: Array, times: Array, nmed: int, method: str, root: bool) -> None:
        """With what the voters near each level have in common along these times, once the other field is out."""
        traces, ns, voters = self._traces, field.shape[1], np.flatnonzero(self.voters)
        nmed = min(nmed, len(voters) - (root and len(voters) % 2 == 0))  # only an odd window has a root
        nearest = np.maximum(np.cumsum(self.voters) - 1, 0)
        firsts = window_starts(len(voters), nmed)[nearest]
        # A stretch of levels at a time stays in the cache. A root can depend on every level.
        step = len(traces) if root else max(_STRETCH, 8 * nmed)
        for rows in (slice(row, row + step) for row in range(0, len(traces), step)):
            low = firsts[rows][0]
            used = voters[low : firsts[rows][-1] + nmed]
            latest = np.ceil(max(times[used].max(), times[rows].max()))
            delays = latest - times[used]
            balanced = traces[used]
            balanced -= other[used]
            balanced *= 1 / self._sizes[used, np.newaxis]
            length = ns + int(latest - min(times[used].min(), times[rows].min())) + 2
            flat = shift(balanced, delays, length, quick=True)
            _mirror_past_ends(flat, np.rint(delays).astype(int) + ns, nmed // 2)
            common = running_median(flat, nmed, root=root) if method == "median" else running_mean(flat, nmed)
            moved = shift(common[nearest[rows] - low], times[rows] - latest, ns, quick=True)
            np.multiply(moved, self._sizes[rows, np.newaxis], out=field[rows])


def _mirror_past_ends(flat: Array, ends: Array, reach: int) -> None:
    """Where the record of the deeper levels has run out, repeat those above, so that zeros do not outvote them."""
    columns = np.arange(ends.min(), flat.shape[1])
    edge = np.searchsorted(-np.minimum.accumulate(ends), -columns)
    for step in range(min(reach, len(flat))):
        rows = np.minimum(edge + step, len(flat) - 1)
        missing = (edge > 0) & (edge + step < len(flat)) & (ends[rows] <= columns)
        flat[rows[missing], columns[missing]] = flat[np.maximum(edge - 1 - step, 0)[missing], columns[missing]]


def _downgoing_quadrants(traces: Array, dt: float, depths: Array, start: Array) -> Array:
    """The half of the f-k plane in which time grows with depth."""
    places = np.abs(depths - depths[0]) / (np.median(np.abs(np.diff(depths))) or 1)
    rows = np.rint(places).astype(int)
    if np.abs(places - rows).max() > _UNEVEN or np.diff(rows).min() < 1 or rows[-1] > 4 * len(rows) or np.ptp(start):
        raise DataError("method=fk needs evenly spaced levels, one trace at each, that start together")
    grid = np.zeros((2 * rows[-1] + 2, traces.shape[1]), np.float32)
    grid[rows] = traces
    design = SlopeFilter(traces.shape[1], dt, 1.0, [-1e-12, 1e-12], [0, 1])
    return design.traces(design.filter(design.spectra(grid))[:, rows])
