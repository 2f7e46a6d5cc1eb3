from su_py import programs
from su_py.cli.job import Job
from su_py.cli.program import GROUPS, Program
from su_py.errors import ParameterError, suggestion


def listing() -> str:
    declared = [programs.load(name) for name in programs.names()]
    lines = []
    for group in GROUPS:
        lines += ["", group, *(f"  {each.name:<13} {each.summary}" for each in declared if each.group == group)]
    return "\n".join([*lines[1:], "", "NAME --help describes a program. supy NAME ... runs any of them.", ""])


def run(job: Job) -> None:
    # The launcher has already taken `supy NAME ...` to the program of that name.
    words = job.args.operands
    if words:
        raise ParameterError(f"no program is named {words[0]}{suggestion(words[0], programs.names())}")
    job.print(listing())


PROGRAM = Program(
    name="supy",
    group="Running",
    summary="list the programs by job, or run one by name",
    operands="[NAME ...]",
    works="nothing",
    computes=False,
    output="other",
    example="supy suwavelet type=ricker f=25 >ricker.su",
    run=run,
)
