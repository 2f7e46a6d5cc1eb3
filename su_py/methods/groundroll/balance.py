"""A smooth gain that evens out a gather for the fit, and is taken off again afterwards."""

import numpy as np

from su_py.arrays import Array, rms
from su_py.dsp.running import triangle_sum

# The gain must change little along a wavelet, or along an operator.
_PERIODS = 8
_LOCAL_POWER = 0.4
_FLOOR = 1e-3


def levels(traces: Array, period: float, half: int) -> Array:
    """What to divide live, neighbouring traces by. `period` is the dominant one, in samples.

    Sparsity is judged against the strongest wave, so without this a weak late reflection is shared out
    among aliased slow modes. Out go each trace's level, the decay that all share, and part of what is left.
    """
    reach = round(_PERIODS * period)
    level = rms(traces) * np.ones(traces.shape[1])
    decay = _floored_root(_mean_along(np.square(traces / level).mean(axis=0), reach))
    level *= rms(traces / (level * decay)) * decay
    local = _mean_along(_mean_along(np.square(traces / level), reach).T, half).T
    level *= _floored_root(local) ** _LOCAL_POWER
    return level * rms(traces / level)


def _mean_along(values: Array, half: int) -> Array:
    return triangle_sum(values, half) / triangle_sum(np.ones(values.shape[-1]), half)


def _floored_root(power: Array) -> Array:
    return np.sqrt(power / power.max()) + _FLOOR
