"""Ground roll as slow straight waves, over two reflections."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from su_py import Traces, remove_ground_roll
from tests.properties.records import (
    centimetres,
    clock,
    column,
    gains,
    misfit,
    parameters,
    ragged,
    ricker,
    rms,
    seeds,
    shuffled,
)
from tests.support import run

NS, DT = 200, 0.008
OFFSETS = 50 + 12.5 * np.arange(28)
LIMITS = {"vmin": 300.0, "vcut": 1000.0}


def reflections(offsets=OFFSETS, start=0.0):
    t = clock(NS, DT, start)
    return sum(ricker(t - column(np.hypot(t0, offsets / 2500)), 20) for t0 in (0.6, 0.9))


def slow_wave(at, velocity, offsets=OFFSETS, start=0.0):
    """It passes the nearest geophone at this time."""
    distances = np.abs(offsets)
    return ricker(clock(NS, DT, start) - at - column(distances - distances.min()) / velocity, 12)


def shot(offsets=OFFSETS, start=0.0):
    return reflections(offsets, start) + 5 * slow_wave(0.3, 420, offsets, start)


@pytest.fixture(scope="module")
def plain():
    return remove_ground_roll(shot(), DT, OFFSETS, **LIMITS)


def test_the_reflections_are_what_is_left(plain):
    assert misfit(plain, reflections()) < 0.25


@settings(max_examples=4)
@given(seed=seeds, gain=gains, side=st.sampled_from([-1, 1]))
def test_the_result_follows_a_shot_that_is_scaled_reordered_or_mirrored(plain, seed, gain, side):
    order = shuffled(seed, len(OFFSETS))
    found = remove_ground_roll(gain * shot()[order], DT, side * OFFSETS[order], **LIMITS)
    assert misfit(found, gain * plain[order]) < 0.02


@pytest.mark.parametrize("length, time", [(0.1, 1), (1, 0.1), (4, 4)])
def test_the_result_follows_a_survey_that_is_scaled_in_length_or_time(plain, length, time):
    limits = {name: velocity * length / time for name, velocity in LIMITS.items()}
    assert misfit(remove_ground_roll(shot(), time * DT, length * OFFSETS, **limits), plain) < 0.05


def test_a_split_spread_gives_the_same_without_the_signs_of_its_offsets():
    offsets = 12.5 * np.arange(-15, 17)
    record = shot(offsets) + 3 * slow_wave(0.8, 500, offsets) * column(offsets < 0)
    signed, unsigned = (remove_ground_roll(record, DT, x, **LIMITS) for x in (offsets, np.abs(offsets)))
    assert misfit(unsigned, signed) < 0.01


def test_the_cut_parts_waves_by_their_velocity_in_either_direction():
    fast = slow_wave(0.6, 1800) + slow_wave(1.3, -1800)
    slow = slow_wave(0.3, 600) + slow_wave(1.3, -600)
    assert misfit(remove_ground_roll(fast + slow, DT, OFFSETS, **LIMITS), fast) < 0.25


@pytest.mark.parametrize("side", [-1, 1])
def test_without_backscatter_only_waves_that_leave_the_source_are_modelled(side):
    close = OFFSETS / 2.5  # so that neither wave is an alias of the other
    left = {}
    for name, wave in (("inward", slow_wave(1.1, -420, close)), ("outward", slow_wave(0.3, 420, close))):
        left[name] = rms(remove_ground_roll(wave, DT, side * close, backscatter=False, **LIMITS)) / rms(wave)
    assert left["outward"] < 0.1
    assert left["inward"] > 0.5


FAR = OFFSETS + 1600


def early_and_late(start):
    """Two slow waves, before and after a wave at vcut could have come 1650 to 1990 m from the shot."""
    return 0.3 * slow_wave(0.9, 700, FAR, start), slow_wave(1.7, 700, FAR, start)


@pytest.mark.parametrize("side", [-1, 1])
def test_the_cone_spares_what_comes_before_the_fastest_ground_roll_could(side):
    start = ragged(len(FAR), 0.011, 0.72)
    early, late = early_and_late(start)
    assert misfit(remove_ground_roll(early + late, DT, side * FAR, start=start, **LIMITS), early) < 0.3
    everywhere = remove_ground_roll(early + late, DT, side * FAR, start=start, cone=False, **LIMITS)
    assert rms(everywhere) < 0.5 * rms(early)


def test_sulwd_places_the_cone_by_the_headers_times_and_coordinates():
    early, late = early_and_late(0.75)
    words = centimetres(sx=5000, sy=200, gx=5000 - 0.8 * FAR, gy=200 + 0.6 * FAR)
    found = run(f"sulwd output=noise {parameters(**LIMITS)}", Traces.from_samples(early + late, DT, 0.75, **words))
    assert misfit(found.samples, late) < 0.1


def test_sulwd_filters_a_split_spread_whose_traces_start_at_different_times():
    offsets = np.append(-OFFSETS[:20], OFFSETS)[shuffled(0, 48)]
    start = ragged(48, 0.0215, -0.02)
    record = Traces.from_samples(shot(offsets, start), DT, start, **centimetres(sx=1000, gx=1000 + offsets))
    result = run(f"sulwd {parameters(**LIMITS)}", record).traces
    assert misfit(result.samples, reflections(offsets, start)) < 0.25
    assert result.start_times == pytest.approx(start)


def test_sulwd_names_a_mode_by_its_slowness_away_from_the_source():
    record = Traces.from_samples(slow_wave(0.3, 500), DT, **centimetres(sx=1000, gx=1000 - OFFSETS))
    modes = run("sulwd output=modes pmin=-0.003 pmax=0.003 np=7 vcut=1500", record).samples.reshape(7, -1, NS)
    assert misfit(modes[5], record.samples) < 0.2


def test_every_option_of_sulwd_reaches_the_method_and_has_an_effect():
    options = {"half": 6, "step": 2, "taper": 0.5, "fmax": 30, "niter": 4, "nreweight": 1, "damp": 0.05}
    options |= {"balance": False, "wavelet": "ricker", "np": 21}
    found = run(f"sulwd dx=12.5 {parameters(**LIMITS, **options)}", Traces.from_samples(shot(), DT)).samples
    assert misfit(found, remove_ground_roll(shot(), DT, 12.5, **LIMITS, **options)) < 1e-3
    for dropped in options:
        others = {name: options[name] for name in options if name != dropped}
        assert misfit(found, remove_ground_roll(shot(), DT, 12.5, **LIMITS, **others)) > 3e-3, dropped


def test_sulwd_keeps_the_fast_modes():
    record = Traces.from_samples(shot(), DT, **centimetres(gx=OFFSETS))
    assert misfit(run(f"sulwd output=kept {parameters(**LIMITS)}", record).samples, reflections()) < 0.3


@pytest.mark.parametrize("path, power", [("linear", 1), ("parabolic", 2)])
def test_an_operator_is_delayed_by_its_slowness_and_its_path(path, power):
    command = f"sulwd output=operators path={path} half=4 taper=0 pmin=0 pmax=0.002 np=3 nkeep=1 niter=1 nreweight=0"
    pieces = run(f"{command} wavelet=ricker fpeak=15 dx=20", Traces.from_samples(shot(), DT)).traces
    slowness, x = 0.001 * (pieces.headers["cdpt"] - 1), pieces.headers["offset"]
    delays = slowness * 80 * (x / 80) ** power
    assert misfit(pieces.samples, ricker(clock(pieces.ns, DT, pieces.start_times) - column(delays), 15)) < 0.02
