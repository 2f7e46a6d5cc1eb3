"""The picks of a whole stream, kept with the header words that name their traces, and written as a table."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array
from su_py.errors import ParameterError, warn
from su_py.files import write_text
from su_py.formats.picks import HEIGHTS, is_sgt, picks_text
from su_py.formats.sgt import sgt_text
from su_py.methods.picking import Picks
from su_py.surveys.channels import main_component
from su_py.surveys.first_breaks import word
from su_py.surveys.heights import surface_heights
from su_py.surveys.well import in_well
from su_py.traces import Traces, pick_marks
from su_py.traces.block import places

_WORDS = ("tracl", "fldr", "tracf", "sx", "sy", "gx", "gy", "depth", "selev", "sdepth")
Columns = dict[str, Array]


def pick_columns(gather: Traces, picks: Picks) -> Columns:
    """The gather's headers say which picks are manual, and how its trigger was corrected."""
    well = np.full(len(gather), in_well(gather.headers))
    main = np.isin(places(gather), places(main_component(gather)))
    found = {"time": picks.times, "snr": picks.snr, "error": picks.errors, "well": well, "main": main}
    marks = {"trigger": pick_marks.triggers(gather), "manual": pick_marks.is_manual(gather).astype(int)}
    return {key: word(gather, key) for key in _WORDS} | found | marks


def write_picks(path: str, gathers: Sequence[Columns]) -> None:
    columns = {name: np.concatenate([gather[name] for gather in gathers]) for name in gathers[0]}
    write_text(path, _sgt(columns) if is_sgt(path) else _table(columns))


def _marks_used(columns: Columns) -> Columns:
    return {name: columns[name] for name in ("trigger", "manual") if columns[name].any()}


def _table(columns: Columns) -> str:
    keys = ["fldr", "tracf"]
    for pair in (("sx", "gx"), ("sy", "gy")):
        keys += pair if any(columns[key].any() for key in pair) else ()
    keys += ["depth"] * bool(columns["well"].any())

    def repeated() -> bool:
        return len(np.unique(np.column_stack([columns[key] for key in keys]), axis=0)) < len(columns["time"])

    if repeated():
        keys.insert(0, "tracl")
    if repeated():
        warn(f"some traces have the same {', '.join(keys)}, so picks= cannot take the table back; number them in tracl")
    note = "times and errors in seconds and snr in dB. Edit or blank a time and give this file as picks="
    columns["gelev"] = 0 - columns["depth"]
    heights = [name for name in HEIGHTS if columns[name].any() and not columns["well"].any()]
    names = *keys, "time", "snr", *heights, *_marks_used(columns), "error"
    return picks_text({name: columns[name] for name in names}, note)


def _sgt(columns: Columns) -> str:
    known = np.isfinite(columns["time"])
    # The format has one time for a pair of points. A pick that a person removed stays, so that it is not made again.
    picked = (known | (columns["manual"] > 0)) & columns["main"]
    values = {"t": np.nan_to_num(columns["time"])}
    if (stated := np.isfinite(columns["error"])).any():
        values["err"] = np.where(stated, columns["error"], np.median(columns["error"][stated]))
    values |= _marks_used(columns) | ({"valid": known.astype(int)} if (picked & ~known).any() else {})
    sources = np.column_stack([columns["sx"], columns["sy"], columns["selev"]])
    receivers = np.column_stack([columns["gx"], columns["gy"], -columns["depth"]])
    if not columns["well"].any():
        sources[:, 2], receivers[:, 2] = surface_heights(sources, receivers)
    sources[:, 2] -= columns["sdepth"]
    if np.array_equal(sources, receivers):
        raise ParameterError(
            "a .sgt file needs positions in sx and gx; set them with sugeometry, or write a .csv table"
        )
    return sgt_text(sources[picked], receivers[picked], {name: each[picked] for name, each in values.items()})
