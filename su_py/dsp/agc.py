"""Automatic gain control by the local root-mean-square, with SU's windows."""

import numpy as np

from su_py.arrays import Array, divide, unit_peak
from su_py.dsp.convolution import convolve
from su_py.dsp.running import running_sum

_TINY = np.finfo(np.float32).tiny
_GAUSSIAN_AT_EDGE = 5e-7
_ABSURD = 100


def boxcar_agc(traces: Array, half: int) -> Array:
    """Divide by the rms from `half` samples before to `half - 1` after, for `half` up to half the trace.

    The ends are SU's: the last windows count one sample too few, and the first sample takes the value of the
    one just past its window, unless that would fill a mute or put it 40 dB above the rest.
    """
    ns = traces.shape[1]
    place = np.arange(ns)
    counts = np.minimum(place + half, ns - 1) - np.maximum(place - half, 0)
    traces = unit_peak(traces)[0]
    factors = np.maximum(running_sum(np.square(traces), half, half - 1), _TINY)
    np.sqrt(factors, out=factors)
    np.divide(np.sqrt(counts).astype(np.float32), factors, out=factors)
    borrowed = traces[:, half] * factors[:, 0]
    factors *= traces
    harmless = (traces[:, 0] != 0) & (np.abs(borrowed) <= _ABSURD)
    factors[harmless, 0] = borrowed[harmless]
    return factors


def gaussian_agc(traces: Array, half: int) -> Array:
    """Divide by the root of the sum of squares under a bell of height 1 that dies away `half` samples each side."""
    bell = _GAUSSIAN_AT_EDGE ** np.square(np.arange(1 - half, half) / half)
    traces = unit_peak(traces)[0]
    power = np.square(traces)
    # No sum is below its own middle term, though a long bell's FFT may round a quiet stretch to less.
    return divide(traces, np.sqrt(np.maximum(convolve(power, bell, half - 1, traces.shape[1]), power)))
