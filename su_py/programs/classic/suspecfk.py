import numpy as np

from su_py.cli import MAXGATHER, Job, Param, Program
from su_py.dsp.classic_fourier import bin_width, prime_factor_length, transform
from su_py.traces import HEADER, Traces
from su_py.traces.header import FK_TRID
from su_py.traces.stream import block_traces

_COLUMNS = 16  # frequencies at a time, which bounds the copies


def run(job: Job) -> None:
    dt, nfft = job.interval_or(), 2 * prime_factor_length((job.ns + 1) // 2)
    dx = job.args.dx or float(job.first_trace.headers["d2"][0]) or 1.0
    parts = list(job.in_threads(lambda block: transform(block.samples, nfft), job.bounded_blocks()))
    nk = prime_factor_length(count := sum(map(len, parts)))
    centring = (nk**0.5 * (-1.0) ** np.arange(count)).astype(np.float32)
    sizes = np.empty((nk, nfft // 2 + 1), np.float32)

    def across(first: int) -> None:
        rows = np.zeros((min(_COLUMNS, sizes.shape[1] - first), nk), np.complex64)
        rows[:, :count] = np.concatenate([part[:, first : first + _COLUMNS] for part in parts]).T * centring
        sizes[:, first : first + _COLUMNS] = np.abs(np.fft.fft(rows, norm="ortho")).T

    list(job.in_threads(across, range(0, sizes.shape[1], _COLUMNS)))
    result = Traces(np.zeros(nk, HEADER), sizes)
    result.set(tracl=1 + np.arange(nk), trid=FK_TRID, d1=bin_width(nfft, dt), d2=bin_width(nk, dx), f2=-0.5 / dx)
    step = block_traces(sizes[0].nbytes)
    job.write(result[first : first + step] for first in range(0, nk, step))


PROGRAM = Program(
    summary="the f-k amplitude spectrum of all the input",
    details="""
        A trace for each wavenumber, from minus Nyquist, in cycles a unit of dx. An event that comes later on later
        traces lies at positive wavenumbers. The whole input is held in memory.
    """,
    params=[
        Param("dx", float, "the trace spacing", above=0, unset="d2, else 1"),
        MAXGATHER.but(meaning="the most input to hold in memory", default=1024.0),
    ],
    works="stream",
    passed_over="tmpdir",
    example="supy suplane | supy suspecfk dx=10 >fk.su",
    reads="ns dt d1 d2",
    writes="tracl trid ns d1 d2 f2; the rest are zero",
    differences=[("A trace whose interval is only in d1", "Takes 0.004 s", "Takes d1")],
)
