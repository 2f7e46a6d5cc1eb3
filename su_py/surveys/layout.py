"""Give traces their positions: from first values and spacings, and into the header words."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, ParameterError, listed, warn
from su_py.formats.positions import Positions
from su_py.options import Idle, Options, option
from su_py.traces import Key, Traces, geometry

_CONSTANTS = ("sy", "selev", "sdepth", "gy", "gelev")
# A first value, the step from channel to channel that goes with it, and the word that they set.
_BY_CHANNEL = (("gx", "dgx", "gx"), ("offset", "doffset", "offset"), ("depth", "ddepth", "gelev"))


class Layout(Options):
    sx: Sequence[float] | None = option("the first source's x, or each source's in the order they come", unit="m")
    dsx: float = option("step of sx from one shot number to the next", 0.0, "m")
    gx: float | None = option("x of the first channel", unit="m")
    dgx: float | None = option("step of gx from channel to channel", unit="m")
    roll: float = option("step of the whole spread from one shot number to the next", 0.0, "m")
    offset: float | None = option("signed offset of the first channel", unit="m")
    doffset: float | None = option("step of offset from channel to channel", unit="m")
    depth: float | None = option("depth of the first channel in a well", unit="m", low=0)
    ddepth: float | None = option("step of depth from channel to channel", unit="m")
    sy: float | None = option("y of every source", unit="m")
    gy: float | None = option("y of every receiver", unit="m")
    selev: float | None = option("elevation of every source", unit="m")
    gelev: float | None = option("elevation of every receiver", unit="m")
    sdepth: float | None = option("depth of every source", unit="m")
    shotkey: Key = option("the header word that numbers the shots", "fldr")
    channelkey: Key = option("the header word that numbers the channels", "tracf")
    firstshot: int | None = option("number of the shot at sx=", unset="the first trace's")
    firstchannel: int = option("number of the channel at gx=, offset= or depth=", 1)

    def check(self) -> None:
        for first, step, _ in _BY_CHANNEL:
            if (getattr(self, first) is None) != (getattr(self, step) is None):
                raise ParameterError(f"{first}= and {step}= go together; {step}=0 puts every channel in one place")

    def idle(self) -> Idle:
        if len(self.sx or ()) != 1:
            yield "dsx", "unless sx= is one position"
        if self.gx is None:
            yield "roll", "without gx="


class RegularSpread:
    """Positions from first values and spacings."""

    def __init__(self, layout: Layout) -> None:
        args = self._args = layout
        self._given, self._sources = layout.changed(), list(layout.sx or ())
        self.words = [key for key in ("sx", *_CONSTANTS) if key in self._given]
        self.words += [word for first, _, word in _BY_CHANNEL if first in self._given]
        self._is_list = len(self._sources) > 1
        self.counts_shots = self._is_list or (bool(args.dsx or args.roll) and args.firstshot is None)
        self._first_shot = args.firstshot
        self._shots_seen: dict[float, int] = {}

    def positions(self, block: Traces, shots: Array, channels: Array) -> dict[str, Array]:
        args = self._args
        self._first_shot = shots[0] if self._first_shot is None else self._first_shot
        moves = shots - self._first_shot
        found = {key: np.full(len(block), getattr(args, key)) for key in _CONSTANTS if key in self._given}
        if args.sx:
            found["sx"] = self._listed_sources(block, shots) if self._is_list else args.sx[0] + args.dsx * moves
        for first, step, word in _BY_CHANNEL:
            if first in self._given:
                if getattr(args, step) and (unnumbered := (channels == 0) & (args.firstchannel > 0)).any():
                    raise DataError(
                        f"trace {block.first + int(np.argmax(unnumbered)) + 1} has no channel number in "
                        f"{args.channelkey}; name the word that numbers the channels with channelkey="
                    )
                values = getattr(args, first) + getattr(args, step) * (channels - args.firstchannel)
                found[word] = 0.0 - values if first == "depth" else values + args.roll * moves * (first == "gx")
        return found

    def _listed_sources(self, block: Traces, shots: Array) -> Array:
        places = np.array([self._shots_seen.setdefault(shot, len(self._shots_seen)) for shot in shots.tolist()])
        if (beyond := places >= len(self._sources)).any():
            row = int(np.argmax(beyond))
            raise DataError(
                f"trace {block.first + row + 1} begins shot {shots[row]:.0f}, but sx= lists only "
                f"{len(self._sources)} positions"
            )
        return np.asarray(self._sources)[places]

    def finish(self) -> None:
        if self._is_list and len(self._shots_seen) < len(self._sources):
            raise DataError(
                f"sx= lists {len(self._sources)} positions, but {self._args.shotkey} tells only "
                f"{len(self._shots_seen)} shot(s) apart; check shotkey="
            )


def store(traces: Traces, metres: dict[str, Array]) -> None:
    headers, metres = traces.headers, dict(metres)
    offsets = metres.pop("offset", None)

    def position(key: str) -> Array:
        return metres[key] if key in metres else geometry.scaled(headers, key)

    if offsets is not None and "gx" not in metres:
        # The word offset has whole metres, so a receiver with no position of its own gets one that keeps the rest.
        placed = ("sx" not in metres) & ((headers["gx"] != 0) | (headers["gy"] != 0))
        metres["gx"] = np.where(placed, position("gx"), position("sx") + offsets)
        metres.setdefault("gy", np.where(placed, position("gy"), position("sy")))
    coordinates = geometry.SCALED_BY["scalco"]
    if any(key in metres for key in coordinates):
        angles = [key for key in coordinates if key not in metres and headers[key][geometry.in_angles(headers)].any()]
        if angles:
            raise DataError(f"counit says that {listed(angles)} in the headers are angles; give them in metres too")
        if offsets is None:
            offsets = geometry.signed_distances(position("gx") - position("sx"), position("gy") - position("sy"))
        traces.set(offset=offsets, counit=1)
    geometry.set_scaled(headers, traces.first, **metres)


def check_shot_key(table: Positions, block: Traces, channels: Array) -> None:
    """suimport counts files in fldr and keeps the recorder's shot number in ep; a table may go by either."""
    points = block.headers["ep"]
    other = (points != block.headers["fldr"]) & (points != 0)
    if "shot" in table.keys and (table.rows(points[other], channels[other]) >= 0).any():
        warn(f"{table.path} is matched to fldr, but ep has other shot numbers that fit it; give shotkey=fldr or ep")
