import numpy as np

from su_py.cli import Job, Param, Program
from su_py.dsp.convolution import autocorrelogram
from su_py.traces import MAX_SAMPLES, Traces


def run(job: Job) -> None:
    args = job.args

    def correlate(block: Traces) -> Traces:
        result = block.with_samples(autocorrelogram(block.samples, args.ntout, args.sym, args.norm))
        dt = (block.headers["dt"] / 1e6 if args.dt is None else np.full(len(block), args.dt)).astype(np.float32)
        result.set(delrt=0, f1=0 - dt * np.float32(args.ntout / 2))
        return result

    job.map_traces(correlate)


PROGRAM = Program(
    summary="autocorrelate each trace",
    details="""
        Shows the length of the wavelet and the period of reverberations, from which to choose supef's lags. As in
        SU, delrt becomes 0 and f1 becomes -ntout dt / 2, whatever sym= is.
    """,
    params=[
        Param("ntout", int, "samples to write; odd, for a symmetric result", 101, low=1, high=MAX_SAMPLES),
        Param("norm", int, "unless 0, scale lag zero to 1", 1),
        Param("sym", int, "unless 0, put lag zero in the middle and not first", 1),
    ],
    example="susyntrace | supy suacor ntout=201 >autocorrelations.su",
    reads="ns dt",
    writes="ns delrt f1",
)
