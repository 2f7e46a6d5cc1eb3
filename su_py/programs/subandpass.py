from su_py.cli.job import Job
from su_py.cli.params import ANY_COUNT, Param
from su_py.cli.program import Program
from su_py.dsp import filters
from su_py.programs.options import KEEP_MUTE, refuse_unused


def run(job: Job) -> None:
    job.use_long_blocks()
    args = job.args
    if args.type != "notch":
        refuse_unused(job, ("harmonics",), f"with type={args.type}")
        if len(args.f) == (2 if args.type in ("low", "high") else 4):
            refuse_unused(job, ("width",), "when f= gives every corner")
    design = filters.Filter(job.ns, job.dt, args.f, args.type, args.shape, args.width, args.harmonics)
    for band in design.bands:
        job.report(f"{args.type} corners: " + " ".join(f"{corner:g}" for corner in band) + " Hz")
    job.map_traces(lambda block: design(block.samples, args.keepmute))


PROGRAM = Program(
    name="subandpass",
    group="Whitening",
    summary="zero-phase low-pass, high-pass, band-pass, band-stop and notch filters",
    details="""
        For type=band or stop, f= gives the two ends of the plateau, or all four corners. For low or high it gives
        the plateau's end, or both corners of the flank. For notch it lists the frequencies to remove.
        shape=ideal cuts at the middle of each flank, and rings. A notch first subtracts the steady sinusoid that fits
        best, so that hum is removed right up to the ends of even a short record.
    """,
    params=[
        Param("f", float, "frequencies", unit="Hz", count=ANY_COUNT, low=0, required=True),
        Param("type", str, "kind of filter", "band", choices=filters.KINDS),
        Param("shape", str, "shape of the flanks", "smooth", choices=filters.SHAPES),
        Param(
            "width",
            float,
            "width of a flank, or of a notch at half height",
            unit="Hz",
            above=0,
            unset="a third of the flank's frequency; 2 for a notch",
        ),
        Param("harmonics", int, "multiples of each notch frequency to remove; 0 for all", 1, low=0),
        KEEP_MUTE,
    ],
    works="trace",
    example="susyntrace | subandpass type=notch f=50 harmonics=3 | subandpass f=8,12,60,80 >clean.su",
    reads="ns dt d1",
    run=run,
)
