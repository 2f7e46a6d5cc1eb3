"""Files that the release wrote open whole, and today's tables keep their columns and meaning."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from su_py import read_su
from tests.support import run, su_bytes

FILES = Path(__file__).with_name("files")
SPREAD, WELL = FILES / "spread-big.su", FILES / "well.su"
SHOTS = "susynrefrac ntr=24 dx=10 v2=4000 f=60 dt=0.001"


def columns(text):
    names, *rows = (line.split(",") for line in text.splitlines() if not line.startswith("#"))
    return dict(zip(names, zip(*rows, strict=True), strict=True))


def numbers(cells):
    return np.array(cells, dtype=float)


def stored_picks(name):
    """As the header holds them, with 0 for none."""
    return np.nan_to_num(numbers(columns((FILES / name).read_text())["time"]))


def assert_same_table(text, name, **tolerances):
    """The stored columns come first and hold the same numbers: exactly, or within the tolerance named after them."""
    stored = (FILES / name).read_text()
    assert re.match(r"# su_py [\w -]+, version ", stored)[0] == re.match(r"\D*", text)[0]
    old, new = columns(stored), columns(text)
    assert list(new)[: len(old)] == list(old)
    for key in old:
        known = np.isfinite(numbers(old[key]))  # a later picker may pick more traces
        assert numbers(new[key])[known] == pytest.approx(numbers(old[key])[known], abs=tolerances.get(key, 0)), key


def assert_holds(new, old):
    """Every stored key comes first, in order, with its value."""
    if isinstance(old, dict):
        assert list(new)[: len(old)] == list(old)
        for key in old:
            assert_holds(new[key], old[key])
    else:
        assert new == (pytest.approx(old, rel=1e-6) if isinstance(old, float) else old)


def without_arrivals(path):
    """The same headers with no picks, over noise, so that a pick can come only from a table."""
    traces = read_su(path)
    traces.set(unscale=0)
    return traces.with_samples(np.random.default_rng(0).standard_normal(traces.samples.shape))


@pytest.mark.parametrize(("order", "code"), [("big", ">"), ("little", "<")])
def test_a_stream_opens_whole_with_its_picks(order, code):
    path = FILES / f"spread-{order}.su"
    traces, words = read_su(path), np.frombuffer(path.read_bytes(), f"{code}f4").reshape(12, 60 + 64)
    np.testing.assert_array_equal(traces.samples, words[:, 60:])
    assert traces.headers["unscale"] == pytest.approx(stored_picks("picks.csv"), abs=1e-7)
    assert (traces.dt, traces.headers["fldr"].tolist()) == (0.001, [1] * 4 + [2] * 4 + [3] * 4)
    assert su_bytes(traces, order) == path.read_bytes()
    assert run("supy suwind", path).stdout == path.read_bytes()


def test_header_words_keep_their_names_types_and_places():
    with np.load(FILES / "spread.npz") as archive:
        stored = archive["headers"]
    headers = read_su(SPREAD).headers
    for name in stored.dtype.names:
        assert headers.dtype.fields[name] == stored.dtype.fields[name], name
        np.testing.assert_array_equal(headers[name], stored[name], name)


@pytest.mark.parametrize(
    ("table", "stream", "rows"),
    [
        ("picks.csv", SPREAD, "picks.csv"),
        ("picks.sgt", SPREAD, "picks.csv"),
        ("picks-well.csv", WELL, "picks-well.csv"),
    ],
)
def test_a_pick_table_gives_every_trace_its_pick(table, stream, rows):
    # A .sgt file leaves out the two traces that have no pick, which earns a warning.
    picked = run(f"sufirstbreak picks={table}", without_arrivals(stream), FILES, quiet=table != "picks.sgt").traces
    assert picked.headers["unscale"] == pytest.approx(stored_picks(rows), abs=1e-7)


@pytest.mark.parametrize(("table", "stream"), [("picks.csv", SPREAD), ("picks-well.csv", WELL)])
def test_a_pick_table_keeps_its_columns(tmp_path, table, stream):
    run("sufirstbreak table=new.csv", stream, tmp_path)
    # A better picker may move a time by a little, and its snr by any amount.
    assert_same_table((tmp_path / "new.csv").read_text(), table, time=0.002, snr=np.inf)


def test_a_pick_table_keeps_the_columns_that_only_some_surveys_need(tmp_path):
    twice = read_su(SPREAD)[np.tile(np.arange(12), 2)]
    twice.set(tracl=np.arange(1, 25), sy=100, gy=100)
    run("sufirstbreak table=new.csv", twice, tmp_path)
    assert list(columns((tmp_path / "new.csv").read_text()))[:9] == "tracl fldr tracf sx gx sy gy time snr".split()


def test_the_same_picks_give_the_same_sgt_file(tmp_path):
    run(f"sufirstbreak picks=picks.csv table='{tmp_path}/new.sgt'", SPREAD, FILES)
    new, old = (path.read_text().splitlines() for path in (tmp_path / "new.sgt", FILES / "picks.sgt"))
    for new_line, old_line in zip(new, old, strict=True):
        assert new_line.split()[: len(old_line.split())] == old_line.split()


def test_the_time_depth_table_keeps_its_columns():
    velocities = dict.fromkeys(("average_velocity", "interval_velocity", "rms_velocity"), 1)
    assert_same_table(run("suvspvel", WELL).text, "time-depth.csv", time=2e-6, vertical_time=2e-6, **velocities)


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("profile.csv", f"{SHOTS} | sugrm xy=10"),
        ("profile-elevation.csv", f"{SHOTS} elev=10,12,11 | sugrm xy=10"),
        (
            "profile-oblique.csv",
            f"{SHOTS} elev=10,12,11 | supy suchw key1=sy,gy key2=sx,gx b=0.5,0.5 | sugrm xy=11.18",
        ),
    ],
    ids=["flat", "elevation", "oblique"],
)
def test_the_refractor_profile_keeps_its_columns_and_notes(name, command):
    text = run(command, quiet="oblique" not in name).text  # there offset no longer fits the coordinates
    # About the stated standard errors, which leaves room for a better estimate but for no change of meaning.
    depths = dict.fromkeys(("depth", "refractor_elevation"), 0.7)
    assert_same_table(text, name, velocity=80, time_depth=0.0005, depth_error=0.3, **depths)
    old, new = (re.findall(r"^# (\w+)=", each, re.MULTILINE) for each in ((FILES / name).read_text(), text))
    assert [key for key in new if key in old] == old


def test_the_true_model_and_times_keep_their_columns(tmp_path):
    run("susynrefrac ntr=4 v2=4000 model=model.csv times=times.csv", cwd=tmp_path)
    assert list(columns((tmp_path / "model.csv").read_text()))[:4] == ["x", "depth", "velocity", "elevation"]
    assert list(columns((tmp_path / "times.csv").read_text()))[:3] == ["sx", "gx", "time"]


def test_the_description_of_a_stream_keeps_its_keys():
    old, new = json.loads((FILES / "scan.json").read_text()), json.loads(run("suscan json=1", SPREAD).text)
    assert new["version"] >= old["version"]
    assert new["band"] == pytest.approx(old["band"], rel=0.25)  # an estimate
    assert_holds(new, old | {"version": new["version"], "band": new["band"]})


def test_the_archive_keeps_its_arrays(tmp_path):
    run("suexport out=new.npz", SPREAD, tmp_path)
    with np.load(FILES / "spread.npz") as old, np.load(tmp_path / "new.npz") as new:
        assert new.files[: len(old.files)] == old.files
        assert new["version"] >= old["version"]
        for name in set(old.files) - {"version"}:
            np.testing.assert_array_equal(new[name], old[name], name, strict=True)


@pytest.mark.parametrize("axis", ["down", "twt"])
def test_an_aligned_vsp_goes_back_to_the_record(axis):
    back, well = run("suvspalign to=record", FILES / f"well-{axis}.su").traces, read_su(WELL)
    assert back.samples == pytest.approx(well.samples, abs=0.01 * float(np.abs(well.samples).max()))
    assert back.start_times == pytest.approx(well.start_times, abs=1e-6)
    for word in ("ns", "dt", "gelev", "unscale", "unass"):
        assert back.headers[word] == pytest.approx(well.headers[word], abs=1e-6), word
