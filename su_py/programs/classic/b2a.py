from su_py.cli import Job, OutputFile, Param, Program
from su_py.formats.float_text import as_lines
from su_py.formats.floats import bare_traces

_SPELLINGS = ("%15.10e", "%15.20f")


def run(job: Job) -> None:
    count = 0
    for rows in bare_traces(job.stdin, job.args.n1, name="n1") if job.stdin.peek(1) else ():
        job.print(as_lines(rows, _SPELLINGS[job.args.format]))
        count += len(rows)
    job.tell_sizes(f"n={count}\n")


PROGRAM = Program(
    summary="turn bare floats into text",
    details="Reads 32-bit floats in the machine's byte order from stdin.",
    params=[
        Param("n1", int, "numbers in a line", 2, low=1, high=1 << 24),
        Param("format", int, "0 for powers of ten, 1 for twenty decimals", 0, choices=(0, 1)),
        Param("outpar", OutputFile, "a file for the count of lines, as n=", unset="any terminal"),
    ],
    works="nothing",
    computes=False,
    output="other",
    example="echo 0 1500 1 2200 | supy a2b | supy b2a outpar=/dev/null",
)
