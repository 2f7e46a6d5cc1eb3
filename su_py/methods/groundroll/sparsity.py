"""Make the filters sparse, by reweighting between short runs of conjugate gradients."""

import numpy as np

from su_py.arrays import Array, divide
from su_py.dsp import fourier
from su_py.dsp.running import triangle_sum
from su_py.methods.groundroll.operator import LocalWaves

# A weight is (amplitude / its peak + floor) ** power. The floor lets what was missed come back.
_TIME_POWER, _TIME_FLOOR = 0.7, 1e-3
_SPECTRAL_POWER, _SPECTRAL_FLOOR = 0.5, 1e-2
_TIME_SMOOTHING = 4
_SMOOTHING_OF_BAND = 0.03


def reweight(operator: LocalWaves, model: Array) -> None:
    """Favour the times and the frequencies at which each filter is already strong.

    Aliased ground roll looks flat at only a few frequencies, and a dispersive wave has each slowness in
    only a narrow band, so the spectra tell apart what the envelopes alone cannot.
    """
    envelopes = np.empty(model.shape, np.float32)
    powers = np.empty((*model.shape[:2], len(operator.freqs)), np.float32)
    for index in range(len(model)):
        spectra = operator.filter_spectra(model, index)
        analytic = np.fft.ifft(fourier.padded(spectra, operator.nt), norm="ortho")
        envelopes[index] = np.sqrt(triangle_sum(np.abs(analytic) ** 2, _TIME_SMOOTHING))
        powers[index] = triangle_sum(np.abs(spectra) ** 2, max(1, round(_SMOOTHING_OF_BAND * spectra.shape[1])))
    envelopes /= envelopes.max() or 1
    envelopes += _TIME_FLOOR
    operator.time_weights = np.power(envelopes, _TIME_POWER, out=envelopes)
    powers += powers.mean(axis=0)
    amplitudes = np.sqrt(divide(powers, powers.max(axis=2, keepdims=True)))
    operator.spectral_weights = (amplitudes + _SPECTRAL_FLOOR) ** _SPECTRAL_POWER
