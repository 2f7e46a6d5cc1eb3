"""What a namesake lets pass because SU does: words that are not its own, and loosely written values."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence

from su_py.cli.params import ASSIGNMENT, refuse_spaced_lists
from su_py.errors import listed, warn
from su_py.options import NUMBER, Param

# Common in scripts, as keys of SU programs that have no namesake here.
_OTHER_KEYS = ("n3", "d3", "f3", "nx", "nz", "dz", "fx", "fz", "ft", "nxs", "nxm", "nxo", "fpeak", "hist")
_LONG_KEY = 6  # from which two slips of the finger still make a typo


def as_su_reads(
    words: Sequence[str],
    params: Sequence[Param],
    takes_operands: bool,
    passed_over: Collection[str],
    other_keys: Callable[[], Collection[str]],
    drops_blanks: bool,
) -> list[str]:
    """The words for the strict parser, which will refuse the typos that are left in.

    `passed_over` holds keys, and whole words, that SU knows and that change nothing here. `drops_blanks` is for
    programs whose numbers cannot suffer from a value that an unset shell variable has left out.
    """
    by_name = {name: param for param in params for name in (param.name, *param.aliases)}
    refuse_spaced_lists(words, by_name, takes_operands)
    kept, strangers = list[str](), list[str]()
    for word in words:
        name, _, text = word.partition("=")
        if name in passed_over or word in passed_over:
            continue
        if not ASSIGNMENT.match(word):
            (kept if takes_operands else strangers).append(word)
        elif name in by_name and drops_blanks and not text and by_name[name].default != "":
            warn(f"{name}= has no value, so it is left out")
        elif name in by_name:
            kept.append(f"{name}={_loosened(by_name[name], text)}")
        else:
            is_typo = _is_near_miss(name, by_name) and name not in _OTHER_KEYS and name not in other_keys()
            (kept if is_typo else strangers).append(word)
    if strangers:
        verb = "is not a parameter" if len(strangers) == 1 else "are not parameters"
        warn(f"{listed(map(repr, strangers))} {verb} of this program, and as in SU, without effect")
    return kept


def _loosened(param: Param, text: str) -> str:
    if param.count or not NUMBER.fullmatch(text):
        return text
    if param.kind is bool:
        return str(int(float(text) != 0))
    if param.kind is int and re.fullmatch(r"-?\d+\.\d*[1-9]\d*", text):
        warn(f"{param.name}={text} takes a whole number; as in SU, the fraction is dropped")
        return text.partition(".")[0]
    return text


def _is_near_miss(name: str, own: Mapping[str, Param]) -> bool:
    """A key of one or two letters is a slip away from too many others, so only a doubled letter or a capital counts."""
    name = name.lower()
    if len(name) <= 2:
        return name in own or (len(set(name)) == 1 and name[0] in own)
    return any(_slips(name, key.lower()) <= 1 + (len(key) >= _LONG_KEY) for key in own)


def _slips(typed: str, meant: str) -> int:
    """Letters added, dropped, changed or swapped with a neighbour."""
    rows = [list(range(len(meant) + 1))]
    for i, letter in enumerate(typed):
        row = [i + 1]
        for j, other in enumerate(meant):
            swapped = [rows[-2][j - 1] + 1] if i and j and (letter, typed[i - 1]) == (meant[j - 1], other) else []
            row.append(min(row[j] + 1, rows[-1][j + 1] + 1, rows[-1][j] + (letter != other), *swapped))
        rows.append(row)
    return rows[-1][-1]
