"""Traces for a picture: those within its limits, thinned until they fit in memory, with their places."""

from collections.abc import Iterable, Iterator
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.errors import warn
from su_py.traces import Traces, geometry, timeaxis

_MOST_SAMPLES = 1 << 24
_SEISMIC_TRIDS = (0, 1, 2, 3)


class Raster(NamedTuple):
    """(traces, samples), with each sample's place on axis 1 and each trace's on axis 2."""

    samples: Array
    x1: Array
    x2: Array
    step: int


def _first_sane(*values: float | None) -> float:
    """A SEG-Y file can leave junk in SU's own words."""
    return float(next((value for value in values if value is not None and 1e-15 < abs(value) < 1e12), 0))


def sampling_of(first: Traces) -> dict[str, float]:
    """d1, f1, d2 and f2 as the first trace's header has them."""
    header = first.headers[0]
    is_seismic = header["trid"] in _SEISMIC_TRIDS
    d2 = _first_sane(header["d2"], 1)
    return {
        "d1": _first_sane(header["d1"], timeaxis.intervals(first.headers)[0], 0.004 if is_seismic else 1),
        "f1": _first_sane(header["f1"], header["delrt"] / 1000),
        "d2": d2,
        "f2": _first_sane(header["f2"], header["tracr"], header["tracl"], 1 if is_seismic else d2),
    }


def keyed(blocks: Iterable[Traces], key: str | None) -> Iterator[tuple[Array, "Array | None"]]:
    return ((block.samples, geometry.scaled(block.headers, key) if key else None) for block in blocks)


def collect(
    parts: Iterable[tuple[Array, "Array | None"]], args: SimpleNamespace, sampling: dict[str, float], most: int
) -> Raster:
    """`parts` are samples with their places, or with None where the parameters give them."""
    given = {key: getattr(args, key, None) for key in sampling}
    d1, f1, d2, f2 = (
        sampling[key] if value is None or (not value and key[0] == "d") else value for key, value in given.items()
    )
    listed, limits = getattr(args, "x2", None) or [], (args.x2beg, args.x2end)
    low, high = (-np.inf, np.inf) if None in limits or not hasattr(args, "d2") else sorted(limits)
    kept, read, inside, step = list[tuple[Array, Array]](), 0, 0, 1
    for samples, places in parts:
        samples = samples[: args.n2 - read if args.n2 else None]
        numbers = read + np.arange(len(samples))
        places = f2 + d2 * numbers if places is None else places[: len(samples)].astype(float)
        places[numbers < len(listed)] = listed[read : read + len(samples)]
        rows = np.flatnonzero((places >= low - abs(d2)) & (places <= high + abs(d2)))
        chosen = rows[-inside % step :: step]
        kept.append((samples[chosen], places[chosen]))
        read, inside = read + len(samples), inside + len(rows)
        while inside > step * min(most, max(_MOST_SAMPLES // samples.shape[1], 2)):
            samples, places = (np.concatenate(each)[::2].copy() for each in zip(*kept, strict=True))
            kept, step = [(samples, places)], 2 * step
        if read == args.n2:
            break
    if not inside:
        warn(f"none of the {read} traces lies from x2beg={low:g} to x2end={high:g}")
        kept = [(samples[-1:].copy(), f2 + d2 * numbers[-1:])]
    samples, places = (np.concatenate(each) for each in zip(*kept, strict=True))
    if not (finite := np.isfinite(samples)).all():
        warn("the input holds NaN or infinity, which are drawn as zero")
        samples[~finite] = 0
    return Raster(samples, f1 + d1 * np.arange(samples.shape[1]), places, step)
