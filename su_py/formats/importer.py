"""Open any supported file, by its content, as blocks of traces."""

import importlib
import zlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from su_py.errors import DataError, ParameterError
from su_py.formats import obspy_files
from su_py.formats.obspy_streams import stream_blocks
from su_py.formats.seg2.reader import Seg2Reader
from su_py.formats.segy import samples
from su_py.formats.segy.mapping import Mapping
from su_py.formats.segy.reader import SegyReader
from su_py.traces.block import Traces
from su_py.traces.byteorder import fitting_orders, looks_like_su
from su_py.traces.recognise import PROBE_BYTES, recognise
from su_py.traces.source import Source
from su_py.traces.stream import Reader

FORMATS = ("segy", "su", "seg2", *(name.lower() for name in obspy_files.FORMATS))
_DECOMPRESSORS = {"gzip": "gzip", "bzip2": "bz2", "xz": "lzma"}
_BY_MARK = {"SEG-Y": "segy", "SEG-2": "seg2", "miniSEED": "mseed"}
_ADVICE = {
    "SEG-D": "which is not read; convert it to SEG-Y with the recorder's software",
    "zip": "an archive; unpack it first",
}
_SEGD_MAKER, _FAIRFIELD = 16, 0x20


class Overrides(NamedTuple):
    """What the user knows better than the file."""

    format: str | None = None
    order: str | None = None
    sample: str | None = None
    dt: float | None = None
    delay: float | None = None
    mappings: Sequence[Mapping] = ()
    salvage: bool = False


class Opened(NamedTuple):
    """Blocks may differ in length. `text_pages` are SEG-Y's, and `order` is that of an SU stream."""

    format: str
    description: str
    blocks: Iterator[Traces]
    text_pages: Sequence[bytes] = ()
    order: str | None = None


class _Decompressed:
    def __init__(self, source: Source, kind: str) -> None:
        self._module = importlib.import_module(_DECOMPRESSORS[kind])
        self._file, self._kind = self._module.open(source, "rb"), kind

    def readinto(self, buffer: memoryview) -> Any:
        try:
            data = self._file.read1(min(len(buffer), 1 << 20))
        except (EOFError, OSError, zlib.error, getattr(self._module, "LZMAError", EOFError)) as error:
            raise DataError(f"the {self._kind} data are cut or damaged ({error})") from None
        buffer[: len(data)] = data
        return len(data)


def _format_of(source: Source) -> str:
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


def open_any(source: Source, name: str, overrides: Overrides, report: Callable[[str], None]) -> Opened:
    if not source.peek(1):
        raise DataError("the input is empty; did the stage before this one fail?")
    is_su = bool(fitting_orders(source))
    if not is_su and (kind := recognise(source.peek(16))) in _DECOMPRESSORS:
        source = Source(_Decompressed(source, kind))
        if not source.peek(1):
            raise DataError(f"the {kind} data are empty")
        is_su = bool(fitting_orders(source))
    chosen = overrides.format or ("su" if is_su else _format_of(source))
    if chosen == "segy":
        segy = SegyReader(source, name, overrides.order, overrides.sample, overrides.dt, overrides.mappings)
        layout = segy.layout
        description = f"SEG-Y, {layout.order}-endian, {samples.NAMES[layout.code]} samples"
        return Opened(chosen, description, segy.blocks(), layout.text_pages)
    if overrides.sample or overrides.mappings or (overrides.order and chosen != "su"):
        raise ParameterError(f"sample=, map= and inendian= are for SEG-Y, and {name} is {chosen}")
    if chosen == "su":
        reader = Reader(source, overrides.order)
        return Opened(chosen, f"SU, {reader.order}-endian", reader.blocks(may_change=True), order=reader.order)
    if chosen == "seg2":
        seg2 = Seg2Reader(obspy_files.whole_content(source), name, overrides.salvage)
        return Opened(chosen, "SEG2", seg2.blocks(overrides.dt, overrides.delay))
    stream = obspy_files.read_stream(obspy_files.whole_content(source), chosen.upper())
    for number, channel in enumerate(dict.fromkeys(trace.id for trace in stream), 1):
        report(f"{name}: tracf={number} is {channel}")
    return Opened(chosen, chosen.upper(), stream_blocks(stream, name))
