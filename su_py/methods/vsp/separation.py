"""Part the downgoing waves from the upgoing ones."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, per_trace
from su_py.dsp import mutes
from su_py.dsp.fk import SlopeFilter
from su_py.dsp.median import running_mean, running_median, window_for_wavelength, window_starts
from su_py.dsp.shift import shift
from su_py.errors import DataError, ParameterError
from su_py.methods.vsp.levels import DirectWaveFit, filled, top_down
from su_py.options import Idle, Options, option

FEWEST_LEVELS = 3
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


class Separation(Options):
    nmed: int | None = option("levels in the window", low=FEWEST_LEVELS, high=1001, unset="9; more for close levels")
    wavelength: float | None = option("sets nmed to 2 (wavelength / spacing - 3/2)", None, "m", above=0, high=1e5)
    root: bool = option("repeat the median until nothing changes", False)
    method: str = option("the median; the others are for comparison", "median", choices=("median", "mean", "fk"))
    refine: bool = option("refine the first breaks by matching the direct waves", True)
    balance: bool = option("even out the direct waves for the median, and restore them after", True)
    passes: int = option("each pass after the first takes out the reflections found so far", 2, low=1, high=9)
    keep_mutes: bool = mutes.KEEP_MUTES

    def idle(self) -> Idle:
        idle = {"median": "", "mean": "root", "fk": "nmed wavelength root refine balance passes"}
        yield idle[self.method], f"with method={self.method}"
        if self.nmed:
            yield "wavelength", "beside nmed="


def _window(wavelength: float, depths: ArrayLike) -> int:
    if depths is None or not np.ptp(depths):
        raise DataError("wavelength= needs the levels' depths; set them, as sugeometry does, or give nmed=")
    spacing = float(np.median(np.diff(np.unique(depths))))
    if (nmed := window_for_wavelength(wavelength, spacing)) < FEWEST_LEVELS:
        raise ParameterError(f"wavelength={wavelength:g} must be at least 2.5 level spacings of {spacing:g} m")
    return nmed


def separate_vsp(
    samples: ArrayLike,
    dt: float,
    options: Separation,
    *,
    times: ArrayLike = None,
    depths: ArrayLike = None,
    start: ArrayLike = 0.0,
) -> Separated:
    """Separate the upgoing and downgoing waves of one gather in a well.

    Parameters
    ----------
    times : array_like, optional
        Each level's first break (s), NaN for none; by default they are picked.
    depths : array_like, optional
        Each level's depth (m), in any order; by default the levels are evenly spaced.

    Returns
    -------
    Separated
        `up` and `down`, whose sum is the input; the `times` and `nmed` used; and the levels `left_out`.

    Notes
    -----
    The downgoing field is the running median across levels once their first breaks are lined up (Akıncı and Taktak).

    Examples
    --------
    >>> times = 0.1 + 0.01 * np.arange(20)
    >>> direct = np.sinc(60 * (0.002 * np.arange(300) - times[:, None])) ** 3
    >>> print(abs(separate_vsp(direct, 0.002, times=times).up).max() < 0.01)
    True
    """
    traces, method = as_traces(samples), options.method
    nmed = options.nmed or (_window(options.wavelength, depths) if options.wavelength else 0)
    count = len(traces)
    depths = np.arange(count, dtype=np.float64) if depths is None else np.asarray(depths, dtype=np.float64)
    start = per_trace(start, count)
    live = np.flatnonzero(traces.any(axis=1))
    if len(live) < FEWEST_LEVELS:
        raise DataError(f"it takes {FEWEST_LEVELS} live levels to tell the fields apart, and there are {len(live)}")
    if times is None:
        from su_py.methods.picking import Picking, pick_first_breaks

        times = pick_first_breaks(traces, dt, Picking(feature="peak"), start=start, positions=depths)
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
        well = _Well(levels, places, start[live] / dt, picked, options.refine, options.balance)
        nmed = nmed or well.usual_window
        found = well.downgoing(nmed, method, options.root, options.passes)
        left_out[live] = ~well.voters
        times[live] = np.where(picked, start[live] + well.times * dt, np.nan)
    down = found
    if not as_given:
        down = np.zeros(traces.shape, np.float32)
        down[live] = found
    down = mutes.keep_mutes(traces, down) if options.keep_mutes else down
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
