from su_py.cli import Job, Param, Program
from su_py.dsp.fourier import padded
from su_py.traces import MAX_SAMPLES, Traces


def run(job: Job) -> None:
    ns = job.args.ns or job.ns
    if not job.args.ns:
        job.refuse_if_split("it takes the length from the first trace", "give ns=")
    job.output_order = job.reader.order
    for block in job.reader.blocks(may_change=True):
        job.write(Traces(block.headers, padded(block.samples, ns), block.first))
        job.console.progress(job.stdin.position, job.stdin.size)


PROGRAM = Program(
    summary="cut or pad traces of any lengths to one",
    params=[Param("ns", int, "samples in a trace", low=1, high=MAX_SAMPLES, unset="the first trace's")],
    computes=False,
    example="(supy suplane nt=64; supy suplane nt=80) | supy suvlength ns=100 >even.su",
    reads="ns",
    writes="ns",
)
