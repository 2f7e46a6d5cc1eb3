"""Write miniSEED, SAC and NumPy files from blocks of traces."""

import contextlib
import io
import os
import shutil
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from su_py.errors import DataError, warn
from su_py.files import all_or_none
from su_py.formats.obspy_streams import to_obspy
from su_py.traces.block import Traces
from su_py.traces.header import HEADER, header_bytes
from su_py.traces.kinds import component, is_auxiliary
from su_py.traces.stream import write_all

NPZ_VERSION = 1
_STATION_LETTERS = 5


def _labelled(block: Traces, dt: float, network: str, channel: str) -> Any:
    stream = to_obspy(block, dt=dt)
    for trace in stream:
        trace.stats.network, trace.stats.channel = network, channel
    return stream


def _noting_kinds(blocks: Iterable[Traces]) -> Iterator[Traces]:
    """All traces get one channel code, so a reader cannot tell a sweep or a horizontal from the rest."""
    codes: set[int] = set()
    for block in blocks:
        codes.update(block.headers["trid"][~block.marked_dead].tolist())
        yield block
    if len(kinds := {code if is_auxiliary(code) else int(component(np.array(code))) for code in codes}) > 1:
        warn(
            f"the format does not keep trid, which tells {len(kinds)} kinds of channel apart here; "
            "export each by itself, with suwind key=trid and channel="
        )


def write_mseed(file: Any, blocks: Iterable[Traces], dt: float, network: str, channel: str) -> None:
    for block in _noting_kinds(blocks):
        for row, trace in enumerate(_labelled(block, dt, network, channel)):
            if len(trace.stats.station) > _STATION_LETTERS:
                raise DataError(
                    f"trace {block.first + row + 1}: tracf={trace.stats.station} is too long for a miniSEED station "
                    "code; renumber it with sushw"
                )
            records = io.BytesIO()
            trace.write(records, format="MSEED", encoding="FLOAT32")
            write_all(file, records.getvalue())


def write_sac(path: str, blocks: Iterable[Traces], dt: float, network: str, channel: str) -> None:
    """SAC holds one trace, so several become NAME-0001.sac and so on. They appear only once all are written."""
    from obspy.io.sac import SACTrace

    stem, extension = os.path.splitext(path)
    with tempfile.TemporaryFile() as spool, all_or_none() as batch:
        count = 0
        for block in _noting_kinds(blocks):
            for trace, start in zip(_labelled(block, dt, network, channel), block.start_times.tolist(), strict=True):
                sac = SACTrace.from_obspy_trace(trace)
                sac.reftime = trace.stats.starttime - start
                sac.b, sac.dist = start, trace.stats.distance / 1e3
                record = io.BytesIO()
                sac.write(record)
                size = spool.write(record.getvalue())
                count += 1
        spool.seek(0)
        for number in range(1, count + 1):
            with batch.file(path if count == 1 else f"{stem}-{number:0{max(4, len(str(count)))}}{extension}") as file:
                file.write(spool.read(size))


def _write_array(file: Any, spool: Any, dtype: Any, shape: tuple[int, ...]) -> None:
    description = {"descr": np.lib.format.dtype_to_descr(np.dtype(dtype)), "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(file, description)
    spool.seek(0)
    shutil.copyfileobj(spool, file)


def write_numpy(file: Any, blocks: Iterable[Traces], ns: int, dt: float | None) -> None:
    """The samples as .npy, or with `dt` an .npz that has headers and times too.

    An array's shape comes before its data, so the data wait in temporary files.
    """
    with contextlib.ExitStack() as stack:
        samples, headers, starts = (stack.enter_context(tempfile.TemporaryFile()) for _ in range(3))
        count = 0
        for block in blocks:
            write_all(samples, block.samples)
            write_all(headers, header_bytes(block.headers))
            write_all(starts, block.start_times)
            count += len(block)
        if dt is None:
            _write_array(file, samples, np.float32, (count, ns))
            return
        archive = stack.enter_context(zipfile.ZipFile(file, "w"))
        arrays = {
            "samples": (samples, np.float32, (count, ns)),
            "headers": (headers, HEADER, (count,)),
            "start": (starts, np.float64, (count,)),
            "dt": (io.BytesIO(np.float64(dt).tobytes()), np.float64, ()),
            "version": (io.BytesIO(np.int64(NPZ_VERSION).tobytes()), np.int64, ()),
        }
        for name, (spool, dtype, shape) in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                _write_array(member, spool, dtype, shape)
