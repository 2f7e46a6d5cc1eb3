"""Bring imported traces to one sample interval."""

import itertools
from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, warn
from su_py.traces import timeaxis
from su_py.traces.block import Traces

_MOST_COARSER, _MOST_FINER = 1000, 32
_REACH, _TAPER = 40, 8.0  # in samples of the coarser interval, and Kaiser's beta: flat to 86% of Nyquist, 80 dB down
_CORNER = 0.93  # of the new Nyquist, so that the filter's flank ends there
_NOTABLE_LOSS = 0.05  # of a block's power


def resampled(blocks: Iterable[Traces], dt: float) -> Iterator[Traces]:
    """The same start times, with no delay and no aliasing. Traces that have that interval pass unchanged."""
    for block in blocks:
        steps = timeaxis.intervals(block.headers)
        cuts = [0, *(np.flatnonzero(np.diff(steps)) + 1).tolist(), len(block)]
        for start, end in itertools.pairwise(cuts):
            part = block[start:end]
            ratio = _ratio(float(steps[start]), dt, part.first)
            if ratio != 1:
                timeaxis.set_time_axis(part.headers, dt, part.start_times)
                part = Traces(part.headers, _at_ratio(part.samples, ratio, dt), part.first)
            yield part


def _ratio(step: float, dt: float, trace: int) -> Fraction:
    if not step:
        raise DataError(f"trace {trace + 1} has no sample interval to resample from; dt= gives it")
    ratio = Fraction(step / dt).limit_denominator(_MOST_COARSER)
    if not 0 < ratio <= _MOST_FINER or abs(ratio * dt / step - 1) > 1e-7:
        raise DataError(
            f"trace {trace + 1} cannot be resampled from {step:g} to {dt:g} s; choose an interval in a simple ratio "
            f"to it, at most {_MOST_FINER} times finer or {_MOST_COARSER} times coarser"
        )
    return ratio


def _at_ratio(samples: Array, ratio: Fraction, dt: float) -> Array:
    from scipy.signal import firwin, resample_poly

    up, down = ratio.numerator, ratio.denominator
    corner = 1 / up if up > down else _CORNER / down
    taps = firwin(2 * _REACH * max(up, down) + 1, corner, window=("kaiser", _TAPER))
    # Holding the end values keeps an offset from ringing.
    result = np.asarray(resample_poly(samples.astype(np.float64), up, down, axis=1, window=taps, padtype="edge"))
    if up < down:
        _tell_loss(samples, result, dt)
    return result.astype(np.float32)


def _tell_loss(samples: Array, result: Array, dt: float) -> None:
    with np.errstate(invalid="ignore"):
        before, after = samples.var(axis=1, dtype=np.float64).sum(), result.var(axis=1).sum()
    if after < (1 - _NOTABLE_LOSS) * before:
        warn(f"resample={dt:g} drops {1 - after / before:.0%} of the power, which lies near or above {0.5 / dt:g} Hz")
