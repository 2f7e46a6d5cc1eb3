"""The files `header` and `binary`, in which SU keeps a SEG-Y file's own headers between segyread and segywrite."""

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError
from su_py.formats.segy import text
from su_py.traces.byteorder import PREFIX
from su_py.traces.recognise import SEGY_SAMPLE_BYTES

BINARY_BYTES = 400
_RUNS = (
    ("i4", "jobid lino reno"),
    ("i2", "ntrpr nart"),
    ("u2", "hdt dto hns nso"),
    ("i2", "format fold tsort vscode hsfs hsfe hslen hstyp schn hstas hstae htatyp hcorr bgrcv rcvm mfeet polyt vpol"),
)
WORDS = {name: kind for kind, names in _RUNS for name in names.split()}
_REVISION, _TEXT_PAGES = 240, 244  # among the bytes that follow the words


def binary_type(order: str) -> np.dtype:
    return np.dtype([*((name, PREFIX[order] + kind) for name, kind in WORDS.items()), ("rest", "u1", (340,))])


def new_binary(order: str, **words: int) -> bytes:
    record = np.zeros(1, binary_type(order))
    for name, value in ({"jobid": 1, "lino": 1, "reno": 1, "format": 1} | words).items():
        record[name] = value
    return record.tobytes()


def reordered(raw: bytes, order: str, new_order: str) -> bytes:
    return np.frombuffer(raw, binary_type(order)).astype(binary_type(new_order)).tobytes()


def binary_for_tape(raw: bytes, path: str, usual_order: str) -> Array:
    """A side file of either build, big-endian, and promising nothing that plain traces do not keep."""
    if len(raw) != BINARY_BYTES:
        raise DataError(f"{path} is not a binary header of {BINARY_BYTES} bytes; segyhdrs makes one")
    found = {order: np.frombuffer(raw, binary_type(order)) for order in (usual_order, *PREFIX)}
    record = next((each for each in found.values() if each["format"][0] in SEGY_SAMPLE_BYTES), found[usual_order])
    record = record.astype(binary_type("big"))
    record["rest"][0, _TEXT_PAGES * (2 not in record["rest"][0, _REVISION : _REVISION + 2]) :] = 0
    record["ntrpr"] = record["ntrpr"][0] or 1
    return record


def new_text() -> bytes:
    """Forty lines of eighty bytes, for the user to fill in."""
    return "".join(f"{line:79}\n" for line in ["C      Written by su_py", *"C" * 39]).encode()


def text_for_tape(raw: bytes, ebcdic: bool) -> bytes:
    """A whole page goes byte for byte; anything else is taken as lines, each of which makes a card."""
    if len(raw) == text.PAGE_BYTES:
        return raw.decode("latin-1").encode("cp037") if ebcdic else raw
    first, *more = text.text_as_pages(raw.decode("utf-8", "replace").splitlines())
    if more:
        raise DataError("the text header is over 40 lines of 80 letters; shorten it, or use suexport text=")
    return first if ebcdic else first.decode("cp037").encode("latin-1")
