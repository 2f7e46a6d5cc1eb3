"""A program's declaration as `--help` text."""

import textwrap

from su_py.cli.program import COMMON, Program
from su_py.options import Param, show

_WIDTH = 100


def usage(program: Program) -> str:
    words = [program.name, program.operands, "[key=value ...]"]
    words.append("<in.su" if program.works != "nothing" and "FILE" not in program.operands else "")
    words.append(">out.su" if program.output == "traces" else "")
    return " ".join(word for word in words if word)


def setting(param: Param) -> str:
    return f"{param.name}={'' if param.default is None else show(param.default)}"


def paragraphs(program: Program) -> list[str]:
    texts = [" ".join(text.split()) for text in program.details.split("\n\n") if text.strip()]
    if program.refused:
        texts.append("Not supported: " + "; ".join(f"{key}= ({why})" for key, why in program.refused.items()) + ".")
    if program.passed_over:
        words = (word if "=" in word else f"{word}=" for word in program.passed_over.split())
        texts.append(f"Accepted, and without effect: {' '.join(words)}.")
    return texts


def header_words(program: Program) -> str:
    return f"Header words read: {program.reads or 'none'}. Written: {program.writes or 'none'}."


def help_text(program: Program) -> str:
    params = program.all_params()
    column = min(max(len(setting(param)) for param in params), 22) + 4
    parts = [f"{program.name} - {program.summary}", f"  {usage(program)}"]
    parts += [textwrap.fill(text, _WIDTH) for text in paragraphs(program)]
    for title, common in (("Parameters", False), ("Common parameters", True)):
        rows = [
            textwrap.fill(
                param.describe(),
                _WIDTH,
                initial_indent=f"  {setting(param)}  ".ljust(column),
                subsequent_indent=" " * column,
            )
            for param in params
            if (param in COMMON) == common
        ]
        if rows:
            parts.append("\n".join([f"{title}:", *rows]))
    parts.append("Example:\n" + textwrap.indent(program.example, "  "))
    parts.append(textwrap.fill(header_words(program), _WIDTH))
    return "\n\n".join(parts) + "\n"
