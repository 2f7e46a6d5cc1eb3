from su_py.cli import Job, Program
from su_py.dsp.filters import Filter, Filtering


def run(job: Job) -> None:
    job.use_long_blocks()
    options = job.options(Filtering)
    design = Filter(job.ns, job.dt, options)
    for band in design.bands:
        job.report(f"{options.type} corners: " + " ".join(f"{corner:g}" for corner in band) + " Hz")
    job.map_traces(lambda block: design(block.samples))


PROGRAM = Program(
    group="Whitening",
    summary="zero-phase low-pass, high-pass, band-pass, band-stop and notch filters",
    details="""
        For type=band or stop, f= gives the two ends of the plateau, or all four corners. For low or high it gives
        the plateau's end, or both corners of the flank. For notch it lists the frequencies to remove.
        shape=ideal cuts at the middle of each flank, and rings. A notch first subtracts the steady sinusoid that fits
        best, so that hum is removed right up to the ends of even a short record.
    """,
    params=[Filtering],
    example="susyntrace | subandpass type=notch f=50 harmonics=3 | subandpass f=8,12,60,80 >clean.su",
    reads="ns dt d1",
)
