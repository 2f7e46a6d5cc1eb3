"""Wavelets, filters and curves that a namesake takes either as a list or from a file."""

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.cli.job import Job
from su_py.errors import DataError, ParameterError, warn
from su_py.traces import timeaxis
from su_py.traces.block import Traces
from su_py.traces.io import opened
from su_py.traces.stream import Reader


def one_of(job: Job, *names: str) -> str:
    """Which of these rival parameters was given."""
    given = [name for name in names if name in job.args.given]
    if len(given) != 1:
        choice = " or ".join(f"{name}=" for name in given or names)
        raise ParameterError(f"give {choice}, not both" if given else f"{choice} is required")
    return given[0]


def first_trace(job: Job, path: str) -> Traces:
    """The first trace of an SU file, as an operator for the input."""
    with opened(path) as source:
        trace = next(job.checked(Reader(source).blocks()))[:1]
    warn_of_other_interval(job, trace, path)
    return trace


def warn_of_other_interval(job: Job, operator: Traces, path: str) -> None:
    theirs = float(timeaxis.intervals(operator.headers[:1])[0])
    ours = job.args.dt or float(timeaxis.intervals(job.head(1).headers)[0])
    if theirs and ours and abs(theirs - ours) > 1e-4 * ours:
        warn(f"{path} is sampled at {theirs:g} s and the input at {ours:g} s; its samples are used as they are")


def binary_floats(name: str, path: str, count: int) -> Array:
    """The first `count` values of a file of 32-bit floats in the machine's byte order."""
    with open(path, "rb") as file:
        raw = file.read(4 * count)
    if len(raw) < 4 * count:
        raise DataError(f"{name}={path} holds {len(raw) // 4} binary floats, and {count} are needed")
    values = np.frombuffer(raw, np.float32)
    is_text = all(byte in b"0123456789+-.,eE \t\r\n" for byte in raw)
    if is_text or not _plausible(values):
        raise DataError(f"{name}={path} does not hold binary floats in this machine's byte order")
    return values


def _plausible(values: ArrayLike) -> bool:
    sizes = np.abs(values[values != 0])
    return bool(((sizes > 1e-20) & (sizes < 1e12)).all())
