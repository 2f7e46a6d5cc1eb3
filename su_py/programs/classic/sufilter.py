from su_py.cli import ANY_COUNT, Job, Param, Program
from su_py.dsp.classic_fourier import PolygonFilter
from su_py.options import show


def run(job: Job) -> None:
    job.use_long_blocks()
    design = PolygonFilter(job.ns, job.dt, job.args.f, job.args.amps)
    job.report(f"f={show(design.corners)} amps={show(design.gains)}")
    job.map_traces(lambda block: design(block.samples))


PROGRAM = Program(
    summary="zero-phase filter with sine-squared ramps between given points",
    details="""
        The gain is amps= at the frequencies f=, and constant beyond the first and last. So f=10,20,40,50 passes a
        band, and with amps=1,0,0,1 rejects it; f=40,50 amps=1,0 is a low-pass. As in SU, the points go to the nearest
        bins of a barely padded FFT, so a trace's end can wrap to its start, and events ring into a muted zone.
        subandpass has exact corners, does not wrap, and keeps mutes zero.
    """,
    params=[
        Param("f", float, "rising frequencies", None, "Hz", low=0, count=ANY_COUNT, unset="10, 15, 45, 50% of Nyquist"),
        Param("amps", float, "the gain at each frequency", low=0, count=ANY_COUNT, unset="0,1,...,1,0"),
    ],
    example="susyntrace snr=5 | supy sufilter f=5,10,50,70 >band.su",
    reads="ns dt d1",
    differences=[
        ("A frequency past Nyquist", "Takes Nyquist", "The same, with a warning"),
    ],
)
