"""The period of an arrival, in samples."""

from collections.abc import Callable

import numpy as np

from su_py.arrays import Array, rms
from su_py.dsp import fourier

_PASSES = 8
_MOST_GROWTH = 2  # in a pass, or the window would leap to a later, slower wave


def dominant_period(pieces: Array) -> float:
    """Four times the lag at which the typical live row's autocorrelation turns negative, or else the rows' length.

    Rows must swing about zero. Their mean stays in, because that of a cycle or so is not the level it swings about.
    """
    live, length = pieces[pieces.any(axis=1)], pieces.shape[1]
    typical = np.median(fourier.autocorrelate(live / rms(live), length), axis=0) if len(live) else np.zeros(1)
    past = int(np.argmax(typical < 0))
    return float(4 * (past - typical[past] / (typical[past] - typical[past - 1]))) if past else float(length)


def settled_period(cut: Callable[[float], Array], guess: float, least: float, most: float) -> float:
    """The period of the windows that `cut` makes for that same period, found by turns from a `guess`."""
    period = max(min(guess, most), least)
    for _ in range(_PASSES):
        before, period = period, max(min(dominant_period(cut(period)), _MOST_GROWTH * period, most), least)
        if period == before:
            break
    return period
