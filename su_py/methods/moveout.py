"""Normal moveout: t(x)² = t0² + x² / v(t0)², its stretch mute, and its approximate inverse."""

import threading
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from su_py.arrays import Array, ArrayLike, slices
from su_py.dsp.interpolation import locate, read_at
from su_py.errors import ParameterError
from su_py.options import Idle, Options, option

_PLANNED_SAMPLES = 1 << 21
_CACHED_SAMPLES = 1 << 16  # at a time, so that their cubics stay in the processor's cache
_TINY = np.finfo(np.float32).tiny


class VelocityField:
    """Velocity functions at some CDPs: v is linear in time, 1/v² is linear between CDPs, and both are held beyond."""

    def __init__(
        self, ns: int, dt: float, cdps: Sequence[float], times: Sequence[ArrayLike], velocities: Sequence[ArrayLike]
    ) -> None:
        for time, velocity in zip(times, velocities, strict=True):
            if len(time) != len(velocity):
                raise ParameterError(f"tnmo= has {len(time)} values and vnmo= has {len(velocity)}; give one for each")
            if (np.diff(time) <= 0).any():
                raise ParameterError(f"tnmo={','.join(f'{value:g}' for value in time)}: the times must rise")
        self.dt = dt
        order = np.argsort(cdps)
        self._cdps = np.asarray(cdps, dtype=np.float64)[order]
        if (np.diff(self._cdps) == 0).any():
            raise ParameterError("cdp= names one CDP twice")

        @lru_cache(maxsize=32)
        def at_control(number: int, start: float) -> Array:
            velocity = np.interp(start + dt * np.arange(ns), times[order[number]], velocities[order[number]])
            return np.asarray(velocity**-2.0, dtype=np.float32)

        self._at_control = at_control

    def places(self, cdps: Array) -> Array:
        """Where CDPs lie among the functions: 1.5 is halfway from the second to the third."""
        return np.asarray(np.interp(cdps, self._cdps, np.arange(len(self._cdps))))

    def slowness_squared(self, cdps: Array, starts: Array) -> Array:
        """1/v² at each sample: a row for each trace, or one row if they are all alike."""
        kinds = list(zip(self.places(cdps).tolist(), starts.tolist(), strict=True))
        functions = {kind: self._between(*kind) for kind in set(kinds)}
        return np.array([functions[kind] for kind in (kinds if len(functions) > 1 else kinds[:1])])

    def _between(self, place: float, start: float) -> Array:
        left, share = self._at_control(int(place), start), place % 1
        return left + share * (self._at_control(int(place) + 1, start) - left) if share else left


class Stretch(Options):
    smute: float = option("mute the top of a trace while it is stretched by more than this", 1.5, low=1)
    lmute: int = option("samples in the ramp below that mute", 25, low=0)
    sscale: bool = option("divide by the stretch", True)
    invert: bool = option("put the moveout back, as far as can be", False)
    upward: bool = option("mute down to the last over-stretched sample, and not the first good one", False)

    def idle(self) -> Idle:
        return [("lmute", "with invert=1")] * self.invert


class Moveout:
    """The correction, or its inverse, under one field of velocities."""

    def __init__(self, field: VelocityField, options: Stretch) -> None:
        self.field, self._options = field, options
        # Offsets recur from gather to gather, and under one velocity function so does all that follows from them.
        self._rows: dict[tuple[float, ...], int] = {}
        self._plans: list[Array] = []
        self._adding = threading.Lock()

    def __call__(self, traces: Array, offsets: Array, cdps: Array, starts: Array) -> Array:
        kinds = list(zip(np.abs(offsets).tolist(), self.field.places(cdps).tolist(), starts.tolist(), strict=True))
        moved = np.empty(traces.shape, np.float32)
        for some in slices(len(traces), _CACHED_SAMPLES // traces.shape[1]):
            gaps, fractions, gains = self._plan_for(kinds[some], offsets[some], cdps[some], starts[some])
            np.multiply(read_at(traces[some], gaps, fractions), gains, out=moved[some])
        return moved

    def _plan_for(self, kinds: Sequence[tuple[float, ...]], offsets: Array, cdps: Array, starts: Array) -> list[Array]:
        rows = [self._rows.get(kind, -1) for kind in kinds]
        if min(rows) >= 0:
            in_order = rows == list(range(rows[0], rows[0] + len(rows)))
            return [table[rows[0] : rows[-1] + 1] if in_order else table.take(rows, axis=0) for table in self._plans]
        shifts, gains = self._plan(offsets, cdps, starts)
        self._remember(kinds, plan := [*locate(shifts), gains])
        return plan

    def _remember(self, kinds: Sequence[tuple[float, ...]], plan: Sequence[Array]) -> None:
        ns = plan[0].shape[1]
        room = _PLANNED_SAMPLES // ns
        with self._adding:
            self._plans = self._plans or [np.empty((room, ns), part.dtype) for part in plan]
            for row, kind in enumerate(kinds):
                if kind not in self._rows and len(self._rows) < room:
                    for table, part in zip(self._plans, plan, strict=True):
                        table[len(self._rows)] = part[row]
                    self._rows[kind] = len(self._rows)

    def _plan(self, offsets: Array, cdps: Array, starts: Array) -> tuple[Array, Array]:
        """For each output sample, how many samples later to read it, and what to multiply it by."""
        shifts = self._shifts(offsets, starts, self.field.slowness_squared(cdps, starts))
        gains = _slopes(shifts)
        first_live = self._first_live(gains)
        if self._options.invert:
            shifts, first_live = _inverse_shifts(shifts, first_live)
            gains = _slopes(shifts)
        if not self._options.sscale:
            gains[:] = 1
        _mute_top(gains, first_live, 0 if self._options.invert else self._options.lmute)
        return shifts, gains

    def _shifts(self, offsets: Array, starts: Array, slowness_squared: Array) -> Array:
        """t(x) - t0 in samples, in a form that keeps its precision in float32 late in a long trace."""
        first = starts[:1] if (starts == starts[0]).all() else starts
        zero_offset = (first[:, np.newaxis] / self.field.dt + np.arange(slowness_squared.shape[1])).astype(np.float32)
        shifts = np.square(offsets / self.field.dt).astype(np.float32)[:, np.newaxis] * slowness_squared
        total = shifts + np.square(zero_offset)
        np.sqrt(total, out=total)
        total += np.maximum(np.abs(zero_offset), _TINY)
        shifts /= total
        if starts.min() < 0:
            shifts -= 2 * np.minimum(zero_offset, 0)
        return np.asarray(shifts)

    def _first_live(self, squeeze: Array) -> Array:
        ns = squeeze.shape[1]
        good = squeeze >= np.float32(1 / self._options.smute)
        if self._options.upward:
            return np.where(good.all(axis=1), 0, ns - 1 - np.argmin(good[:, ::-1], axis=1))
        return np.where(good.any(axis=1), np.argmax(good, axis=1), ns)


def _slopes(shifts: Array) -> Array:
    """How many input samples each output sample spans."""
    slopes = np.empty(shifts.shape, shifts.dtype)
    np.subtract(shifts.ravel()[1:], shifts.ravel()[:-1], out=slopes.ravel()[1:])
    slopes[:, 0] = slopes[:, 1] if shifts.shape[1] > 1 else 0
    slopes += 1
    return slopes


def _inverse_shifts(shifts: Array, first_live: Array) -> tuple[Array, Array]:
    """The shifts that undo these below the mute, and where that begins. Where times cross, the earliest counts."""
    ns = shifts.shape[1]
    place = np.arange(ns, dtype=np.float64)
    inverse, begins = np.zeros_like(shifts), np.full(len(shifts), ns)
    for row, first in enumerate(first_live.tolist()):
        arrivals = place[first:] + shifts[row, first:]
        if len(arrivals) < 2 or arrivals[0] > ns - 1:
            continue
        begin = begins[row] = int(np.ceil(arrivals[0] - 1e-4))
        inverse[row, begin:] = np.interp(place[begin:], np.maximum.accumulate(arrivals), place[first:]) - place[begin:]
        if 0 < begin < ns - 1:  # continued upward, so that the first live sample has its neighbour's stretch
            inverse[row, begin - 1] = 2 * inverse[row, begin] - inverse[row, begin + 1]
    return inverse, begins


def _mute_top(traces: Array, first_live: Array, ramp_length: int) -> None:
    ns = traces.shape[1]
    reach = min(int(first_live.max()) + ramp_length, ns)
    if reach:
        ramp = np.clip(np.arange(1 - ns, 1 + reach, dtype=np.float32) / max(ramp_length, 1), 0, 1)
        traces[:, :reach] *= sliding_window_view(ramp, reach)[ns - first_live]
