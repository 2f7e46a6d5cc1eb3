"""A program's declaration as `--help` text and as its entry in the reference page."""

import textwrap
from typing import Any

from su_py.cli.params import Param
from su_py.cli.program import COMMON, Program

_WIDTH = 100


def show(value: Any) -> str:
    """A value as it would be typed."""
    if isinstance(value, (list, tuple)):
        return ",".join(show(item) for item in value)
    if isinstance(value, bool):
        return str(int(value))
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def usage(program: Program) -> str:
    words = [program.name, program.operands, "[key=value ...]"]
    words.append("<in.su" if program.works != "nothing" and "FILE" not in program.operands else "")
    words.append(">out.su" if program.output == "traces" else "")
    return " ".join(word for word in words if word)


def _setting(param: Param) -> str:
    return f"{param.name}={'' if param.default is None else show(param.default)}"


def _meaning(param: Param) -> str:
    notes = [param.unit, " | ".join(map(str, param.choices)), param.limits()]
    notes.append("required" if param.required else param.unset and f"default: {param.unset}")
    notes += [f"also {alias}=" for alias in param.aliases]
    brackets = "; ".join(note for note in notes if note)
    return f"{param.meaning} ({brackets})" if brackets else param.meaning


def _paragraphs(program: Program) -> list[str]:
    paragraphs = [" ".join(text.split()) for text in program.details.split("\n\n") if text.strip()]
    if program.refused:
        paragraphs.append(
            "Not supported: " + "; ".join(f"{key}= ({why})" for key, why in program.refused.items()) + "."
        )
    return paragraphs


def _header_words(program: Program) -> str:
    return f"Header words read: {program.reads or 'none'}. Written: {program.writes or 'none'}."


def help_text(program: Program) -> str:
    params = program.all_params()
    column = min(max(len(_setting(param)) for param in params), 22) + 4
    parts = [f"{program.name} - {program.summary}", f"  {usage(program)}"]
    parts += [textwrap.fill(text, _WIDTH) for text in _paragraphs(program)]
    for title, common in (("Parameters", False), ("Common parameters", True)):
        rows = [
            textwrap.fill(
                _meaning(param),
                _WIDTH,
                initial_indent=f"  {_setting(param)}  ".ljust(column),
                subsequent_indent=" " * column,
            )
            for param in params
            if (param in COMMON) == common
        ]
        if rows:
            parts.append("\n".join([f"{title}:", *rows]))
    parts.append("Example:\n" + textwrap.indent(program.example, "  "))
    parts.append(textwrap.fill(_header_words(program), _WIDTH))
    return "\n\n".join(parts) + "\n"


def _markdown(text: str) -> str:
    for mark in "\\|*<_":
        text = text.replace(mark, "\\" + mark)
    return text


def parameter_table(params: list[Param]) -> str:
    rows = [f"| `{_setting(param)}` | {_markdown(_meaning(param))} |" for param in params]
    return "\n".join(["| Parameter | Meaning |", "|---|---|", *rows])


def reference_entry(program: Program) -> str:
    own = [param for param in program.all_params() if param not in COMMON]
    common = " ".join(f"`{param.name}=`" for param in program.all_params() if param in COMMON)
    parts = [f"### {program.name}", _markdown(program.summary[0].upper() + program.summary[1:]) + "."]
    parts += [f"    {usage(program)}", *map(_markdown, _paragraphs(program))]
    parts += [parameter_table(own)] if own else []
    parts += [f"Common parameters: {common}. {_header_words(program)}", f"```sh\n{program.example}\n```"]
    return "\n\n".join(parts)
