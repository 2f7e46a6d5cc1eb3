from su_py.cli import Job, OutputFile, Param, Program
from su_py.errors import DataError
from su_py.formats.float_text import floats_in
from su_py.traces.stream import write_all


def run(job: Job) -> None:
    job.refuse_terminal()
    count, n1 = 0, job.args.n1
    for values in floats_in(job.stdin):
        write_all(job.stdout, values)
        count += len(values)
        job.console.progress(job.stdin.position, job.stdin.size)
    if count % n1:
        raise DataError(f"the {count} numbers do not make whole rows of n1={n1}")
    job.tell_sizes(f"n2={count // n1}\n")


PROGRAM = Program(
    summary="turn numbers in text into bare floats",
    details="Reads numbers parted by blanks or line ends from stdin, and writes them in the machine's byte order.",
    params=[
        Param("n1", int, "numbers in a row", 2, low=1),
        Param("outpar", OutputFile, "a file for the count of rows, as n2=", "/dev/null"),
    ],
    works="nothing",
    computes=False,
    output="other",
    example="echo 0 1500 1 2200 | supy a2b n1=2 >pairs.bin",
)
