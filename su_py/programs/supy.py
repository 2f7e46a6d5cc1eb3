import shutil
from pathlib import Path

from su_py import programs
from su_py.cli import Job, Program, completion, links, man
from su_py.cli.program import GROUPS
from su_py.errors import ParameterError, suggestion

_VERBS = ("link", "unlink", "completion", "man")


def listing() -> str:
    declared = [programs.load(name) for name in programs.names()]
    lines = []
    for group in GROUPS:
        lines += ["", group, *(f"  {each.name:<13} {each.summary}" for each in declared if each.group == group)]
    lines += ["", "NAME --help describes a program. supy NAME ... runs any of them."]
    return "\n".join([*lines[1:], "supy link lets SU's namesakes be called by their own names.", ""])


def print_completion(job: Job, words: list[str]) -> None:
    if len(words) != 1 or words[0] not in completion.SHELLS:
        raise ParameterError(f"completion takes the name of a shell: {' or '.join(completion.SHELLS)}")
    linked = [name for name in programs.namesakes() if links.is_ours(Path(shutil.which(name) or name))]
    job.print(completion.script(words[0], [programs.load(name) for name in programs.names()], _VERBS, linked))


def write_man_pages(folder: Path) -> str:
    (folder / "man1").mkdir(parents=True, exist_ok=True)
    for program in map(programs.load, programs.names()):
        (folder / "man1" / f"{man.page_name(program)}.1").write_text(man.man_page(program))
    return f"The man pages are in {folder}; a namesake's is called supy-NAME\n"


def run(job: Job) -> None:
    # The launcher has already taken `supy NAME ...` to the program of that name.
    words = job.args.operands
    if not words:
        job.print(listing())
        return
    verb, *rest = words
    if verb not in _VERBS:
        raise ParameterError(f"no program is named {verb}{suggestion(verb, [*programs.names(), *_VERBS])}")
    if verb == "completion":
        print_completion(job, rest)
        return
    if len(rest) > 1 or any(not folder or folder.startswith("-") for folder in rest):
        raise ParameterError(f"{verb} takes one folder, or none for the folder that supy is in")
    folder = Path(rest[0]).absolute() if rest else links.launcher().parent
    if verb == "man":
        job.print(write_man_pages(folder if rest else folder.parent / "share" / "man"))
    else:
        job.print((links.link if verb == "link" else links.unlink)(folder, programs.namesakes()))


PROGRAM = Program(
    group="Running",
    summary="list the programs by job, run one by name, or link SU's namesakes",
    details="""
        SU's namesakes are not installed under their own names, so that installing never changes what a script runs.
        supy link adds a symbolic link for each one that is not already on PATH, in DIR or else beside supy, and says
        which it added and which it left alone. It mends links that an earlier installation left, and overwrites
        nothing else. supy unlink removes those links again.

        supy completion bash, or zsh, prints a script that completes programs, keys and values; have your shell's
        start-up file source it. supy man writes the man pages, in DIR or else where man finds them from PATH.
    """,
    operands="[NAME ... | link [DIR] | unlink [DIR] | completion SHELL | man [DIR]]",
    works="nothing",
    computes=False,
    output="other",
    example="supy suwavelet type=ricker f=25 >ricker.su",
)
