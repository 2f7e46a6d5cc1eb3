"""Semblance along hyperbolas. Gathers with the same offsets go side by side, so that one look-up serves them all."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array, divide, unit_peak
from su_py.errors import ParameterError
from su_py.options import Options, option

_FINER = 32  # steps between two samples, at the nearest of which a trace is read
_CACHED = 1 << 16  # values at a time


class VelocityScan(Options):
    nv: int = option("number of velocities", 50, low=1, high=10000)
    dv: float = option("step between them", 50.0, "m/s")
    fv: float = option("the first", 1500.0, "m/s", above=0)
    anis1: float = option("a in the quartic term a x^4 / (1 + b x^2)", 0.0)
    anis2: float = option("b in that term", 0.0)
    smute: float = option("leave out samples that are stretched by more than this", 1.5, above=1)
    dtratio: int = option("input samples to each output sample", 5, low=1)
    nsmooth: int | None = option("samples in the smoothing window", low=1, unset="2 dtratio + 1")
    pwr: float = option("raise the semblance to this power", 1.0, above=0)

    def check(self) -> None:
        if self.fv + (self.nv - 1) * self.dv <= 0:
            raise ParameterError("fv=, dv= and nv= reach a velocity of 0 or less")


def semblance(gathers: Sequence[Array], offsets: Array, dt: float, start: float, scan: VelocityScan) -> Array:
    """(gathers, velocities, times), of (traces, samples) gathers whose traces all lie at these offsets."""
    count, ns = len(gathers), gathers[0].shape[1]
    scales = np.array([1 / unit_peak(gather.reshape(1, -1))[1].item() for gather in gathers], np.float32)
    sums, squares = np.zeros((2, scan.nv, ns, count), np.float32)
    always, sometimes = np.zeros((scan.nv, ns, 1), np.float32), np.zeros(sums.shape, np.uint16)
    # All the samples as they are, then all a step later, and so on. Past the last sample it is zero.
    table, beyond = np.zeros((_FINER, ns, count), np.float32), (ns - 1) * _FINER + 1
    rows, row_of = table.reshape(-1, count), np.arange(_FINER * ns).reshape(_FINER, ns).T.ravel()
    at_once = max(1, _CACHED // (ns * count))
    for number, offset in enumerate(offsets.tolist()):
        traces = np.multiply(np.stack([gather[number] for gather in gathers], axis=1), scales, out=table[0])
        steps = np.diff(traces, axis=0) / np.float32(_FINER)
        for step in range(1, _FINER):
            np.add(table[step - 1, :-1], steps, out=table[step, :-1])
        places = _places(offset, ns, dt, start, scan, beyond)
        has_zeros = not traces.all()
        if not has_zeros:
            always[..., 0] += places < beyond
        places = row_of.take(places, mode="wrap")
        for first in range(0, scan.nv, at_once):
            some = slice(first, first + at_once)
            values = rows.take(places[some], axis=0, mode="wrap")  # the quickest mode; nothing wraps
            sums[some] += values
            if has_zeros:
                sometimes[some] += values != 0
            squares[some] += np.square(values, out=values)
    sums *= sums
    squares *= always + sometimes
    ratio = divide(*(_smoothed(each, scan) for each in (sums, squares)))
    return np.asarray(ratio.transpose(2, 0, 1) ** np.float32(scan.pwr))


def _places(offset: float, ns: int, dt: float, start: float, scan: VelocityScan, beyond: int) -> Array:
    """Where to read at each velocity and time, in fine steps; `beyond` where nothing counts."""
    if (bend := 1 + scan.anis2 * offset**2) <= 0:
        raise ParameterError(f"anis2={scan.anis2:g} is too negative for an offset of {offset:g}")
    fine = _FINER / dt
    moveouts = (offset / (scan.fv + scan.dv * np.arange(scan.nv))) ** 2 + scan.anis1 * offset**4 / bend
    times = start + dt * np.arange(ns)
    places = (np.maximum(moveouts, 0) * fine**2).astype(np.float32)[:, np.newaxis] + np.square(
        times * fine, dtype=np.float32
    )
    np.sqrt(places, out=places)
    places += np.float32(0.5 - start * fine)
    firsts = ((np.sqrt(np.maximum(moveouts, 0) / (scan.smute**2 - 1)) - start) / dt).astype(int)
    for row, first in zip(places, firsts.tolist(), strict=True):
        row[: max(first, 0)] = beyond
    return np.minimum(places, beyond, out=places).astype(np.intp)


def _smoothed(values: Array, scan: VelocityScan) -> Array:
    """Sums over the window round each output time, as in SU one sample short at its late end."""
    half, ns = (scan.nsmooth or 2 * scan.dtratio + 1) // 2, values.shape[1]
    values[:, -1] *= not half
    sums = np.zeros_like(values[:, :: scan.dtratio])
    for lag in range(max(-half, 1 - ns), min(max(half, 1), ns)):
        skipped = max(-(lag // scan.dtratio), 0)
        part = values[:, skipped * scan.dtratio + lag :: scan.dtratio][:, : sums.shape[1] - skipped]
        sums[:, skipped : skipped + part.shape[1]] += part
    return sums
