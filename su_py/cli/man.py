"""A program's declaration as a man page."""

from su_py import __version__
from su_py.cli.help import header_words, paragraphs, setting, usage
from su_py.cli.program import NAMESAKES, Program


def page_name(program: Program) -> str:
    """A namesake's page must not hide SU's own."""
    return f"supy-{program.name}" if program.group == NAMESAKES else program.name


def _escaped(text: str) -> str:
    text = text.replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq")
    text = "".join(letter if letter.isascii() else rf"\[u{ord(letter):04X}]" for letter in text)
    return "\n".join(r"\&" * line.startswith(".") + line for line in text.split("\n"))


def man_page(program: Program) -> str:
    lines = [f'.TH {page_name(program).upper()} 1 "" "su_py {__version__}" "{program.group}"', ".nh", ".ad l"]
    lines += [".SH NAME", _escaped(f"{page_name(program)} - {program.summary}")]
    lines += [".SH SYNOPSIS", _escaped("supy " * (program.group == NAMESAKES) + usage(program)), ".SH DESCRIPTION"]
    lines += ["\n.PP\n".join(map(_escaped, [*paragraphs(program), header_words(program)])), ".SH PARAMETERS"]
    for param in program.all_params():
        lines += [".TP", rf"\fB{_escaped(setting(param))}\fR", _escaped(param.describe())]
    lines += [".SH DIFFERENCES FROM SU"] * bool(program.differences)
    for case, theirs, ours in program.differences:
        lines += [".TP", _escaped(case), _escaped(f"SU: {theirs}. Here: {ours}.")]
    lines += [".SH EXAMPLE", ".nf", _escaped(program.example), ".fi", ".SH EXIT STATUS"]
    lines += [
        "0 when done, 1 for bad data or failed input or output, and 2 for bad arguments.",
        ".SH SEE ALSO",
        "supy(1)",
    ]
    return "\n".join(lines) + "\n"
