"""Store imported positions in the header's scaled integers, however large they are."""

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.errors import DataError, warn
from su_py.traces import geometry
from su_py.traces.block import Traces

WORD_MAX = 2**31 - 1
_COARSEST = 10_000
FARTHEST = float(WORD_MAX * _COARSEST)
# Rounding that earns no warning: half a centimetre, and about as much in degrees.
_SLACK, _ANGLE_SLACK = 0.00501, 5e-8


def set_places(traces: Traces, name: str, **places: ArrayLike) -> None:
    """As `geometry.set_scaled`, but angles, and eastings with a zone in front, take the finest scalar that fits."""
    headers = traces.headers
    for scalar, keys in geometry.SCALED_BY.items():
        if not places.keys() & set(keys):
            continue
        values: Array = np.array(
            [np.broadcast_to(places[key] if key in places else stored(headers, key), headers.shape) for key in keys]
        )
        largest = np.abs(values).max(axis=0)
        if not (fits := largest < FARTHEST).all():
            row = int(np.argmin(fits))
            raise DataError(f"trace {traces.first + row + 1}: a position of {largest[row]:.6g} does not fit the header")
        angles = geometry.in_angles(headers) & (scalar == "scalco")
        special = angles | (largest * 100 >= WORD_MAX)
        geometry.set_scaled(headers, traces.first, **dict(zip(keys, np.where(special, 0, values), strict=True)))
        if not special.any():
            continue
        power = np.floor(np.log10(WORD_MAX / np.maximum(largest[special], WORD_MAX / _COARSEST / 2)))
        headers[scalar][special] = np.rint(np.where(power > 0, -1, 1) * 10 ** np.abs(power))
        whole = np.rint(values[:, special] * 10**power)
        for key, numbers in zip(keys, whole, strict=True):
            headers[key][special] = numbers
        if (np.abs(whole / 10**power - values[:, special]) > np.where(angles, _ANGLE_SLACK, _SLACK)[special]).any():
            warn(f"{name}: its positions have more digits than SU's header holds, and are rounded as {scalar} shows")


def stored(headers: Array, key: str) -> Array:
    """A position with its scalar applied, whatever that is."""
    return geometry.apply_scalar(headers[key].astype(np.float64), headers[geometry.SCALAR_OF[key]])
