"""Tables of results: CSV under comment lines that give the format's version, each choice and each doubt."""

from collections.abc import Mapping, Sequence

from su_py.arrays import Array


def results_text(notes: Sequence[str], columns: Mapping[str, Array], digits: Mapping[str, int]) -> str:
    """A column that `digits` does not name gets three decimals."""
    cells = ([name, *(f"{value:.{digits.get(name, 3)}f}" for value in values)] for name, values in columns.items())
    return "".join(f"# {note}\n" for note in notes) + "".join(",".join(row) + "\n" for row in zip(*cells, strict=True))
