import numpy as np
import pytest

from su_py.traces.geometry import scaled
from tests.support import fails, noise, run


def shots(**words):
    return noise(6, 20, **{"fldr": [5, 5, 5, 7, 7, 7], "tracf": [1, 2, 3] * 2, **words})


def positions(result, *keys):
    return [scaled(result.traces.headers, key).tolist() for key in keys]


def test_a_rolling_spread_keeps_centimetres_and_the_gap_of_a_missing_shot():
    result = run("sugeometry sx=500000.25 dsx=10 gx=499990.5 dgx=12.51 roll=10 gelev=12.34", shots(), SU_PY_BLOCK=2)
    sx, gx, offset, gelev = positions(result, "sx", "gx", "offset", "gelev")
    assert sx == [500000.25] * 3 + [500020.25] * 3
    assert gx == pytest.approx([499990.5, 500003.01, 500015.52, 500010.5, 500023.01, 500035.52], abs=1e-6)
    assert (offset, gelev) == ([-10, 3, 15] * 2, [12.34] * 6)
    assert np.array_equal(result.samples, shots().samples)


def test_a_list_of_sources_in_the_order_they_come():
    assert positions(run("sugeometry sx=-4,30 gx=0 dgx=2", shots()), "offset") == [[4, 6, 8, -30, -28, -26]]
    fails("sugeometry sx=1,2,3", 1, "3 positions", "2 shot", stdin=shots())
    fails("sugeometry sx=1,2", 1, "trace 5", "only 2", stdin=shots(fldr=[1, 1, 2, 2, 3, 3]))


def test_offsets_and_well_depths_from_a_spacing():
    assert positions(run("sugeometry offset=3 doffset=-0.75", shots()), "gx", "offset") == [
        [3, 2.25, 1.5] * 2,
        [3, 2, 2] * 2,
    ]
    result = run("sugeometry depth=100 ddepth=15.24", shots(offset=41))
    assert positions(result, "gelev", "offset") == [[-100, -115.24, -130.48] * 2, [41] * 6]


def test_tables_of_shots_and_of_receivers(tmp_path):
    (tmp_path / "s").write_text("7 0 0 9.5\n5 3 4 8\n")
    (tmp_path / "r").write_text("Station;Easting (ft);Northing\n1;0;0\n2;-100;0\n3;0;-12,5\n")
    result = run("sugeometry shots=s receivers=r", shots(), tmp_path)
    assert positions(result, "selev", "gx", "offset") == [
        [8] * 3 + [9.5] * 3,
        [0, -30.48, 0] * 2,
        [-5, -34, -17, 0, -30, -12],
    ]


def test_a_trace_that_the_table_does_not_cover_is_named(tmp_path):
    (tmp_path / "t").write_text("shot,channel,gx\n5,1,1\n5,2,2\n5,3,3\n7,1,4\n7,3,6\n")
    fails("sugeometry table=t", 1, "trace 5", "shot 7 channel 2", stdin=shots(), cwd=tmp_path)
    kept = run("sugeometry table=t missing=keep", shots(gx=99), tmp_path, quiet=False)
    assert "shot 7 channel 2" in kept.stderr
    assert positions(kept, "gx") == [[1, 2, 3, 4, 99, 6]]
    assert run("sugeometry table=t missing=kill", shots(), tmp_path, quiet=False).traces.dead.tolist() == [
        0,
        0,
        0,
        0,
        1,
        0,
    ]


@pytest.mark.parametrize(
    ("arguments", "table", "words", "status", "phrase"),
    [
        ("", "", {}, 2, "nothing to set"),
        ("gx=0", "", {}, 2, "dgx="),
        ("shots=t sx=4", "5 1\n7 2", {}, 2, "sx would be set twice"),
        ("shots=t", "5 1\n5 2", {}, 1, "line 2: shot 5 already has another position"),
        ("table=t", "sx,gx\n5,1", {}, 1, "shot or channel"),
        ("gx=0 dgx=2", "", {"tracf": 0}, 1, "channelkey="),
        ("sx=0", "", {"gx": 5, "counit": 2}, 1, "angles"),
        ("sx=3e7", "", {}, 1, "does not fit"),
    ],
)
def test_refusals(tmp_path, arguments, table, words, status, phrase):
    (tmp_path / "t").write_text(table)
    fails(f"sugeometry {arguments}", status, phrase, stdin=shots(**words), cwd=tmp_path)
