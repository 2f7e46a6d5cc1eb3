"""The one table of SU's 240-byte trace header, and checked writes to it."""

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.errors import DataError, ParameterError, suggestion

HEADER_BYTES = 240
MAX_SAMPLES = 65535
DEAD_TRID, DEPTH_TRID = 2, 130
COMPLEX_TRID, AMPLITUDE_TRID, PHASE_TRID, FK_TRID = 111, 118, 119, 122
# Our own kinds of trace, clear of the codes that SEG-Y and SU use.
GRM_VELOCITY_TRID, GRM_SPECTRUM_TRID, GRM_DEPTH_TRID = 301, 302, 303
# In the word mark, where one stream holds both fields of a VSP.
UP_MARK, DOWN_MARK = 101, 102

_RUNS = (
    ("i4", "tracl tracr fldr tracf ep cdp cdpt"),
    ("i2", "trid nvs nhs duse"),
    ("i4", "offset gelev selev sdepth gdel sdel swdep gwdep"),
    ("i2", "scalel scalco"),
    ("i4", "sx sy gx gy"),
    ("i2", "counit wevel swevel sut gut sstat gstat tstat laga lagb delrt muts mute"),
    ("u2", "ns dt"),
    ("i2", "gain igc igi corr sfs sfe slen styp stas stae tatyp afilf afils nofilf nofils lcf hcf lcs hcs"),
    ("i2", "year day hour minute sec timbas trwf grnors grnofr grnlof gaps otrav"),
    ("f4", "d1 f1 d2 f2 ungpow unscale"),
    ("i4", "ntr"),
    ("i2", "mark shortpad"),
)
_WORDS = [(name, code) for code, names in _RUNS for name in names.split()]

KEYS = tuple(name for name, _ in _WORDS)
HEADER = np.dtype([*_WORDS, ("unass", "i2", (14,))])


def byte_offset(key: str) -> int:
    """Where a word starts, counting from 0."""
    assert HEADER.fields is not None
    return int(HEADER.fields[key][1])


def _swap_order() -> Array:
    widths = [HEADER[key].itemsize for key in KEYS] + [2] * 14
    ends = np.cumsum(widths)
    return np.array([end - 1 - byte for end, width in zip(ends.tolist(), widths, strict=True) for byte in range(width)])


_SWAP_ORDER = _swap_order()


def header_bytes(headers: Array) -> Array:
    """The same memory as (traces, 240) bytes."""
    return headers[:, np.newaxis].view(np.uint8)


def headers_from_bytes(raw: Array, swap: bool) -> Array:
    """New headers from (traces, 240) bytes, with each word's bytes reversed if `swap`."""
    ordered = raw.take(_SWAP_ORDER, axis=1) if swap else raw.copy()
    return ordered.view(HEADER)[:, 0]


def copy_headers(headers: Array) -> Array:
    # Copying bytes is many times faster than copying a structured array field by field.
    return headers_from_bytes(header_bytes(headers), swap=False)


def require_key(key: str) -> str:
    if key not in KEYS:
        raise ParameterError(f"{key} is not a header word{suggestion(key, KEYS)}")
    return key


class Key(str):
    """The kind of a parameter whose value names a header word."""

    def __init__(self, key: str) -> None:
        require_key(key)


def set_word(headers: Array, key: str, values: ArrayLike, first: int = 0) -> None:
    """Store values, rounded to the nearest in an integer word. One that does not fit is an error.

    `first` is the place in the stream of `headers[0]`, for the message.
    """
    kind = HEADER[require_key(key)]
    numbers = np.broadcast_to(np.asarray(values, dtype=np.float64), headers.shape)
    if kind.kind == "f":
        low, high = -float(np.finfo(kind).max), float(np.finfo(kind).max)
    else:
        numbers = np.rint(numbers)
        low, high = np.iinfo(kind).min, np.iinfo(kind).max
    fits = (numbers >= low) & (numbers <= high)
    if not fits.all():
        bad = int(np.argmin(fits))
        raise DataError(
            f"trace {first + bad + 1}: {numbers[bad]:.12g} does not fit the header word {key}, "
            f"which holds {low:.10g} to {high:.10g}"
        )
    headers[key] = numbers
