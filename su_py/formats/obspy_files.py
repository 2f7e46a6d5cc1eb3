"""Read the formats that ObsPy knows, safely.

Given a name, ObsPy expands globs and fetches URLs, and its own detection will unpickle. So it gets only a
private copy of the bytes, and a format from our list.
"""

import contextlib
import io
import os
import struct
import sys
import tempfile
import warnings
from collections.abc import Iterator
from typing import Any

from su_py.errors import DataError
from su_py.traces.source import Source

# Left out: PICKLE, which runs code; Q, CSS and NNSA_KB_CORE, which name other files; SEGY and SU, which we stream.
FORMATS = (
    "MSEED", "SAC", "RG16", "GSE2", "GSE1", "SEISAN", "SACXY", "SH_ASC", "SLIST", "TSPAIR", "Y", "WAV", "WIN", "AH",
    "PDAS", "KINEMETRICS_EVT", "GCF", "DMX", "KNET", "REFTEK130", "CYBERSHAKE", "ALSEP_PSE", "ALSEP_WTN", "ALSEP_WTH",
)  # fmt: skip
MOST_BYTES = 1 << 30
_OPTIONS: dict[str, dict[str, Any]] = {"RG16": {"details": True}} | {
    name: {"round_sampling_interval": False} for name in ("SAC", "SACXY")
}
_SAC_HEADER_BYTES, _SAC_FOOTER_BYTES = 632, 176
_LOSS_WORDS = ("skip", "end of file", "integrity", "corrupt", "not enough", "truncat", "checksum", "will not be read")


def whole_content(source: Source, consume: bool = True) -> bytes:
    if (source.size or 0) > MOST_BYTES or source.peek(1, MOST_BYTES):
        raise DataError(
            f"over {MOST_BYTES >> 30} GB, the limit for formats other than SEG-Y and SU, which are read whole"
        )
    return source.read(MOST_BYTES) if consume else source.peek(MOST_BYTES)


@contextlib.contextmanager
def _quietly() -> Iterator[list[warnings.WarningMessage]]:
    """Collect ObsPy's warnings, and keep what its C libraries print off both our streams."""
    saved = [os.dup(descriptor) for descriptor in (1, 2)]
    # ObsPy fails inside its own callback on a complaint that quotes scrambled bytes, and the complaint is lost.
    hook, sys.unraisablehook = sys.unraisablehook, lambda _: warnings.warn("a record is corrupt", stacklevel=1)
    try:
        with open(os.devnull, "w") as nowhere, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            for descriptor in (1, 2):
                os.dup2(nowhere.fileno(), descriptor)
            with contextlib.redirect_stdout(nowhere):
                yield caught
    finally:
        sys.unraisablehook = hook
        for descriptor, copy in zip((1, 2), saved, strict=True):
            os.dup2(copy, descriptor)
            os.close(copy)


def detect(content: bytes) -> str | None:
    with tempfile.NamedTemporaryFile(prefix="su_py-") as copy, _quietly():
        from obspy.core.util.misc import buffered_load_entry_point

        copy.write(content)
        copy.flush()
        for name in FORMATS:
            with contextlib.suppress(Exception):  # a format's test may fail in any way on another format's bytes
                if buffered_load_entry_point("obspy", f"obspy.plugin.waveform.{name}", "isFormat")(copy.name):
                    return name
    return None


def read_stream(content: bytes, name: str) -> Any:
    """`name` is one of FORMATS."""
    file = io.BytesIO(_without_footer(content) if name == "SAC" else content)
    with _quietly() as caught:
        import obspy

        try:
            stream = obspy.read(file, format=name, check_compression=False, **_OPTIONS.get(name, {}))
        except KeyError as error:
            raise DataError(f"cannot be read as {name}: it lacks {error}") from None
        except Exception as error:
            raise DataError(f"cannot be read as {name}; it may be cut or damaged ({_one_line(error)})") from None
    for warning in caught:
        if any(word in str(warning.message).lower() for word in _LOSS_WORDS):
            raise DataError(f"the {name} file is cut or damaged ({_one_line(warning.message)})")
    _check_complete(stream, name, len(content))
    return stream


def _without_footer(sac: bytes) -> bytes:
    """Version 7 repeats some of the header in double precision after the samples, where ObsPy expects the end."""
    for order in "<>" if len(sac) > _SAC_HEADER_BYTES else "":
        version, ns = struct.unpack_from(order + "i8xi", sac, 304)
        if version == 7 and len(sac) == _SAC_HEADER_BYTES + 4 * ns + _SAC_FOOTER_BYTES:
            return sac[:-_SAC_FOOTER_BYTES]
    return sac


def _one_line(error: object) -> str:
    return " ".join(str(error).split())[:160] or type(error).__name__


def _check_complete(stream: Any, name: str, size: int) -> None:
    """ObsPy drops a last record that is cut, without a word."""
    cut = any(trace.stats.npts != len(trace.data) for trace in stream)
    if name == "RG16":
        channel_sets = stream[0].stats.rg16.initial_headers.channel_sets_descriptor.values()
        expected = sum(channels.nbr_channels_in_channel_set for channels in channel_sets)
        cut = len(stream) < expected or len(stream[-1]) < len(stream[0])
    if cut:
        raise DataError(f"the {name} file is cut inside its last record, at byte {size}")
