"""The smooth gain that evens out a gather."""

import numpy as np

from su_py.arrays import Array, rms
from su_py.dsp.running import triangle_mean

# The gain that evens out a gather for the fit must change little along a wavelet, or along an operator.
_GAIN_PERIODS = 8
_LOCAL_POWER = 0.4
_GAIN_FLOOR = 1e-3


def balancing_scales(traces: Array, period: float, half: int, is_patchy: bool = False) -> Array:
    """What to divide live, neighbouring traces by. `period` is the dominant one, in samples.

    Sparsity is judged against the strongest wave, so without this a weak late reflection is shared out
    among aliased slow modes. Out go each trace's level, the decay that all share, and part of what is left:
    all of it where the noise `is_patchy`, or one loud patch would set the weights for all.
    """
    reach = round(_GAIN_PERIODS * period)
    level = rms(traces) * np.ones(traces.shape[1])
    if is_patchy:
        return np.asarray(
            level * _floored_root(triangle_mean(triangle_mean(np.square(traces / level), reach).T, half // 2).T)
        )
    decay = _floored_root(triangle_mean(np.square(traces / level).mean(axis=0), reach))
    level *= rms(traces / (level * decay)) * decay
    local = triangle_mean(triangle_mean(np.square(traces / level), reach).T, half).T
    level *= _floored_root(local) ** _LOCAL_POWER
    return level * rms(traces / level)


def _floored_root(power: Array) -> Array:
    return np.sqrt(power / power.max()) + _GAIN_FLOOR
