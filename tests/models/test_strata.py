"""The synthetic surveys' times against closed forms."""

import numpy as np
import pytest

from tests.properties.lines import flat_times
from tests.properties.records import csv_columns
from tests.support import fails, run


def times_of(words, folder):
    traces = run(f"susynrefrac ntr=24 dx=5 dt=0.001 {words} times=times.csv", cwd=folder).traces
    table = csv_columns((folder / "times.csv").read_text())
    return table["gx"] - table["sx"], table["time"], traces


def test_four_level_layers(tmp_path):
    offsets, times, _ = times_of("v1=400 v2=900 v3=2000 v4=4500 depth=3 depth3=9 depth4=22 relief=0", tmp_path)
    assert times == pytest.approx(flat_times(offsets, [400, 900, 2000, 4500], np.array([3, 6, 13])), abs=3e-5)


def test_a_linear_gradient(tmp_path):
    offsets, times, _ = times_of("nlayer=1 v1=400 gradient=60", tmp_path)
    assert times == pytest.approx(2 / 60 * np.arcsinh(60 * np.abs(offsets) / 800), rel=0.015)


def test_layers_that_follow_a_slope(tmp_path):
    words = "v1=400 v2=1200 v3=3000 depth=4 depth3=12 relief=0 elev=0,23 drape=1 shots=40"
    offsets, times, _ = times_of(words, tmp_path)
    stretch, inside = np.hypot(1, 0.2), offsets < 70
    expected = flat_times(offsets * stretch, [400, 1200, 3000], np.array([4, 8]) / stretch)
    assert times[inside][2:] == pytest.approx(expected[inside][2:], abs=1e-4)


def test_a_spread_rolls_with_the_shot_and_an_early_trigger_delays_its_record(tmp_path):
    offsets, times, traces = times_of("nshot=3 channels=8 trigger=0,0.02", tmp_path)
    assert offsets.reshape(3, 8)[:, [0, -1]].tolist() == [[5, 40], [-17.5, 17.5], [-40, -5]]
    onsets = 0.001 * np.argmax(traces.samples != 0, axis=1)
    assert onsets - times == pytest.approx(np.repeat([0, 0.02, 0], 8) + 0.0005, abs=0.00051)


@pytest.mark.parametrize(
    ("words", "phrase"),
    [
        ("v3=6000", "depth3="),
        ("v3=6000 depth3=10", "must rise"),
        ("depth3=30", "2 layers"),
        ("trigger=0,0,0", "2 shots"),
    ],
)
def test_a_survey_that_makes_no_sense_is_refused(words, phrase):
    fails(f"susynrefrac {words}", 2, phrase)
