"""Open any supported file, by its content, as blocks of traces."""

import functools
import importlib
import zlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from su_py.errors import DataError, ParameterError, listed, warn
from su_py.formats import feet, miniseed, obspy_files
from su_py.formats.obspy_streams import is_waveform, stream_blocks
from su_py.formats.overrides import Overrides
from su_py.formats.seg2.reader import Seg2Reader
from su_py.formats.segy import samples
from su_py.formats.segy.reader import SegyReader
from su_py.traces.block import Traces
from su_py.traces.byteorder import fitting_orders, looks_like_su
from su_py.traces.recognise import PROBE_BYTES, recognise
from su_py.traces.salvage import REMEDY
from su_py.traces.signatures import signature
from su_py.traces.source import Source
from su_py.traces.stream import Reader

FORMATS = ("segy", "su", "seg2", *(name.lower() for name in obspy_files.FORMATS))
_DECOMPRESSORS = {"gzip": "gzip", "bzip2": "bz2", "xz": "lzma"}
_BY_MARK = {"SEG-Y": "segy", "SEG-2": "seg2", "miniSEED": "mseed"}
_ADVICE = {
    "SEG-D": "which is not read; convert it to SEG-Y with the recorder's software",
    "miniSEED 3": "which is not read; convert it to miniSEED 2",
    "zip": "an archive; unpack it first",
}
_SEGD_MAKER, _FAIRFIELD = 16, 0x20


class Opened(NamedTuple):
    """Blocks may differ in length, up to `longest` where that is known. `order` is that of an SU stream.

    `text` has the lines of a format that holds some, and is complete once the blocks have been read.
    """

    format: str
    description: str
    blocks: Iterator[Traces]
    text: Sequence[str] | None = None
    order: str | None = None
    longest: int | None = None


class _Decompressed:
    """With `salvaged`, a name to warn under, damage is the end of the data."""

    def __init__(self, source: Source, kind: str, salvaged: str | None) -> None:
        self._salvaged = salvaged
        self._module = importlib.import_module(_DECOMPRESSORS[kind])
        self._file, self._kind = self._module.open(source, "rb"), kind

    def readinto(self, buffer: memoryview) -> Any:
        try:
            data = self._file.read1(min(len(buffer), 1 << 20))
        except (EOFError, OSError, zlib.error, getattr(self._module, "LZMAError", EOFError)) as error:
            fault = f"the {self._kind} data are cut or damaged ({error})"
            if self._salvaged is None:
                raise DataError(f"{fault}; {REMEDY}") from None
            warn(f"{self._salvaged}: {fault}; the rest is skipped")
            return 0
        buffer[: len(data)] = data
        return len(data)


def _guessed_format(source: Source) -> str:
    """For bytes that have no signature of a seismic format, and do not run on as SU traces do."""
    head = source.peek(PROBE_BYTES)
    kind = recognise(head)
    if kind == "SEG-D" and head[_SEGD_MAKER] == _FAIRFIELD:
        return "rg16"
    if kind in _BY_MARK and (kind != "SEG-Y" or not looks_like_su(source)):
        return _BY_MARK[kind]
    if kind not in (None, "text", "SEG-Y"):
        raise DataError(f"it is {kind}, {_ADVICE.get(kind, 'which is not a seismic format that can be read')}")
    if looks_like_su(source):
        return "su"
    name = obspy_files.detect(obspy_files.whole_content(source, consume=False))
    if name is None:
        found = "text, in no seismic format that is known" if kind else "in no format that is known"
        raise DataError(f"it is {found}; give format= if you know better")
    return name.lower()


def _evident_format(source: Source) -> str | None:
    return (signature(source) or "").lower() or ("su" if fitting_orders(source) else None)


def open_any(source: Source, name: str, overrides: Overrides, report: Callable[[str], None]) -> Opened:
    if not source.peek(1):
        raise DataError("the input is empty; did the stage before this one fail?")
    evident = _evident_format(source)
    if not evident and (kind := recognise(source.peek(16))) in _DECOMPRESSORS:
        source = Source(_Decompressed(source, kind, name if overrides.salvage else None))
        if not source.peek(1):
            raise DataError(f"the {kind} data are empty")
        evident = _evident_format(source)
    chosen = overrides.format or evident or _guessed_format(source)
    if chosen == "segy":
        segy = SegyReader(source, name, overrides)
        description = f"SEG-Y, {segy.layout.order}-endian, {samples.NAMES[segy.layout.code]} samples"
        return Opened(chosen, description, segy.blocks(), segy.text)
    if overrides.sample or overrides.mappings or overrides.weights is not None or (overrides.order and chosen != "su"):
        raise ParameterError(f"sample=, map=, trcwt= and inendian= are for SEG-Y, and {name} is {chosen}")
    if chosen == "su":
        reader = Reader(source, overrides.order)
        blocks = reader.salvaged_blocks(name) if overrides.salvage else reader.blocks(may_change=True)
        blocks = _in_metres(blocks, name) if overrides.metres else blocks
        return Opened(chosen, f"SU, {reader.order}-endian", blocks, order=reader.order)
    content = obspy_files.whole_content(source)
    if chosen == "seg2":
        seg2 = Seg2Reader(content, name, overrides.salvage)
        return Opened(chosen, "SEG2", seg2.blocks(overrides.dt, overrides.delay), seg2.text)
    return _through_obspy(content, chosen, name, overrides.salvage, report)


def _in_metres(blocks: Iterator[Traces], name: str) -> Iterator[Traces]:
    for block in blocks:
        feet.to_metres(block, name)
        yield block


def _through_obspy(content: bytes, chosen: str, name: str, salvage: bool, report: Callable[[str], None]) -> Opened:
    decode = functools.partial(obspy_files.read_stream, name=chosen.upper())
    stream = miniseed.read_stream(content, name, salvage, decode) if chosen == "mseed" else decode(content)
    waveforms = [trace for trace in stream if is_waveform(trace)]
    others = [trace for trace in stream if not is_waveform(trace)]
    if others and not waveforms:
        raise DataError("it holds no waveform: only text, or samples with no interval")
    if others:
        channels = listed(dict.fromkeys(ascii(trace.id) for trace in others))
        warn(f"{name}: left out {channels}, with text or no sample interval; textout= keeps the text")
    logs = b"".join(trace.data.tobytes() for trace in others if trace.data.dtype.kind == "S")
    for number, (channel, scale) in enumerate({trace.id: trace.stats.calib for trace in waveforms}.items(), 1):
        unapplied = f", whose calibration of {scale:g} is not applied" if scale != 1 else ""
        report(f"{name}: tracf={number} is {channel}{unapplied}")
    text = logs.decode("latin-1").splitlines() if chosen == "mseed" else None
    longest = max(map(len, waveforms), default=None)
    return Opened(chosen, chosen.upper(), stream_blocks(waveforms, name), text, longest=longest)
