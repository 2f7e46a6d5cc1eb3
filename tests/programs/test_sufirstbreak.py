import numpy as np
import pytest

from su_py import pick_first_breaks, read_su
from su_py.traces.geometry import scaled
from tests.support import fails, refraction_a_picks, run, shared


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


def test_the_authors_picks_on_refraction_a():
    traces = run(f"suimport {shared('field/refraction-a')}/*.dat | sufirstbreak").traces
    theirs = refraction_a_picks()
    places = zip(scaled(traces.headers, "sx"), scaled(traces.headers, "gx"), strict=True)
    assert np.mean(np.abs(traces.headers["unscale"] - [theirs[place] for place in places]) <= 0.002) >= 0.85


def test_the_authors_picks_on_refraction_b():
    folder = shared("field/refraction-b")
    geometry = "sugeometry shots=shots.geo receivers=receivers.geo shotkey=ep"
    headers = run(f"suimport *.seg2 delay=-0.2 | {geometry} | sufirstbreak", cwd=folder).traces.headers
    theirs = {(shot, channel): time for shot, channel, time, *_ in np.loadtxt(folder / "picks.dat")}
    assert np.mean(np.abs(headers["unscale"] - [theirs[h["ep"], h["tracf"]] for h in headers]) <= 0.002) >= 0.85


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
