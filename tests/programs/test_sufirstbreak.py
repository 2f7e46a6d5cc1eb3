import re

import numpy as np
import pytest

from su_py import pick_first_breaks, read_su
from su_py.traces.geometry import scaled
from tests.programs import field_picks
from tests.support import fails, run, shared


def picks_of(result):
    return result.traces.headers["unscale"].astype(float)


@pytest.fixture(scope="module")
def spread():
    return run("susynrefrac ntr=24 snr=40").traces


@pytest.mark.parametrize(
    "model", ["snr=35", "preset=random snr=30 seed=5 shots=-40,152", "v1=400 v2=1900 depth=4 dx=2 f=120 snr=40"]
)
def test_onsets_of_least_time_paths(model, tmp_path):
    picks = picks_of(run(f"susynrefrac {model} times=true.csv | sufirstbreak", cwd=tmp_path))
    error = picks - np.loadtxt(tmp_path / "true.csv", delimiter=",", skiprows=1)[:, 2]
    assert np.mean(np.abs(error) < 0.001) > 0.9 and np.median(np.abs(error)) < 0.0005


def test_onsets_on_the_independent_synthetic():
    picks = picks_of(run("sufirstbreak", shared("truth/refraction.su")))
    true = np.loadtxt(shared("truth/refraction.times.csv"), delimiter=",", skiprows=1)[:, 2]
    assert np.abs(picks - true).max() < 0.001


def test_a_wells_peaks_to_a_fraction_of_a_sample():
    well = read_su(shared("truth/vsp4.su"))
    true = np.loadtxt(shared("truth/vsp4.times.csv"), delimiter=",", skiprows=1)[:, 1]
    error = np.abs(pick_first_breaks(well.samples, well.dt, feature="peak") - true)
    assert np.median(error) < 0.05 * well.dt and error.max() < 0.0005


@pytest.mark.parametrize(
    ("letter", "words", "within_2", "within_5"),
    [("a", "", 0.88, 0.97), ("b", "", 0.87, 0.97), ("c", "", 0.67, 0.88)]
    + [("a", "survey=1", 0.9, 0.97), ("b", "survey=1", 0.88, 0.97), ("c", "survey=1", 0.67, 0.88)],
)
def test_the_authors_picks_on_sound_surveys(letter, words, within_2, within_5):
    misfits, said = field_picks.errors(letter, f"sufirstbreak {words}")
    assert np.mean(np.abs(misfits) <= 0.002) >= within_2 and np.mean(np.abs(misfits) <= 0.005) >= within_5
    assert not said


def test_the_two_false_triggers_of_a_field_survey_are_corrected():
    misfits, said = field_picks.errors("b17", "sufirstbreak survey=1")
    assert np.mean(np.abs(misfits) <= 0.002) >= 0.82 and np.mean(np.abs(misfits) <= 0.005) >= 0.97
    assert sorted(re.findall(r"fldr=(\d+)", said)) == ["6", "7"]


def test_a_fading_arrival_is_not_exchanged_for_a_later_wave():
    misfits, _ = field_picks.errors("d", "sufirstbreak survey=1")
    assert np.mean(misfits > 0.01) < 0.02 and np.isfinite(misfits).mean() > 0.8


def test_the_false_trigger_of_the_independent_synthetic():
    traces = run("sufirstbreak survey=1", shared("rough/layers.su"), quiet=False).traces
    assert -traces.start_times == pytest.approx(np.where(traces.headers["fldr"] == 5, 0.008, 0), abs=0.001)
    assert not traces.start_times[traces.headers["fldr"] != 5].any()


def test_a_single_blow_is_picked_neither_before_it_nor_on_the_ground_roll():
    traces = run(f"suimport {shared('field/hammer-blow.dat')} | sufirstbreak").traces
    picks, far = traces.headers["unscale"], np.abs(scaled(traces.headers, "gx") - scaled(traces.headers, "sx"))
    expected = 0.018 + (far - 5) * 0.015 / 20  # the arrival as it is seen at 5 and 25 m
    assert np.count_nonzero(picks) >= 6 and np.abs(picks - expected)[picks != 0].max() < 0.012


def test_the_direct_wave_on_a_field_fibre():
    picks = picks_of(run("sufirstbreak feature=peak", shared("field/das-vsp.su")))[149:850]
    off = np.abs(picks - np.interp(np.arange(150, 851), [150, 400, 600, 850], [0.17, 0.27, 0.34, 0.43])) > 0.015
    assert np.mean(~off) > 0.8 and np.mean(off[picks != 0]) < 0.02


def test_a_trace_without_an_arrival_is_marked_and_its_neighbours_stand(spread, tmp_path):
    spoilt = spread.with_samples(spread.samples.copy())
    spoilt.samples[8] = 0
    spoilt.samples[15] = np.random.default_rng(0).standard_normal(spread.ns)
    result = run("sufirstbreak table=picks.csv", spoilt, tmp_path)
    assert np.flatnonzero(picks_of(result) == 0).tolist() == [8, 15]
    assert np.delete(np.abs(picks_of(result) - picks_of(run("sufirstbreak", spread))), [8, 15]).max() < 0.0005
    assert np.array_equal(result.samples, spoilt.samples)
    times = np.genfromtxt(tmp_path / "picks.csv", delimiter=",", names=True, skip_header=2)["time"]
    assert np.flatnonzero(np.isnan(times)).tolist() == [8, 15]


@pytest.mark.parametrize("name", ["picks.csv", "picks.sgt"])
def test_a_table_goes_out_and_comes_back(spread, tmp_path, name):
    picked = picks_of(run(f"sufirstbreak table={name}", spread, tmp_path))
    assert picks_of(run(f"sufirstbreak picks={name}", spread, tmp_path)) == pytest.approx(picked, abs=1e-6)


def test_an_edited_table_in_milliseconds_from_a_spreadsheet(spread, tmp_path):
    (tmp_path / "mine.csv").write_text("Shot;Channel;Time\r\n1;3;12,5\r\n1;4;\r\n2;24;4,25\r\n", "utf-16")
    result = run("sufirstbreak picks=mine.csv fill=1", spread, tmp_path, quiet=False)
    assert "milliseconds" in result.stderr
    assert picks_of(result)[[2, 3, 47]] == pytest.approx([0.0125, 0, 0.00425]) and picks_of(result)[4:].all()


def test_a_table_of_another_survey_or_a_later_version_is_refused(spread, tmp_path):
    (tmp_path / "other.csv").write_text("fldr,tracf,time\n9,1,0.01\n")
    fails("sufirstbreak picks=other.csv", 1, "lists none of these traces", stdin=spread, cwd=tmp_path)
    (tmp_path / "later.csv").write_text("# su_py first breaks, version 2\nfldr,tracf,time\n1,1,0.01\n")
    fails("sufirstbreak picks=later.csv", 1, "version 2", stdin=spread, cwd=tmp_path)
