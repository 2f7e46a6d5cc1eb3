import io

import numpy as np
import pytest
import segyio

from su_py import DataError, to_obspy
from su_py.formats.segy.mapping import parse_mappings
from su_py.formats.segy.writer import write_segy
from su_py.traces.geometry import scaled
from tests.formats.builders import segy
from tests.formats.reading import attempt, quietly
from tests.support import noise, run, su_bytes

WORDS = {37: ("i", 1000), 41: ("i", -50), 71: ("h", -10), 81: ("i", 10000), 91: ("h", 5000), 181: ("i", 5000)}
FEET = segy(np.ones((2, 30)), binary={3255: ("H", 2)}, header=WORDS)


def lengths(headers):
    return [scaled(headers, key)[0] for key in ("offset", "gelev", "gx", "wevel")]


def test_feet_make_the_round_trip_as_feet(tmp_path):
    result = run("suimport | suimport endian=little | suexport out=a.sgy", FEET, tmp_path, quiet=False)
    assert "metres=1" in result.stderr
    with segyio.open(tmp_path / "a.sgy", ignore_geometry=True) as file:
        assert (file.bin[3255], file.header[1][37], file.header[1][81]) == (2, 1000, 10000)


def test_feet_are_converted_on_request():
    metres = [305, -15.24, 304.8, 1524]
    assert lengths(run("suimport metres=1", FEET).traces.headers) == metres
    (kept,) = attempt(FEET).blocks
    assert lengths(quietly(su_bytes(kept), metres=True).headers) == metres
    file = io.BytesIO()
    write_segy(file, [kept], 0.004, "ieee", None, [], "m")
    assert lengths(quietly(file.getvalue()).headers) == metres
    assert to_obspy(kept)[0].stats.distance == 304.8


def test_midpoints_are_converted_and_angles_are_not():
    assert scaled(quietly(FEET, metres=True, mappings=parse_mappings(["sx:cdpx"])).headers, "sx")[0] == 152.4
    degrees = segy(np.ones((2, 30)), binary={3255: ("H", 2)}, header=WORDS | {89: ("h", 2)})
    assert lengths(quietly(degrees, metres=True).headers)[1:3] == [-15.24, 1000]


def test_feet_and_metres_do_not_share_a_label():
    with pytest.raises(DataError, match="units=m"):
        write_segy(io.BytesIO(), [*attempt(FEET).blocks, noise(2, 30, offset=5)], 0.004, "ieee", None, [], None)
