from su_py.cli import ANY_COUNT, Job, Param, Program
from su_py.dsp.polygon import PolygonFilter
from su_py.errors import ParameterError

_DEFAULT_OF_NYQUIST = (0.10, 0.15, 0.45, 0.50)


def run(job: Job) -> None:
    job.use_long_blocks()
    corners = job.args.f or [share * 0.5 / job.dt for share in _DEFAULT_OF_NYQUIST]
    gains = job.args.amps or [float(0 < place < len(corners) - 1) for place in range(len(corners))]
    if len(gains) != len(corners):
        raise ParameterError(f"amps= has {len(gains)} values for {len(corners)} frequencies; give one for each")
    if not any(gains):
        raise ParameterError("the filter passes nothing; give amps= with a value above 0, or four frequencies in f=")
    design = PolygonFilter(job.ns, job.dt, corners, gains)
    job.report(f"f={','.join(f'{each:g}' for each in corners)} amps={','.join(f'{each:g}' for each in gains)}")
    job.map_traces(lambda block: design(block.samples))


PROGRAM = Program(
    summary="zero-phase filter with sine-squared ramps between given points",
    details="""
        The gain is amps= at the frequencies f=, and constant beyond the first and last. So f=10,20,40,50 passes a
        band, and with amps=1,0,0,1 rejects it; f=40,50 amps=1,0 is a low-pass. As in SU, events ring into a muted
        zone; subandpass keeps mutes zero.
    """,
    params=[
        Param("f", float, "rising frequencies", None, "Hz", low=0, count=ANY_COUNT, unset="10, 15, 45, 50% of Nyquist"),
        Param("amps", float, "the gain at each frequency", low=0, count=ANY_COUNT, unset="0,1,...,1,0"),
    ],
    example="susyntrace snr=5 | supy sufilter f=5,10,50,70 >band.su",
    reads="ns dt d1",
)
