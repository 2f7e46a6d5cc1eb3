import os
import threading
from collections.abc import Iterator
from typing import IO

import numpy as np

from su_py.arrays import Array
from su_py.cli.job import Job
from su_py.cli.params import ANY_COUNT, Param
from su_py.cli.program import Program
from su_py.cli.threads import ordered_map
from su_py.errors import DataError, ParameterError, warn
from su_py.methods.groundroll.fk import SlopeFilter, prime_factor_length
from su_py.traces.block import Traces
from su_py.traces.header import HEADER, HEADER_BYTES, header_bytes

_HELD_BYTES = 32 << 20
_SLAB_VALUES = 1 << 19
_VALUE_BYTES = np.dtype(np.complex64).itemsize


class SpectrumStore:
    """Blocks of headers and (frequencies, traces) spectra in a file, to be read by block or by frequency."""

    def __init__(self, file: IO[bytes], frequencies: int) -> None:
        self._file, self._frequencies = file, frequencies
        self._lock = threading.Lock()
        self.blocks: list[range] = []

    @property
    def count(self) -> int:
        return self.blocks[-1].stop if self.blocks else 0

    def append(self, headers: Array, spectra: Array) -> None:
        block = range(self.count, self.count + len(headers))
        self._write(self._place(block, 0), spectra)
        self._write(self._place(block, self._frequencies), np.ascontiguousarray(header_bytes(headers)))
        self.blocks.append(block)

    def read_block(self, block: range) -> tuple[Array, Array]:
        headers = self._read(self._place(block, self._frequencies), (len(block), HEADER_BYTES), np.uint8)
        return headers.view(HEADER)[:, 0], self._read(self._place(block, 0), (self._frequencies, len(block)))

    def slabs(self) -> Iterator[slice]:
        step = max(1, _SLAB_VALUES // self.count)
        return (slice(row, min(row + step, self._frequencies)) for row in range(0, self._frequencies, step))

    def read_slab(self, rows: slice) -> Array:
        height = rows.stop - rows.start
        return np.hstack([self._read(self._place(block, rows.start), (height, len(block))) for block in self.blocks])

    def write_slab(self, rows: slice, spectra: Array) -> None:
        for block in self.blocks:
            self._write(self._place(block, rows.start), np.ascontiguousarray(spectra[:, block.start : block.stop]))

    def _place(self, block: range, row: int) -> int:
        return block.start * (self._frequencies * _VALUE_BYTES + HEADER_BYTES) + row * len(block) * _VALUE_BYTES

    def _read(self, place: int, shape: tuple[int, int], kind: type = np.complex64) -> Array:
        with self._lock:
            self._file.seek(place)
            raw = self._file.read(shape[0] * shape[1] * np.dtype(kind).itemsize)
        return np.frombuffer(raw, kind).reshape(shape)

    def _write(self, place: int, values: Array) -> None:
        with self._lock:
            self._file.seek(place)
            self._file.write(values.data)


def trace_spacing(job: Job) -> float:
    dx = next((value for value in (job.args.dx, job.args.d2) if value is not None), None)
    if dx is None:
        dx = float(job.head(1).headers["d2"][0])
        if dx == 0 or not np.isfinite(dx):
            raise DataError("the header word d2 holds no trace spacing; give dx=")
    elif job.args.d2 not in (None, dx):
        warn(f"dx={dx:g} overrides d2={job.args.d2:g}")
    return dx


def run(job: Job) -> None:
    import tempfile

    args = job.args
    folder = args.tmpdir or os.environ.get("CWP_TMPDIR") or None
    if folder and not os.path.isdir(folder):
        raise ParameterError(f"{'tmpdir' if args.tmpdir else 'CWP_TMPDIR'}={folder} is not a folder")
    # dt=1 dx=1 is the usual way to give slopes in samples a trace, so it earns no warning.
    design = SlopeFilter(job.ns, args.dt or job.dt, trace_spacing(job), args.slopes, args.amps, args.bias)
    if "amps" not in args.given:
        warn("without amps= the traces pass unchanged")
    with tempfile.SpooledTemporaryFile(_HELD_BYTES, dir=folder) as file:
        store = SpectrumStore(file, len(design.freqs))

        def filter_slab(rows: slice) -> None:
            store.write_slab(rows, design.filter(store.read_slab(rows), rows))

        def restore(block: range) -> Traces:
            headers, spectra = store.read_block(block)
            return Traces(headers, design.traces(spectra))

        broken = None
        try:
            for headers, spectra in ordered_map(
                lambda block: (block.headers, design.spectra(block.samples)), job.blocks(), job.threads, warm_up=1
            ):
                store.append(headers, spectra)
        except DataError as error:
            broken = error
        if store.count:
            job.report(
                f"dx={design.dx:g}; padded to {prime_factor_length(store.count)} traces of {design.nfft} samples"
            )
            list(ordered_map(filter_slab, store.slabs(), job.threads, warm_up=1))
            for traces in ordered_map(restore, store.blocks, job.threads, warm_up=1):
                job.write(traces)
        if broken:
            raise broken


PROGRAM = Program(
    name="sudipfilt",
    group="SU's namesakes",
    summary="filter by slope in the f-k domain",
    details="""
        A slope is time over distance, in the units of dt= and dx=; with dt=1 dx=1 it is in samples a trace. The gain
        is interpolated between the slopes, and constant beyond them. The whole input is one panel, and a long one
        waits in a temporary file. As in SU, the panel is hardly padded, so strong events wrap round its edges, and
        dead traces and mutes fill in. For aliased ground roll, see sulwd.
    """,
    params=[
        Param("slopes", float, "rising slopes", [0.0], "s/m", count=ANY_COUNT),
        Param("amps", float, "the gain at each slope", [1.0], count=ANY_COUNT),
        Param("bias", float, "the slope to centre the unaliased range on", 0.0, "s/m"),
        Param("dx", float, "trace spacing", unit="m", unset="d2=, else the header word d2"),
        Param("d2", float, "another name for dx=", unit="m"),
        Param("tmpdir", str, "folder for the temporary file", "", unset="CWP_TMPDIR, else the system's"),
    ],
    works="stream",
    example="susynshot | supy sudipfilt dx=10 slopes=-0.001,-0.0005,0.0005,0.001 amps=0,1,1,0 >fan.su",
    reads="ns dt d1 d2",
    run=run,
)
