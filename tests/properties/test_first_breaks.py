"""First breaks on the surface and in a well, and the tables that hold them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from su_py import Traces, pick_first_breaks
from tests.properties.records import (
    blow,
    centimetres,
    clock,
    column,
    csv_columns,
    gains,
    gaussian,
    ragged,
    ricker,
    seeds,
    shuffled,
    stretches,
)
from tests.support import run

NS, DT, F = 500, 0.0005, 60.0
# A split spread, with more on one side, over a layer of 800 m/s on rock of 2500 m/s.
OFFSETS = 5.0 * np.arange(-8, 18) + 2.5
FIRST = 0.03 + np.minimum(np.abs(OFFSETS) / 800, 0.015 + np.abs(OFFSETS) / 2500)
PULSES = {"onset": blow, "peak": ricker}
NEAR = 0.08 / F


def record(times, feature="onset", start=0.0, seed=0):
    return PULSES[feature](clock(NS, DT, start) - column(times), F) + 0.005 * gaussian(seed, len(times), NS)


@pytest.mark.parametrize("feature", PULSES)
@settings(max_examples=4)
@given(delay=st.floats(-0.01, 2), step=st.sampled_from([0, 0.00313]), seed=seeds)
def test_picks_are_times_from_the_shot_wherever_each_trace_starts(feature, delay, step, seed):
    start = ragged(len(FIRST), step, delay - 0.02)
    picks = pick_first_breaks(
        record(FIRST + delay, feature, start, seed), DT, start=start, positions=OFFSETS, feature=feature
    )
    assert picks == pytest.approx(FIRST + delay, abs=NEAR)


@pytest.mark.parametrize("feature", PULSES)
@settings(max_examples=4)
@given(seed=seeds, gain=gains, stretch=stretches, length=stretches)
def test_picks_follow_a_record_that_is_scaled_mirrored_reordered_or_stretched(feature, seed, gain, stretch, length):
    def picks(samples, dt=DT, positions=OFFSETS):
        return pick_first_breaks(samples, dt, positions=positions, feature=feature)

    samples, order = record(FIRST, feature, seed=seed), shuffled(seed, len(FIRST))
    plain = picks(samples)
    assert picks(gain * samples / column(np.abs(OFFSETS))) == pytest.approx(plain, abs=DT / 2)
    assert picks(samples[order], positions=-OFFSETS[order]) == pytest.approx(plain[order], abs=DT / 2)
    assert picks(samples, stretch * DT, length * OFFSETS) / stretch == pytest.approx(plain, abs=DT / 2)


def test_peaks_are_timed_to_a_fraction_of_a_sample():
    picks = pick_first_breaks(record(FIRST + 0.3 * DT, "peak"), DT, positions=OFFSETS, feature="peak")
    assert picks == pytest.approx(FIRST + 0.3 * DT, abs=DT / 5)


def test_a_weak_first_arrival_is_taken_before_a_strong_later_one():
    samples = record(FIRST) + 8 * blow(clock(NS, DT) - column(0.06 + np.abs(OFFSETS) / 600), F / 2)
    assert pick_first_breaks(samples, DT, positions=OFFSETS) == pytest.approx(FIRST, abs=NEAR)


def test_sufirstbreak_times_each_trace_from_the_shot_and_within_its_limits(tmp_path):
    start = ragged(len(FIRST), 0.00313, 0.2)
    samples = record(FIRST + 0.31, "peak", start) + record(FIRST + 0.21, "peak", start, 1)
    shot = Traces.from_samples(samples, DT, start, **centimetres(sx=100, gx=100 + OFFSETS))
    picked = run("sufirstbreak feature=peak tmin=0.32 table=picks.csv", shot, tmp_path).traces
    assert picked.headers["unscale"] == pytest.approx(FIRST + 0.31, abs=NEAR)
    table = csv_columns((tmp_path / "picks.csv").read_text())
    assert table["time"] == pytest.approx(FIRST + 0.31, abs=NEAR)
    assert table["gx"] - table["sx"] == pytest.approx(OFFSETS)
    assert np.array_equal(picked.samples, shot.samples)


def test_the_signal_to_noise_ratio_rises_by_twenty_decibels_for_a_tenth_of_the_noise(tmp_path):
    samples = np.vstack([record(FIRST + 0.05) + size * gaussian(1, len(FIRST), NS) for size in (0.01, 0.111)])
    shots = Traces.from_samples(samples, DT, fldr=np.repeat([1, 2], len(FIRST)), offset=np.tile(2 * OFFSETS, 2))
    run("sufirstbreak table=picks.csv", shots, tmp_path)
    clean, noisy = np.nanmedian(csv_columns((tmp_path / "picks.csv").read_text())["snr"].reshape(2, -1), axis=1)
    assert clean - noisy == pytest.approx(20, abs=5)


def sgt_points_and_times(path):
    rows = [row for line in path.read_text().splitlines() if (row := line.split("#")[0].split())]
    points, picks = (
        np.array(part, dtype=float) for part in (rows[1 : 1 + int(rows[0][0])], rows[2 + int(rows[0][0]) :])
    )
    return points[picks[:, 0].astype(int) - 1], points[picks[:, 1].astype(int) - 1], picks[:, 2]


def test_velocity_limits_and_sgt_points_count_from_a_buried_source_on_a_hill(tmp_path):
    hill, burial, offset, depths = 30.0, 90.0, 80.0, np.arange(360.0, 600, 10)
    times = np.hypot(offset, depths + hill - burial) / 2000
    # Waves come earlier and later too, so only the right distances pick the one in the middle.
    samples = sum(size * record(times + lag, "peak", 0.06) for lag, size in ((-0.07, 0.15), (0, 1), (0.07, 1)))
    words = centimetres(sx=10, gx=10 + offset, gelev=-depths, selev=hill, sdepth=burial)
    well = Traces.from_samples(samples, DT, 0.06, **words)
    picked = run("sufirstbreak vmin=1900 vmax=2300 table=picks.sgt", well, tmp_path).traces
    assert picked.headers["unscale"] == pytest.approx(times, abs=NEAR)

    sources, receivers, listed = sgt_points_and_times(tmp_path / "picks.sgt")
    assert np.unique(sources, axis=0).tolist() == [[10, hill - burial]]
    assert receivers.tolist() == [[10 + offset, -depth] for depth in depths]
    assert listed == pytest.approx(times, abs=NEAR)
    order = shuffled(0, len(depths))
    again = run("sufirstbreak picks=picks.sgt", well[order], tmp_path).traces
    assert again.headers["unscale"] == pytest.approx(listed[order], abs=1e-6)


def test_velocity_limits_count_along_the_slant_from_a_source_far_from_the_well():
    offset, depths = 240.0, np.arange(200.0, 440, 10)
    times = np.hypot(offset, depths) / 2000
    well = Traces.from_samples(record(times, "peak", 0.05), DT, 0.05, **centimetres(gx=offset, gelev=-depths))
    assert run("sufirstbreak vmin=1850 vmax=2150", well).traces.headers["unscale"] == pytest.approx(times, abs=NEAR)
    # Over the depths alone, the same times would mean 1280 to 1750 m/s.
    assert not run("sufirstbreak vmin=1200 vmax=1760", well, quiet=False).traces.headers["unscale"].any()


def test_a_source_halfway_down_the_well_sends_its_wave_both_ways():
    # Levels this far apart are only taken for one wave if their distances from the source are right.
    depths = 1500 + 75.0 * np.arange(-8, 9)
    times = np.hypot(40, depths - 1505) / 1500
    samples = ricker(clock(2 * NS, DT) - column(times), F) + 0.005 * gaussian(0, len(depths), 2 * NS)
    well = Traces.from_samples(samples, DT, offset=40, **centimetres(gelev=-depths, selev=20, sdepth=1525))
    assert run("sufirstbreak", well).traces.headers["unscale"] == pytest.approx(times, abs=NEAR)


def test_nothing_is_picked_after_tmax_and_a_given_frequency_is_used():
    shot = Traces.from_samples(record(FIRST), DT, **centimetres(gx=OFFSETS))
    result = run("sufirstbreak tmax=0.066 fpeak=52 verbose=1", shot, quiet=False)
    picks = result.traces.headers["unscale"]
    assert picks[FIRST < 0.06] == pytest.approx(FIRST[FIRST < 0.06], abs=NEAR)
    assert not picks[FIRST > 0.068].any()
    assert "fpeak=52" in result.stderr
