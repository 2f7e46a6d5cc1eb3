"""A standard error must be about as large as the errors that are made, whichever cause rules them."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from tests.properties.records import column, gaussian, rms
from tests.properties.refractors import plane, sugrm, uneven, vertical_slowness

V1, V2, DEPTH = 1000.0, 3000.0, 10.0
TAB = 200 / V2 + 2 * DEPTH * vertical_slowness(V1, V2)
# Every way in which two shots can err by as much, which has the spread of many random draws.
SIGNS = [column(pair) for pair in itertools.product((-1, 1), repeat=2)]


def with_statics(line, seed, size=0.0003):
    statics = size * gaussian(seed, *line.head.shape)
    return replace(line, head=line.head + statics)


def made_over_claimed(profiles):
    made = np.concatenate([profile.depth - DEPTH for profile in profiles])
    return rms(made) / rms(np.concatenate([profile.depth_error for profile in profiles]))


def mistimed_traces():
    return [with_statics(plane(), seed).profile(v1=V1, tab=TAB) for seed in range(5)]


def mistimed_triggers():
    line = plane()
    return [replace(line, head=line.head + 0.001 * signs).profile(v1=V1) for signs in SIGNS]


def rough_picks():
    line = plane()
    picks = (line.first + 0.0005 * gaussian(seed, 2, 40) for seed in range(12))
    return [line.profile(v1=V1, tab=TAB, picks=rough, faults=()) for rough in picks]


@pytest.mark.parametrize("trials", [mistimed_traces, mistimed_triggers, rough_picks])
def test_depth_error_is_the_size_of_the_errors_in_depth(trials):
    assert 0.65 < made_over_claimed(trials()) < 1.5


@pytest.mark.parametrize("v2", [2000.0, 5000.0])
def test_depth_error_carries_a_doubt_of_the_overburden_which_counts_for_more_over_slow_rock(v2):
    line = plane(v2=v2)
    profiles = [replace(line, direct=line.direct * (1 + 0.05 * signs)).profile() for signs in SIGNS]
    assert made_over_claimed(profiles) == pytest.approx(1, abs=0.2)


def test_depth_error_covers_the_truth_about_as_often_as_a_standard_error_should():
    scores = []
    for seed in range(16):
        line, (trigger, soil) = with_statics(plane(), seed), gaussian(100 + seed, 2, 2, 1)
        found = replace(line, head=line.head + 0.0004 * trigger, direct=line.direct * (1 + 0.015 * soil)).profile()
        scores += list(np.abs(found.depth - DEPTH) / found.depth_error)
    assert 0.55 < np.mean(np.less(scores, 1)) < 0.85
    assert np.mean(np.less(scores, 2)) > 0.87


def test_the_errors_that_sugrm_prints_are_the_size_of_those_that_it_makes():
    def rock(x):
        return np.where(x < 97, 2400.0, 3600.0)

    line = uneven(lambda x: np.full_like(x, DEPTH), V1, rock, (-2.5, 197.5), 5.0 * np.arange(40))
    tab = 99.5 / 2400 + 100.5 / 3600 + DEPTH * vertical_slowness(V1, [2400, 3600]).sum()
    truth = {"v1": V1, "v2": [2400, 3600], "faults": 97, "tab": tab}
    runs = []
    for seed, signs in enumerate(3 * SIGNS):
        timed = with_statics(line, seed)
        soil = 0.04 * signs * [[1], [-1]]  # with the triggers' own signs, the two errors would cancel in the depths
        erring = replace(timed, head=timed.head + 0.001 * signs, direct=line.direct * (1 + soil))
        runs.append(sugrm(erring.traces(), quiet=False))
    ratios = {
        name: rms([values[name] - true for _, values, _ in runs]) / rms([errors[name] for _, _, errors in runs])
        for name, true in truth.items()
    }
    depths = np.hstack([[table["depth"] - DEPTH, table["depth_error"]] for table, _, _ in runs])
    ratios["depth"] = rms(depths[0]) / rms(depths[1])
    # A fault's error has a floor of half a geophone spacing, so it errs on the safe side.
    assert all((0.4 if name == "faults" else 0.67) < ratio < 1.5 for name, ratio in ratios.items()), ratios
