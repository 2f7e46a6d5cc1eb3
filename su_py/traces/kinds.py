"""What a channel records, by SEG-Y's trace identification code in the word `trid`."""

import numpy as np

from su_py.arrays import Array, ArrayLike

SEISMIC, DUMMY, TIME_BREAK, UPHOLE, SWEEP, TIMING, WATER_BREAK, OTHER_AUXILIARY = 1, 3, 4, 5, 6, 7, 8, 9
PRESSURE, VERTICAL, CROSSLINE, INLINE, ROTATED_VERTICAL, TRANSVERSE, RADIAL = range(11, 18)
# A vibrator's reaction mass, baseplate, ground force and reference, and three kinds of velocity function.
_SOURCE_AND_TABLES = (18, 24)
_FAR_FIELD_GUN = 10
_LINEAR, _ROTATIONAL = range(PRESSURE, RADIAL + 1), range(39, 42)


def is_auxiliary(trid: ArrayLike) -> Array:
    """True for a channel that records no ground motion, such as a time break or a sweep."""
    low, high = _SOURCE_AND_TABLES
    return np.asarray(((trid >= DUMMY) & (trid <= _FAR_FIELD_GUN)) | ((trid >= low) & (trid <= high)))


def component(trid: Array) -> Array:
    """The code of pressure or of an axis of motion, and 0 where none is stated."""
    return np.where(np.isin(trid, [*_LINEAR, *_ROTATIONAL]), trid, 0)
