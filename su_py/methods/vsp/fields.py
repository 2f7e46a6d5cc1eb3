"""A well as a sum of fields, each of which is what neighbouring levels have in common along its own moveout."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, divide, per_trace
from su_py.dsp.median import running_mean, running_median, window_starts
from su_py.dsp.running import triangle_mean
from su_py.dsp.shift import shift
from su_py.errors import DataError
from su_py.methods.vsp.levels import DirectWaveFit, filled, top_down
from su_py.methods.vsp.signatures import Signatures

FEWEST_LEVELS = 3
_USUAL_LEVELS, _MOST_LEVELS, _UPGOING_LEVELS = 9, 101, 5
_STRETCH, _SAMPLED = 128, 32
_BUNDLES = 9
_MATCHINGS = 3
_TIMING = 0.1  # periods by which a level may be off a field's moveout
_OVERLAP = 1.5  # periods that the direct wave reaches
# Signatures differ where what the fields leave of the direct wave is so many times what they leave beside it, and
# this share of the upgoing field, on the usual level.
_STANDS_OUT, _MATTERS = 4.0, 0.01


class Levels(NamedTuple):
    """The live traces from the top, which are `rows` of the gather. `times` count samples from each trace's first,
    which lies at `starts`, and are filled in where a level is not `picked`.
    """

    rows: Array
    traces: Array
    depths: Array
    times: Array
    starts: Array
    picked: Array

    @classmethod
    def of(cls, samples: ArrayLike, dt: float, times: ArrayLike, depths: ArrayLike, start: ArrayLike) -> "Levels":
        traces = as_traces(samples)
        count, live = len(traces), np.flatnonzero(traces.any(axis=1))
        depths = np.arange(count, dtype=np.float64) if depths is None else np.asarray(depths, dtype=np.float64)
        start = per_trace(start, count)
        if len(live) < FEWEST_LEVELS:
            raise DataError(f"it takes {FEWEST_LEVELS} live levels to tell the fields apart, and there are {len(live)}")
        if times is None:
            from su_py.methods.picking import Picking, pick_first_breaks

            times = pick_first_breaks(traces, dt, Picking(feature="peak"), start=start, positions=depths)
        times = np.asarray(times, dtype=np.float64)
        if times.shape != (count,) or depths.shape != (count,):
            raise DataError(f"{count} levels need {count} times and {count} depths")
        live = live[top_down(depths[live], times[live])]
        picked = np.isfinite(times[live])
        places = ((filled(times[live], depths[live]) if picked.any() else times[live]) - start[live]) / dt
        as_given = np.array_equal(live, np.arange(count))  # spares a long well some copies
        return cls(live, traces if as_given else traces[live], depths[live], places, start[live] / dt, picked)

    def in_gather(self, field: Array, count: int) -> Array:
        if np.array_equal(self.rows, np.arange(count)):
            return field
        whole = np.zeros((count, field.shape[1]), np.float32)
        whole[self.rows] = field
        return whole


class Well:
    """Each level's time and size, and which levels are fit to vote on their neighbours'.

    A component that `follows` another keeps that one's times, and need not show the direct wave.
    """

    def __init__(self, levels: Levels, refine: bool = True, balance: bool = True, follows: bool = False) -> None:
        if not levels.picked.any():
            raise DataError("no level has a first break; check with sufirstbreak and suplot, or give picks=")
        self.starts, fit = levels.starts, DirectWaveFit(levels.traces, levels.times, levels.starts)
        times, sizes, sound = fit(refine and not follows)
        if follows and sound.mean() < 0.8:
            sizes, sound = np.ones(len(sizes)), np.ones(len(sizes), bool)
        self.voters, self.period = sound & levels.picked, fit.period
        if self.voters.sum() < FEWEST_LEVELS:
            raise DataError(
                f"fewer than {FEWEST_LEVELS} levels have a like direct wave at their first breaks; "
                "look at the picks with sufirstbreak and suplot, and filter out any hum first"
            )
        self.times, self._lag = np.where(sound, times, levels.times), fit.lag
        self.sizes = (sizes if balance else np.sign(sizes) * sound).astype(np.float32)
        # Over twice as many levels as an upgoing wavelet takes to cross one flattened time.
        self.usual_window = int(np.clip(2 * fit.lingering + 1, _USUAL_LEVELS, _MOST_LEVELS))
        self.upgoing_window = max(_UPGOING_LEVELS, self.usual_window // 2 | 1)
        self._up_times = -(self.times + 2 * self.starts)
        self.signatures: Signatures | None = None

    @property
    def origins(self) -> Array:
        """The time of each trace's first sample, less the delay that its own source gives all its waves."""
        return np.asarray(-(self.times + self._up_times) / 2)

    def upgoing(self, rest: Array, method: str = "median") -> Array:
        return self.common(rest, self._up_times, self.upgoing_window, "bundles" if method == "median" else method)

    def fields(
        self, traces: Array, nmed: int, method: str, root: bool, passes: int, match: bool | None
    ) -> tuple[Array, "Array | None"]:
        """The downgoing field, and the reflections where a later pass found them.

        Reflections that crowd a window bias its median, so later passes first take out those found so far.
        """
        down, up = self.common(traces, self.times, nmed, method, root), None
        for number in range(1, max(passes, 1 + bool(match))):
            up = self.upgoing(traces - down, method)
            if number == 1 and (self.differ(traces, down, up) if match is None else match):
                for _ in range(_MATCHINGS):
                    # A phase that was taken for a delay of the direct wave does not make the reflections sooner.
                    for _ in range(2):
                        lags = self.lags(traces - down, up * self._past_direct(up.shape[1]))
                        # Only what changes from level to level, or they would bend toward a strong slow wave.
                        self._up_times = self._up_times + lags - triangle_mean(lags, self.upgoing_window)
                        up = self.upgoing(traces - down, method)
                    self.match(traces, down + up)
                    down = self.common(traces - up, self.times, nmed, method, root)
                    up = self.upgoing(traces - down, method)
            down = self.common(np.subtract(traces, up, out=down), self.times, nmed, method, root)
        return down, up

    def lags(self, rest: Array, field: Array) -> Array:
        """How much later each level of `rest` is than the field, as far as its noise shows."""
        slopes, misfit = np.gradient(field, axis=1), (rest - field) * (field != 0)
        noise = np.mean(np.square(misfit), axis=1, dtype=np.float64) * self.period
        weights = np.sum(np.square(slopes), axis=1, dtype=np.float64) + noise / (_TIMING * self.period) ** 2
        return divide(-np.sum(misfit * slopes, axis=1, dtype=np.float64), weights).clip(
            -self.period / 8, self.period / 8
        )

    def _past_direct(self, ns: int) -> Array:
        return np.asarray(np.arange(ns) > (self.times + self._lag + _OVERLAP * self.period)[:, np.newaxis])

    def match(self, traces: Array, model: Array) -> None:
        self.signatures = Signatures(traces, model, self.period, self.signatures)

    def differ(self, traces: Array, down: Array, up: Array) -> bool:
        """Whether the source's signature changes from level to level."""
        rows, half = np.flatnonzero(self.voters)[:: 1 + len(traces) // _SAMPLED], round(1.25 * self.period)
        left = shift(traces[rows] - down[rows] - up[rows], 3 * half - self._lag - np.rint(self.times[rows]), 6 * half)
        before, at, after = np.square(left, dtype=np.float64).reshape(len(rows), 3, -1).sum(axis=2).T
        reflections = np.square(up[rows], dtype=np.float64).sum(axis=1)
        return bool(np.mean((at > _STANDS_OUT * np.maximum(before, after)) & (at > _MATTERS * reflections)) > 0.5)

    def common(self, rest: Array, times: Array, nmed: int, method: str = "median", root: bool = False) -> Array:
        """What the voters near each level have in common along these times."""
        rest = self.signatures.removed(rest) if self.signatures else rest
        field, ns, voters = np.empty(rest.shape, np.float32), rest.shape[1], np.flatnonzero(self.voters)
        nmed = min(nmed, len(voters) - (root and len(voters) % 2 == 0))  # only an odd window has a root
        nearest = np.maximum(np.cumsum(self.voters) - 1, 0)
        firsts = window_starts(len(voters), nmed)[nearest]
        # A stretch of levels at a time stays in the cache. A root can depend on every level.
        step = len(rest) if root else max(_STRETCH, 8 * nmed)
        for rows in (slice(row, row + step) for row in range(0, len(rest), step)):
            low = firsts[rows][0]
            used = voters[low : firsts[rows][-1] + nmed]
            latest = np.ceil(max(times[used].max(), times[rows].max()))
            delays = latest - times[used]
            balanced = rest[used]
            balanced *= 1 / self.sizes[used, np.newaxis]
            length = ns + int(latest - min(times[used].min(), times[rows].min())) + 2
            flat = shift(balanced, delays, length, quick=True)
            _mirror_past_ends(flat, np.rint(delays).astype(int) + ns, nmed // 2)
            places = nearest[rows] - low
            if method == "bundles" and (size := nmed // _BUNDLES) > 1:
                common, places = _median_of_bundles(flat, size), np.minimum(places // size, len(flat) // size - 1)
            else:
                common = running_mean(flat, nmed) if method == "mean" else running_median(flat, nmed, root=root)
            moved = shift(common[places], times[rows] - latest, ns, quick=True)
            np.multiply(moved, self.sizes[rows, np.newaxis], out=field[rows])
        return self.signatures.restored(field) if self.signatures else field


def _median_of_bundles(flat: Array, size: int) -> Array:
    """Close levels are nearly alike, so the median of their means does for a long median, and is far quicker."""
    return running_median(flat[: len(flat) // size * size].reshape(-1, size, flat.shape[1]).mean(axis=1), _BUNDLES)


def _mirror_past_ends(flat: Array, ends: Array, reach: int) -> None:
    """Where the record of the deeper levels has run out, repeat those above, so that zeros do not outvote them."""
    columns = np.arange(ends.min(), flat.shape[1])
    edge = np.searchsorted(-np.minimum.accumulate(ends), -columns)
    for step in range(min(reach, len(flat))):
        rows = np.minimum(edge + step, len(flat) - 1)
        missing = (edge > 0) & (edge + step < len(flat)) & (ends[rows] <= columns)
        flat[rows[missing], columns[missing]] = flat[np.maximum(edge - 1 - step, 0)[missing], columns[missing]]
