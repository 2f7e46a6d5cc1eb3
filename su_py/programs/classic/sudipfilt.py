import numpy as np

from su_py.cli import ANY_COUNT, TMPDIR, Job, Param, Program
from su_py.dsp.fk import SlopeFilter, prime_factor_length
from su_py.errors import DataError, warn
from su_py.traces import Traces, spill

# Each slab of frequencies is read from every block, so few long ones are quicker.
_BLOCK_BYTES = 1 << 22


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
    args = job.args
    job.block_bytes = _BLOCK_BYTES
    # dt=1 dx=1 is the usual way to give slopes in samples a trace, so it earns no warning.
    design = SlopeFilter(job.ns, args.dt or job.dt, trace_spacing(job), args.slopes, args.amps, args.bias)
    if "amps" not in args.given:
        warn("without amps= the traces pass unchanged")
    with spill.temporary_file(args.tmpdir) as file, spill.fault_deferred(job.blocks()) as blocks:
        store = spill.SpectrumStore(file, len(design.freqs))

        def filter_slab(rows: slice) -> None:
            store.write_slab(rows, design.filter(store.read_slab(rows), rows))

        def restore(block: range) -> Traces:
            headers, spectra = store.read_block(block)
            return Traces(headers, design.traces(spectra))

        for headers, spectra in job.in_threads(lambda block: (block.headers, design.spectra(block.samples)), blocks):
            store.append(headers, spectra)
        job.report(f"dx={design.dx:g}; padded to {prime_factor_length(store.count)} traces of {design.nfft} samples")
        list(job.in_threads(filter_slab, store.slabs()))
        job.write(job.in_threads(restore, store.blocks))
    job.warn_of_mixed_components()


PROGRAM = Program(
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
        TMPDIR,
    ],
    works="stream",
    example="susynshot | supy sudipfilt dx=10 slopes=-0.001,-0.0005,0.0005,0.001 amps=0,1,1,0 >fan.su",
    reads="ns dt d1 d2",
    differences=[
        ("dx= beside a different d2=", "Takes dx=", "The same, with a warning"),
    ],
)
