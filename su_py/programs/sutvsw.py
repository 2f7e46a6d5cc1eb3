from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.cli.program import Program
from su_py.dsp.filters import FLANK
from su_py.dsp.spectrum import BAND_TRACES
from su_py.methods import whitening
from su_py.programs.options import ALPHA, BETA, GAIN, KEEP_MUTE, band_from, check_gain


def run(job: Job) -> None:
    args = job.args
    check_gain(job)
    band = band_from(job)
    options = {name: getattr(args, name) for name in "nfilt shape flank gain window alpha beta level".split()}
    whitener = whitening.Whitener(job.ns, job.dt, f=band, **options)
    job.report(
        f"f={band[0]:g},{band[1]:g} nfilt={whitener.nfilt} shape={args.shape} gain={args.gain} "
        f"window={whitener.window:g} level={args.level}"
    )
    for number, corners in enumerate(whitener.corners, 1):
        job.report(f"filter {number}: " + " ".join(f"{max(corner, 0):g}" for corner in corners) + " Hz")
    job.map_traces(lambda block: whitener(block.samples, block.start_times, args.keepmute))


PROGRAM = Program(
    name="sutvsw",
    group="Whitening",
    summary="time-variant spectral whitening",
    details=f"""
        Splits each trace with a bank of zero-phase filters, divides each band by its own local amplitude, and adds
        the bands. Phase is untouched and nothing outside the band is boosted. gain=time is the same for every
        band, so it cannot whiten.

        Without f=, the band is chosen from the first {BAND_TRACES} traces. level=flat leaves an rms near 1
        throughout, level=rms keeps each trace's rms, and level=input keeps its broadband amplitude through time.
    """,
    params=[
        Param("f", float, "the band to whiten: lo,hi", unit="Hz", count=2, low=0, unset="from the data"),
        Param("nfilt", int, "number of filters", low=1, high=whitening.MOST_FILTERS, unset="from the band"),
        Param("shape", str, "shape of the filters", "gauss", choices=whitening.SHAPES),
        Param("flank", float, "each flank's share of a filter's width", FLANK, above=0, high=0.5),
        GAIN,
        Param("window", float, "length over which amplitude is measured", unit="s", above=0, unset="from the band"),
        ALPHA,
        BETA,
        Param("level", str, "the output's amplitude", "flat", choices=whitening.LEVELS),
        KEEP_MUTE,
    ],
    works="trace",
    example="susyntrace q=80 | sutvsw f=10,80 >white.su",
    reads="ns dt d1 delrt f1",
    run=run,
)
