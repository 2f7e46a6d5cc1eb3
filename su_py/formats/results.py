"""Tables of results: CSV under comment lines that give the format's version, each choice and each doubt."""

import re
from collections.abc import Mapping, Sequence

from su_py.arrays import Array
from su_py.errors import DataError
from su_py.formats.text import Rows, Text


def results_text(notes: Sequence[str], columns: Mapping[str, Array], digits: Mapping[str, int]) -> str:
    """A column that `digits` does not name gets three decimals."""
    cells = ([name, *(f"{value:.{digits.get(name, 3)}f}" for value in values)] for name, values in columns.items())
    return "".join(f"# {note}\n" for note in notes) + "".join(",".join(row) + "\n" for row in zip(*cells, strict=True))


def require_version(text: Text, title: str, known: int) -> None:
    """`title` is a pattern for the words before the version. A table that states none is taken as it comes."""
    stated = re.search(title + r"\W+version\W+(\d{1,9})", " ".join(line for _, line in Rows(text).peek(3)))
    if stated and int(stated[1]) > known:
        raise DataError(f"{text.path} is a table of version {stated[1]}, and this su_py reads up to {known}; update it")
