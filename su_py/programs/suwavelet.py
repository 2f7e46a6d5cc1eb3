from su_py.cli import NEW_DT, Job, Program
from su_py.dsp.wavelets import Source, wavelet
from su_py.traces import Traces


def run(job: Job) -> None:
    samples, origin = wavelet(job.args.dt, job.options(Source))
    job.write(Traces.from_samples(samples, job.args.dt, -origin * job.args.dt))


PROGRAM = Program(
    group="Synthetics",
    summary="make a wavelet, as one trace",
    details="""
        A zero-phase wavelet peaks at 1 at time zero, so its delrt is negative. The other phases keep its amplitude
        spectrum: a minimum-phase wavelet starts at time zero, and a maximum-phase one ends there. gabor is
        exp(-2 f^2 t^2) cos(2 pi f t), gaussian is exp(-(pi f t)^2), and a sweep is linear and starts at time zero.
    """,
    params=[Source, NEW_DT],
    works="nothing",
    example="suwavelet type=ormsby f=5,10,60,80 phase=minimum >wavelet.su",
    writes="tracl tracr trid ns dt d1 delrt f1",
)
