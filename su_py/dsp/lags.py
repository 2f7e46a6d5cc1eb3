"""Peaks and cross-correlation lags, to a fraction of a sample."""

import numpy as np

from su_py.arrays import Array, divide, unit_peak
from su_py.dsp import fourier
from su_py.dsp.shift import delay_response

_NEWTON_STEPS = 3


def refine_peaks(values: Array, index: Array) -> Array:
    """Where the peak or trough at each row's `index` lies, by a parabola through it and its two neighbours."""
    rows, last = np.arange(len(values)), values.shape[1] - 1
    left, middle, right = (values[rows, np.clip(index + step, 0, last)].astype(np.float64) for step in (-1, 0, 1))
    fraction = np.clip(divide(left - right, 2 * (left - 2 * middle + right)), -0.5, 0.5)
    return index + np.where((index > 0) & (index < last), fraction, 0)


def lags(traces: Array, reference: Array, most: float | None = None) -> tuple[Array, Array]:
    """How many samples later each trace is than the reference, and their correlation coefficient there.

    `reference` is one trace, or one for each. The search reaches `most` samples each way. A dead one gives 0 and 0.
    Taper both first: the lag is exact for band-limited waveforms that lie whole within their windows.
    """
    traces, reference = (unit_peak(np.atleast_2d(rows).astype(np.float64))[0] for rows in (traces, reference))
    longest = max(traces.shape[1], reference.shape[1])
    reach = longest - 1 if most is None else min(int(np.ceil(most)), longest - 1)
    nfft = fourier.fast_length(longest + reach + 2)
    cross = fourier.forward(traces, nfft) * fourier.forward(reference, nfft).conj()
    correlation = np.roll(fourier.inverse(cross, nfft), reach, axis=1)[:, : 2 * reach + 1]
    index = np.argmax(correlation, axis=1)
    lag = refine_peaks(correlation, index) - reach

    # A parabola is biased by up to a twentieth of a sample, so climb the band-limited correlation itself.
    cross[:, 1:-1] *= 2
    omega = 2 * np.pi * np.arange(cross.shape[1]) / nfft
    low, high = np.maximum(index - reach - 1, -reach), np.minimum(index - reach + 1, reach)
    for _ in range(_NEWTON_STEPS):
        turned = cross * delay_response(-lag, nfft, np.complex128)
        lag = np.clip(lag - divide((turned.imag * omega).sum(axis=1), (turned.real * omega**2).sum(axis=1)), low, high)
    energy = np.square(traces).sum(axis=1) * np.square(reference).sum(axis=1)
    return np.where(energy > 0, lag, 0.0), np.clip(divide(turned.real.sum(axis=1), np.sqrt(energy)), -1, 1)
