"""Picks with their uncertainties on noisy lines and fibres, and all the shots of a line taken together."""

import re

import numpy as np
import pytest

from su_py import pick_first_breaks
from su_py.methods.picking.reciprocity import Curve, judge
from su_py.traces import pick_marks
from tests.properties import lines
from tests.properties.records import csv_columns, gaussian
from tests.support import fails, run

LATE = 0.009


def table_of(traces, folder, words="survey=1", quiet=True):
    result = run(f"sufirstbreak table=picks.csv {words}", traces, folder, quiet)
    return csv_columns((folder / "picks.csv").read_text()), result


@pytest.fixture(scope="module")
def triggered():
    return lines.line(seed=4, triggers={2: LATE})


@pytest.mark.parametrize("words", ["", "survey=1"])
@pytest.mark.parametrize("noise", [0.02, 0.3])
def test_uncertainties_cover_the_truth_and_a_sound_line_raises_no_alarm(noise, words, tmp_path):
    scores = []
    for seed in range(3):
        traces, true = lines.line(seed, noise=noise, rolls=seed == 1)
        table, _ = table_of(traces, tmp_path, words)
        assert list(table)[-1] == "error"
        scores.append((table["time"] - true) / table["error"])
        assert np.nanmedian(table["error"]) < 0.1 * np.median(true)
    scores = np.concatenate(scores)
    assert np.isfinite(scores).mean() > 0.9 and np.mean(np.abs(scores[np.isfinite(scores)]) < 2) > 0.9


@pytest.mark.parametrize(("seed", "shot", "delay"), [(5, 0, 0.012), (6, 3, -0.005), (7, 4, 0.02)])
def test_a_false_trigger_is_corrected_and_no_other_shot_moves(seed, shot, delay, tmp_path):
    traces, true = lines.line(seed, triggers={shot: delay}, rolls=seed == 7)
    table, result = table_of(traces, tmp_path, quiet=False)
    is_late = table["fldr"] == shot + 1
    assert re.findall(r"fldr=(\d+)", result.stderr) == [str(shot + 1)]
    assert table["trigger"][is_late] == pytest.approx(delay, abs=0.001) and not table["trigger"][~is_late].any()
    assert result.traces.start_times == pytest.approx(-table["trigger"], abs=1e-5)
    assert np.nanmedian(np.abs(table["time"] - true)[is_late]) < 0.001
    assert np.array_equal(result.samples, traces.samples)


@pytest.mark.parametrize("name", ["picks.csv", "picks.sgt"])
def test_a_correction_is_made_once_whether_it_travels_in_the_table_or_the_traces(triggered, name, tmp_path):
    first = run(f"sufirstbreak survey=1 table={name}", triggered[0], tmp_path, quiet=False).traces
    for command, traces in ((f"picks={name}", triggered[0]), (f"picks={name}", first), ("survey=1", first)):
        again = run(f"sufirstbreak {command}", traces, tmp_path).traces
        assert again.start_times == pytest.approx(first.start_times, abs=1e-6)
        assert again.headers["unscale"] == pytest.approx(first.headers["unscale"], abs=5e-4)
    assert pick_marks.triggers(first).max() == pytest.approx(LATE, abs=0.001)


def test_a_misplaced_shot_is_named_with_its_true_place(tmp_path):
    traces, _ = lines.line(seed=2, moves={3: 4})
    table, result = table_of(traces, tmp_path, quiet=False)
    ((shot, place),) = re.findall(r"fldr=(\d+) \S+ m near ([\d.]+) m", result.stderr)
    dx, stated = np.diff(table["gx"][:2])[0], table["sx"][table["fldr"] == 4][0]
    assert shot == "4" and float(place) == pytest.approx(stated + 4 * dx, abs=dx) and "trigger" not in table


@pytest.mark.parametrize("words", ["", "survey=1"])
def test_no_run_overrides_a_manual_pick(words, tmp_path):
    traces, _ = lines.line(seed=1, shots=3)
    (tmp_path / "picks.csv").write_text("fldr,tracf,time,manual\n1,9,0.0123,1\n1,10,,1\n1,11,0.0456,0\n")
    table, result = table_of(traces, tmp_path, words, quiet=False)
    assert "2 manual picks" in result.stderr and np.flatnonzero(table["manual"]).tolist() == [8, 9]
    assert table["time"][8] == 0.0123 and np.isnan(table["time"][9]) and table["time"][10] != 0.0456
    assert run(f"sufirstbreak {words}", result.traces).traces.headers["unscale"][8:10] == pytest.approx([0.0123, 0])
    before = (tmp_path / "picks.csv").read_bytes()
    fails("sufirstbreak table=picks.csv", 1, "manual picks of traces that are not", stdin=traces[36:], cwd=tmp_path)
    assert (tmp_path / "picks.csv").read_bytes() == before


def test_a_sgt_file_carries_the_uncertainties(triggered, tmp_path):
    table, _ = table_of(triggered[0][:36], tmp_path, "")
    run("sufirstbreak table=picks.sgt", triggered[0][:36], tmp_path)
    names, *rows = (tmp_path / "picks.sgt").read_text().splitlines()[-37:]
    assert names.lstrip("# ").split() == ["s", "g", "t", "err"]
    assert [float(row.split()[3]) for row in rows] == pytest.approx(table["error"], abs=1e-6)


def test_a_table_in_feet_fits_traces_in_feet(tmp_path):
    traces = lines.line(seed=1, shots=2)[0][:36]
    traces.set(shortpad=0x4654)
    times = 0.001 * np.arange(1, 37)
    np.savetxt(tmp_path / "feet.csv", np.c_[traces.headers["gx"] / 100, times], header="gx time", comments="")
    picked = run("sufirstbreak picks=feet.csv", traces, tmp_path, quiet=False).traces
    assert picked.headers["unscale"] == pytest.approx(times)


def test_the_sheet_is_drawn_and_needs_a_line(triggered, tmp_path):
    run("sufirstbreak survey=1 plot=sheet.svg", triggered[0], tmp_path, quiet=False)
    assert all(words in (tmp_path / "sheet.svg").read_text() for words in ("trigger +", "Reciprocal", "Residuals"))
    fails("sufirstbreak survey=1 plot=one.png", 1, "no line of shots", stdin=triggered[0][:36], cwd=tmp_path)
    fails("sufirstbreak plot=one.png", 2, "without survey=1", stdin=triggered[0], cwd=tmp_path)


@pytest.mark.parametrize("seed", range(3))
def test_a_fibres_direct_wave_is_found_under_noise_as_high_as_itself(seed):
    samples, true = lines.fibre(seed)
    errors = np.abs(pick_first_breaks(samples, 0.001, feature="peak") - true)
    assert np.mean(errors < 0.003) > 0.9 and not (errors > 0.006).any()


@pytest.mark.parametrize(("count", "feature"), [(48, "onset"), (300, "onset"), (300, "peak")])
def test_noise_alone_is_left_unpicked(count, feature):
    picks = pick_first_breaks(gaussian(count, count, 600), 0.001, positions=2.0 * np.arange(count), feature=feature)
    assert np.isfinite(picks).mean() < 0.02


@pytest.mark.parametrize("seed", [700, 702, 711])
def test_arrivals_within_a_period_of_the_records_start_are_not_lost_to_the_ground_roll(seed, tmp_path):
    traces, true = lines.line(seed, noise=0.3, rolls=seed % 2)
    assert np.mean(np.abs(table_of(traces, tmp_path)[0]["time"] - true) < 0.002) > 0.85


@pytest.mark.parametrize(("slowness", "delay"), [(1 / 1700, 0.008), (1 / 400, 0)], ids=["trigger", "another wave"])
def test_only_a_steady_lag_between_repeated_blows_is_a_false_trigger(slowness, delay):
    x = 2.0 * np.arange(24)
    sound = Curve(-10.0, x, 0.02 + x / 1700, np.full(24, 0.0005))
    odd = sound._replace(times=0.028 + x * slowness)
    assert judge([sound, sound, odd, sound, sound], 2.0, 0.02).triggers == pytest.approx([0, 0, delay, 0, 0])


def curves_of(places, true_places, gains=0.0, depths=0.0):
    x = 2.0 * np.arange(61)
    times = lines.flat_times(x - np.c_[true_places], [500, 2000], np.array([3.0])) - np.c_[gains]
    depths = np.broadcast_to(depths, len(places))
    return [Curve(s, x, t, np.full(61, 2e-4), -0.05, d) for s, t, d in zip(places, times, depths, strict=True)]


@pytest.mark.parametrize("move", [-4, 4])
def test_reciprocity_says_which_way_a_shot_is_misplaced(move):
    places, moves = 20.0 * np.arange(7), move * np.eye(7)[3]
    assert judge(curves_of(places, places + moves), 2.0, 0.02).moves == pytest.approx(moves, abs=0.2)


@pytest.mark.parametrize(("depth", "trigger"), [(2, 0), (0, -0.004)])
def test_the_time_that_a_buried_shot_gains_is_no_false_trigger(depth, trigger):
    places, odd = 20.0 * np.arange(7), np.eye(7)[3]
    found = judge(curves_of(places, places, 0.004 * odd, depth * odd), 2.0, 0.02).triggers
    assert found == pytest.approx(trigger * odd, abs=2e-4)
