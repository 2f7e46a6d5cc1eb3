"""Headers that contradict each other or physics are resolved or named, and sound ones raise no doubt."""

import json

import numpy as np
import pytest

from su_py import read_su
from su_py.formats.feet import FEET_MARK
from su_py.methods.groundroll.spread import true_offsets
from su_py.surveys.spread import offsets
from su_py.traces import concatenate
from tests.support import run, shared, shell
from tests.surveys.records import DEPTHS, VELOCITY, doubts, shot, well

X = 8.0 * np.arange(1, 37)


def velocities(traces, words=""):
    result = run(f"suvspvel {words}", traces, quiet=False)
    return np.loadtxt(result.text.splitlines()[2:], delimiter=",")[:, 3], result.stderr


def with_words(traces, **words):
    traces.set(**words)
    return traces


@pytest.mark.parametrize(
    ("traces", "phrase"),
    [
        (well(gelev=400 - DEPTHS, selev=400), ""),
        (well(gelev=90 - DEPTHS, selev=90), ""),
        (well(offset=60, source=20, sdepth=20), ""),
        (well(selev=220), "counts from the ground"),
        (well(selev=900, offset=80), "counts from the ground"),
        (well(gelev=DEPTHS), "taken to hold depths"),
        (with_words(well(), offset=DEPTHS), "0 m from the well"),
        (with_words(well(offset=90), offset=np.hypot(90, DEPTHS)), "90 m from the well"),
        (well(gelev=np.rint(-100 * DEPTHS / 0.3048), scalel=-100, shortpad=FEET_MARK), "feet"),
    ],
)
def test_a_well_has_its_true_velocity(traces, phrase):
    found, said = velocities(traces)
    assert found == pytest.approx(VELOCITY, rel=0.01)
    assert phrase in said and len(said.splitlines()) == bool(phrase)
    assert phrase == "feet" or (phrase in doubts(traces) and bool(phrase) == bool(doubts(traces)))


def test_heights_with_two_readings_are_named_and_can_be_settled():
    slow_soil = well(selev=15)
    slow_soil.set(delrt=30)
    assert "may be an elevation" in velocities(slow_soil)[1]
    for gelev, depth in (("depth", DEPTHS), ("elevation", DEPTHS + 15)):
        found, said = velocities(slow_soil, f"gelev={gelev}")
        assert found == pytest.approx(depth / (DEPTHS / VELOCITY + 0.03), rel=0.01) and not said


@pytest.mark.parametrize(
    ("traces", "phrase"),
    [
        (well(gelev=-100 * DEPTHS), "no ground has a velocity"),
        (with_words(well(), offset=DEPTHS + 40), "as fast as depth"),
        (well(sdepth=200), "above the source"),
        (well(selev=-70), "may be an elevation"),
    ],
)
def test_a_well_that_cannot_be_right_is_named(traces, phrase):
    assert phrase in velocities(traces)[1]


@pytest.mark.parametrize(
    ("words", "phrase"),
    [
        ({"gx": 10 * X, "scalco": -10, "offset": 10 * X}, "scaled like the coordinates"),
        ({"gx": X / 0.3048}, "feet"),
        ({"gx": 100 * X}, "scalco may be wrong"),
        ({"gx": X + 500}, "where the coordinates give"),
        ({"offset": 0, "gx": 500_000 + X, "gy": 4_000_000}, "no wave could cross"),
        ({"offset": 1000 * X}, "no wave could cross"),
        ({"offset": 0, "gx": 3600 + X, "sx": 3600, "counit": 2}, "angles"),
        ({"gx": X, "gelev": 80}, "shots have no height"),
        ({"gx": X, "selev": 80}, "geophones have no height"),
        ({"gx": X, "selev": 80, "gelev": np.where(X == 80, 0, 80)}, "some geophones have no height"),
    ],
)
def test_a_spread_whose_words_disagree_is_named(words, phrase):
    assert phrase in doubts(shot(X, **words))


@pytest.mark.parametrize(
    "words",
    [
        {"gx": X + np.resize([0, 1], 36)},  # planned offsets, surveyed positions
        {"sx": 700},  # receivers without coordinates
        {"gx": X, "gelev": 0.1 * X},  # a datum at the shot, on a slope
        {"gx": X, "gelev": -200},  # on the sea bed
    ],
)
def test_a_sound_spread_raises_no_doubt(words):
    assert doubts(shot(X, **words)) == ""


def test_offsets_scaled_like_the_coordinates_give_way_to_them():
    wrong = shot(X, gx=100 * X, scalco=-100, offset=100 * X)
    with pytest.warns(UserWarning, match="the coordinates are used"):
        assert offsets(wrong.headers) == pytest.approx(X)
    assert "offset is used as it stands" in shell("supy sunmo", wrong).stderr
    assert "scaled like" in json.loads(shell("suscan json=1", wrong).text)["doubts"][0]


def test_the_nearest_geophone_of_a_split_spread_keeps_its_side():
    for true in ([-32.5, -20, -7.5, 5, 17.5, 30], [-30, -17.5, -5, 7.5, 20, 32.5]):
        assert true_offsets(np.abs(true)).tolist() == true


def test_shots_without_heights_lie_on_the_ground_in_a_sgt_file(tmp_path):
    line = concatenate([shot(X - at, fldr=at, sx=at, gx=X, gelev=300 + X / 8, sdepth=1) for at in (4, 100, 292)])
    assert "no height" in run("sufirstbreak table=p.sgt", line, tmp_path, quiet=False).stderr
    points = dict(np.loadtxt((tmp_path / "p.sgt").read_text().splitlines()[2:41]).tolist())
    assert [points[at] for at in (4, 100, 292)] == [300, 311.5, 335]


@pytest.mark.parametrize("run_of", [(0, 36), (0, 12), (12, 24), (12, 36), (24, 36)])
@pytest.mark.parametrize("positions", [X, -X, X[::-1], X - 70])
def test_a_cable_laid_backward_is_named(positions, run_of):
    record, rows = shot(positions), slice(*run_of)
    assert doubts(record) == ""
    record.samples[rows] = record.samples[rows][::-1].copy()
    # With the source inside it, a short run is nearly its own mirror image.
    assert f"traces {rows.start + 1}-{rows.stop} first" in doubts(record) or np.ptp(np.sign(positions[rows]))


def test_the_programs_that_rest_on_the_order_say_so_too():
    record = shot(X[:24])
    record.samples[12:] = record.samples[:11:-1].copy()
    for command in ("sulwd niter=2 nreweight=0", "sufirstbreak"):
        assert "traces 13-24 first" in run(command, record, quiet=False).stderr


def test_feet_are_printed_as_feet():
    assert "8 to 288 ft" in run("suscan", shot(X, shortpad=FEET_MARK)).text


@pytest.mark.parametrize("folder", ["field", "truth", "rough"])
def test_sound_records_raise_no_doubt(folder):
    records = {path.name: read_su(path) for path in shared(folder).glob("*.su")}
    if folder == "field":
        for names in ("refraction-a/*.dat", "refraction-c/*.dat", "hammer-*.dat", "*.sgy"):
            records[names] = run(f"suimport {names}", cwd=shared(folder), quiet=False).traces
    found = {name: said for name, traces in records.items() if (said := doubts(traces))}
    assert len(records) > 5 and found.keys() <= {"land-shot.su"}
    assert all(said.startswith("scalco=32") and "\n" not in said for said in found.values())
