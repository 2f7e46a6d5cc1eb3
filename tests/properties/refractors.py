"""A layer over a refractor, with its times from the head-wave formula or from Fermat's principle."""

import re
from dataclasses import dataclass, field

import numpy as np

from su_py import Traces, grm
from tests.properties.records import blow, centimetres, clock, column, csv_columns, gaussian
from tests.support import run

NS, DT, F = 500, 0.0005, 90.0


@dataclass
class Line:
    """`head` and `direct` hold a row of times for each shot. A wave that a geophone does not get has infinity."""

    shots: tuple
    geophones: np.ndarray
    head: np.ndarray
    direct: np.ndarray
    heights: dict = field(default_factory=dict)

    @property
    def first(self):
        return np.minimum(self.head, self.direct)

    def records(self, start=0.0, seed=0):
        """First arrivals alone, as (shots, geophones, samples)."""
        waves = blow(clock(NS, DT, start) - column(self.first), F).reshape(2, -1, NS)
        return waves + 0.002 * gaussian(seed, *waves.shape)

    def profile(self, **options):
        known = {"shots": self.shots, "geophones": self.geophones, "picks": self.first}
        return grm(*self.records(options.get("start", 0.0)), DT, **known | options)

    def traces(self, start=0.0, picked=True, **places):
        count = len(self.geophones)
        along = {"sx": np.repeat(self.shots, count), "gx": np.tile(self.geophones, 2)}
        words = centimetres(**along | self.heights | places)
        words |= {"fldr": np.repeat([1, 2], count), "unscale": self.first.ravel() * picked}
        return Traces.from_samples(self.records(start).reshape(-1, NS), DT, start, **words)


def vertical_slowness(v1, v2):
    return np.sqrt(1 / v1**2 - 1 / np.square(v2))


def plane(v1=1000.0, v2=3000.0, depth=10.0, dip=0.0, shots=(-2.5, 197.5), burial=(0.0, 0.0), surface=np.zeros_like):
    """The refractor lies `depth` under the datum at x = 0, square to itself, and deepens by `dip` degrees."""
    x, sx, sine, cosine = 5.0 * np.arange(40), column(shots), np.sin(np.radians(dip)), np.cos(np.radians(dip))
    z, sz = surface(x), surface(sx) - column(burial)
    above = 2 * depth + (x + sx) * sine + (z + sz) * cosine
    head = np.abs((x - sx) * cosine - (z - sz) * sine) / v2 + above * vertical_slowness(v1, v2)
    heights = {"gelev": np.tile(z, 2), "selev": np.repeat(surface(sx), 40), "sdepth": np.repeat(burial, 40)}
    return Line(shots, x, head, np.hypot(x - sx, z - sz) / v1, heights)


def uneven(depth, v1, v2, shots, geophones):
    """`depth` and `v2` are functions of x. Each wave goes down, along the refractor and up by its quickest way."""
    x = np.arange(min(shots) - 1, max(shots) + 1, 0.1)
    z = depth(x)
    along = np.append(0, np.cumsum(np.hypot(np.diff(x), np.diff(z)) / v2(x[1:])))

    def leg(places, sign):
        return (np.hypot(column(places) - x, z) / v1 + sign * along).min(axis=1)

    head = np.array([leg(shot, -sign) + leg(geophones, sign) for shot, sign in zip(shots, (1, -1), strict=True)])
    return Line(shots, geophones, head, np.abs(geophones - column(shots)) / v1)


def sugrm(traces, options="", quiet=True):
    """The table's columns, and from the lines above it each choice's values and standard errors."""
    text = run(f"sugrm {options}", traces, quiet=quiet).text
    notes = re.findall(r"^# (\w+)=(\S+)  \((?:\+-([-+.,\de]+))?", text, re.MULTILINE)
    values = {name: np.array(value.split(","), dtype=float) for name, value, _ in notes}
    errors = {name: np.array(error.split(","), dtype=float) for name, _, error in notes if error}
    return csv_columns(text), values, errors
