from pathlib import Path

from su_py import programs
from su_py.cli import Job, Program, links
from su_py.cli.program import GROUPS
from su_py.errors import ParameterError, suggestion


def listing() -> str:
    declared = [programs.load(name) for name in programs.names()]
    lines = []
    for group in GROUPS:
        lines += ["", group, *(f"  {each.name:<13} {each.summary}" for each in declared if each.group == group)]
    lines += ["", "NAME --help describes a program. supy NAME ... runs any of them."]
    return "\n".join([*lines[1:], "supy link lets SU's namesakes be called by their own names.", ""])


def run(job: Job) -> None:
    # The launcher has already taken `supy NAME ...` to the program of that name.
    words = job.args.operands
    if not words:
        job.print(listing())
        return
    verbs = {"link": links.link, "unlink": links.unlink}
    verb, *folders = words
    if verb not in verbs:
        raise ParameterError(f"no program is named {verb}{suggestion(verb, [*programs.names(), *verbs])}")
    if len(folders) > 1 or any(not folder or folder.startswith("-") for folder in folders):
        raise ParameterError(f"{verb} takes one folder, or none for the folder that supy is in")
    job.print(verbs[verb](Path(folders[0]).absolute() if folders else links.launcher().parent, programs.namesakes()))


PROGRAM = Program(
    group="Running",
    summary="list the programs by job, run one by name, or link SU's namesakes",
    details="""
        SU's namesakes are not installed under their own names, so that installing never changes what a script runs.
        supy link adds a symbolic link for each one that is not already on PATH, in DIR or else beside supy, and says
        which it added and which it left alone. It mends links that an earlier installation left, and overwrites
        nothing else. supy unlink removes those links again.
    """,
    operands="[NAME ... | link [DIR] | unlink [DIR]]",
    works="nothing",
    computes=False,
    output="other",
    example="supy suwavelet type=ricker f=25 >ricker.su",
)
