import numpy as np

from su_py.cli import Job, Program
from su_py.dsp.classic_fourier import bin_width, chosen_length, transform
from su_py.traces import Traces
from su_py.traces.header import AMPLITUDE_TRID


def run(job: Job) -> None:
    job.use_long_blocks()
    nfft = chosen_length(job.ns)
    step = bin_width(nfft, job.interval_or())

    def spectrum(block: Traces) -> Traces:
        result = block.with_samples(np.abs(transform(block.samples, nfft, -1)))
        result.samples[:, 0] /= 2
        result.set(trid=AMPLITUDE_TRID, dt=0, d1=step, f1=0)
        return result

    job.map_traces(spectrum)


PROGRAM = Program(
    summary="each trace's amplitude spectrum",
    details="From 0 Hz, where it is halved, to Nyquist. d1 is the step in hertz.",
    example="supy suplane | supy suspecfx >spectra.su",
    reads="ns dt d1",
    writes="ns trid dt d1 f1",
    differences=[("A trace whose interval is only in d1", "Takes 0.004 s", "Takes d1")],
)
