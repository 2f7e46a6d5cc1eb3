"""The picks of a whole stream, kept with the header words that name their traces, and written as a table."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array
from su_py.errors import ParameterError, warn
from su_py.files import write_text
from su_py.formats.picks import is_sgt, picks_text
from su_py.formats.sgt import sgt_text
from su_py.surveys.channels import main_component
from su_py.surveys.first_breaks import word
from su_py.surveys.heights import surface_heights
from su_py.surveys.well import in_well
from su_py.traces import Traces
from su_py.traces.block import places

_WORDS = ("tracl", "fldr", "tracf", "sx", "sy", "gx", "gy", "depth", "selev", "sdepth")
Columns = dict[str, Array]


def pick_columns(gather: Traces, times: Array, snr: Array) -> Columns:
    well = np.full(len(gather), in_well(gather.headers))
    main = np.isin(places(gather), places(main_component(gather)))
    return {key: word(gather, key) for key in _WORDS} | {"time": times, "snr": snr, "well": well, "main": main}


def write_picks(path: str, gathers: Sequence[Columns]) -> None:
    columns = {name: np.concatenate([gather[name] for gather in gathers]) for name in gathers[0]}
    write_text(path, _sgt(columns) if is_sgt(path) else _table(columns))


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
    note = "times in seconds and snr in dB. Edit or blank a time and give this file as picks="
    return picks_text({name: columns[name] for name in (*keys, "time", "snr")}, note)


def _sgt(columns: Columns) -> str:
    picked = np.isfinite(columns["time"]) & columns["main"]  # the format has one time for a pair of points
    sources = np.column_stack([columns["sx"], columns["sy"], columns["selev"]])
    receivers = np.column_stack([columns["gx"], columns["gy"], -columns["depth"]])
    if not columns["well"].any():
        sources[:, 2], receivers[:, 2] = surface_heights(sources, receivers)
    sources[:, 2] -= columns["sdepth"]
    if np.array_equal(sources, receivers):
        raise ParameterError(
            "a .sgt file needs positions in sx and gx; set them with sugeometry, or write a .csv table"
        )
    return sgt_text(sources[picked], receivers[picked], columns["time"][picked])
