"""surefrac and sutomo from traces and from tables, and what sugrm says of ground that is not its own."""

import numpy as np
import pytest

from su_py.traces.geometry import scaled
from tests.programs import field_picks
from tests.properties import ground_trials
from tests.properties.ground_trials import by_layer
from tests.properties.records import csv_columns
from tests.support import fails, run, shared

GRADIENT = "susynrefrac nlayer=1 v1=400 gradient=60 ntr=24 dx=4 nshot=5 snr=45 dt=0.0005"


@pytest.fixture(scope="module")
def hills(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hills")
    run("susynrefrac preset=survey nshot=9 snr=40 dt=0.0005 model=true.csv >line.su", cwd=folder)
    run("sufirstbreak survey=1 table=picks.csv <line.su | sufirstbreak survey=1 table=picks.sgt >picked.su", cwd=folder)
    return folder


@pytest.mark.parametrize("seed", [1, 3, 8])
def test_a_random_survey_comes_out_right(seed, tmp_path):
    assert ground_trials.trial(seed, tmp_path)[0] == "right"


@pytest.mark.parametrize("words", ["<picked.su", "picks=picks.csv <line.su", "picks=picks.csv", "picks=picks.sgt"])
def test_the_picks_may_come_from_the_headers_or_a_table_that_stands_alone(hills, words):
    text, true = run(f"surefrac {words}", cwd=hills).text, csv_columns((hills / "true.csv").read_text())
    assert text.startswith("# su_py layered section, version 1") and "a hidden layer of" in text
    assert list(csv_columns(text))[:5] == ["x", "layer", "velocity", "depth", "depth_error"]
    assert by_layer(text, "velocity").mean(axis=1) == pytest.approx([450, 1400, 3500], rel=0.04)
    assert by_layer(text, "elevation")[0] == pytest.approx(true["elevation"], abs=0.01)
    assert np.nanmax(np.abs(by_layer(text, "layer_elevation")[2] - true["elevation"] + true["depth3"])) < 1.5


def test_the_sheet_and_the_computed_times(hills, tmp_path):
    run(f"surefrac picks={hills}/picks.csv plot=sheet.svg title=Quarry times=times.csv", cwd=tmp_path)
    assert all(words in (tmp_path / "sheet.svg").read_text() for words in ("Quarry", "rays on layer 3", "hidden layer"))
    times = csv_columns((tmp_path / "times.csv").read_text())
    assert np.std(times["time"] - times["computed"]) < 4e-4
    assert (np.abs(times["gx"] - times["sx"])[times["layer"] == 1] < 16).all()
    run("surefrac picks=times.csv", cwd=tmp_path, quiet=False)


def test_an_oblique_line_gets_map_coordinates(hills):
    text = run(
        "supy suchw key1=sy,gy key2=sx,gx b=0.75,0.75 <picked.su | supy sushw key=offset a=0 | surefrac", cwd=hills
    ).text
    assert by_layer(text, "northing")[0] == pytest.approx(0.6 * by_layer(text, "x")[0], abs=0.02)
    assert by_layer(text, "velocity")[2] == pytest.approx(1.25 * 3500, rel=0.04)


@pytest.mark.parametrize("program", ["surefrac", "sutomo"])
def test_what_cannot_be_interpreted_says_what_can_still_be_had(program, tmp_path):
    fails(f"susynrefrac shots=-5 ntr=24 | {program}", 1, "one shot only", "flat=1")
    fails(f"susynrefrac ntr=24 | supy sushw key=sx,gx a=0,0 | {program}", 1, "no geometry", "sufirstbreak")
    (tmp_path / "bare.csv").write_text("fldr,tracf,time\n1,1,0.01\n")
    fails(f"{program} picks=bare.csv", 1, "no traces on stdin", "sx and gx", cwd=tmp_path)


def test_a_gradient_is_named_by_both_layered_methods_and_recovered_by_tomography(tmp_path):
    line = run(GRADIENT).traces
    assert "sutomo" in run("surefrac", line, quiet=False).stderr
    assert "no refractor; use surefrac" in run("sugrm shots=-4,96", line, quiet=False).stderr
    section = run("sutomo table=cells.csv plot=sheet.png", line, tmp_path).traces
    cells = csv_columns((tmp_path / "cells.csv").read_text())
    shallow = (cells["depth"] < 15) & (np.abs(cells["x"] - 46) < 35)
    assert cells["velocity"][shallow] == pytest.approx(400 + 60 * cells["depth"][shallow], rel=0.1)
    assert np.isnan(cells["velocity"][cells["depth"] > 45]).all() and cells["depth"].max() > 45
    middle, dz = np.argmin(np.abs(scaled(section.headers, "gx") - 46)), section.headers["d1"][0]
    assert section.samples[middle, round(10 / dz)] == pytest.approx(1000, rel=0.1) and not section.samples[:, -1].any()


def test_tomography_finds_a_slow_side_and_heeds_the_errors(tmp_path):
    """A gradient that leans sideways is still linear, so its times have a closed form."""
    sx, gx = np.repeat(np.arange(-2.0, 95, 16), 24), np.tile(4.0 * np.arange(24), 7)
    slope, (vs, vg) = np.hypot(3, 40), (400 + 3 * x for x in (sx, gx))
    times = np.arccosh(1 + (slope * (gx - sx)) ** 2 / (2 * vs * vg)) / slope
    is_bad = np.arange(len(sx)) % 9 == 0
    table = np.c_[sx, gx, times + 0.003 * is_bad, np.where(is_bad, 0.01, 3e-4)]
    np.savetxt(tmp_path / "picks.csv", table, header="sx gx time error", comments="")
    run("sutomo picks=picks.csv table=cells.csv times=times.csv", cwd=tmp_path)
    cells, computed = (csv_columns((tmp_path / name).read_text()) for name in ("cells.csv", "times.csv"))
    inside = (cells["depth"] < 12) & (np.abs(cells["x"] - 46) < 38)
    assert np.percentile(np.abs(cells["velocity"] / (400 + 3 * cells["x"] + 40 * cells["depth"]) - 1)[inside], 90) < 0.1
    assert np.abs(computed["computed"] - times)[is_bad].mean() < 5e-4


def test_without_pygimli_it_says_how_to_install_it(tmp_path, cold):
    (tmp_path / "pygimli.py").write_text("raise ImportError('No module named pygimli')")
    fails("sutomo", 1, "pip install '.[tomography]'", PYTHONPATH=tmp_path)


def test_sugrm_names_a_third_layer_and_reports_no_fault_in_it(hills):
    result = run("sugrm <picked.su", cwd=hills, quiet=False)
    assert "more than two layers" in result.stderr and "surefrac" in result.stderr and "nfault=0" in result.text


def test_the_independent_three_layers():
    result = run("surefrac", shared("rough/layers.su"), quiet=False)
    true = np.loadtxt(shared("rough/layers.model.csv"), delimiter=",", skiprows=1)[:, 1:].T
    misses = by_layer(result.text, "depth")[1:] - true
    assert len(result.stderr.splitlines()) == 1 and "fldr=5" in result.stderr
    assert np.abs(by_layer(result.text, "velocity") / [[420], [1500], [3800]] - 1).max() < 0.04
    assert (np.isfinite(misses).sum(axis=1) >= 60).all() and (np.sqrt(np.nanmean(misses**2, axis=1)) < [0.4, 1]).all()
    assert np.mean(np.abs(misses) < 2 * by_layer(result.text, "depth_error")[1:]) > 0.85


def test_the_independent_gradient(tmp_path):
    for program in ("sugrm", "surefrac"):
        assert "smooth rise" in run(program, shared("rough/gradient.su"), quiet=False).stderr
    run("sutomo table=cells.csv", shared("rough/gradient.su"), tmp_path)
    cells = csv_columns((tmp_path / "cells.csv").read_text())
    shallow = (cells["depth"] <= 15) & (cells["x"] > 0) & (cells["x"] < 94)
    assert cells["velocity"][shallow] == pytest.approx(400 + 60 * cells["depth"][shallow], rel=0.1)


@pytest.mark.parametrize(
    ("letter", "program", "most"), [("a", "surefrac", 2.5), ("a", "sutomo", 2), ("c", "surefrac", 3)]
)
def test_computed_times_beside_the_authors_picks(letter, program, most, tmp_path):
    run(f"{program} times=times.csv", field_picks.survey(letter)[0], tmp_path)
    ours, theirs = (
        csv_columns((tmp_path / "times.csv").read_text()),
        field_picks.sgt_picks(next(shared(f"field/refraction-{letter}").glob("*.sgt"))),
    )
    misses = ours["computed"] - [theirs.get(key, np.nan) for key in zip(ours["sx"], ours["gx"], strict=True)]
    assert 1e3 * np.sqrt(np.nanmean(misses**2)) < most
