import numpy as np

from su_py.cli import Job, Param, Program
from su_py.dsp.classic_fourier import bin_width, chosen_length, transform
from su_py.traces import Traces
from su_py.traces.header import COMPLEX_TRID


def run(job: Job) -> None:
    job.use_long_blocks()
    nfft = chosen_length(job.ns)
    step = bin_width(nfft, job.interval_or())

    def spectrum(block: Traces) -> Traces:
        result = block.with_samples(transform(block.samples, nfft, job.args.sign).view(np.float32))
        result.set(trid=COMPLEX_TRID, d1=step, f1=0)
        return result

    job.map_traces(spectrum)


PROGRAM = Program(
    summary="each trace's Fourier transform",
    details="Real and imaginary parts in turn, from 0 Hz to Nyquist, for suamp. d1 is the step in hertz.",
    params=[Param("sign", int, "the sign in the exponent", 1, choices=(1, -1))],
    example="supy suplane | supy sufft | supy suamp mode=phase >phases.su",
    reads="ns dt d1",
    writes="ns trid d1 f1",
    differences=[("A trace whose interval is only in d1", "Takes 0.004 s", "Takes d1")],
)
