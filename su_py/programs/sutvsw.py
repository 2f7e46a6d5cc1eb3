from su_py.cli import Job, Program
from su_py.dsp.spectrum import BAND_TRACES
from su_py.methods.whitening import Whitener, Whitening


def run(job: Job) -> None:
    job.use_processes()
    options, band = job.options(Whitening), job.band()
    whitener = Whitener(job.ns, job.dt, band, options)
    job.report(
        f"f={band[0]:g},{band[1]:g} nfilt={whitener.nfilt} shape={options.shape} gain={options.gain} "
        f"window={whitener.window:g} level={options.level}"
    )
    for number, corners in enumerate(whitener.corners, 1):
        job.report(f"filter {number}: " + " ".join(f"{max(corner, 0):g}" for corner in corners) + " Hz")
    job.map_traces(lambda block: whitener(block.samples, block.start_times))


PROGRAM = Program(
    group="Whitening",
    summary="time-variant spectral whitening",
    details=f"""
        Splits each trace with a bank of zero-phase filters, divides each band by its own local amplitude, and adds
        the bands. Phase is untouched and nothing outside the band is boosted. gain=time is the same for every
        band, so it cannot whiten.

        Without f=, the band is chosen from the first {BAND_TRACES} traces. level=flat leaves an rms near 1
        throughout, level=rms keeps each trace's rms, and level=input keeps its broadband amplitude through time.
    """,
    params=[Whitening],
    example="susyntrace q=80 | sutvsw f=10,80 >white.su",
    reads="ns dt d1 delrt f1",
)
