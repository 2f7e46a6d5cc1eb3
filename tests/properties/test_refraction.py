"""The generalized reciprocal method against closed forms, and under changes that must not alter the ground."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from su_py import grm
from su_py.formats.feet import FEET_MARK
from tests.properties.records import blow, clock, column, gains, parameters, ragged, seeds, shuffled, stretches
from tests.properties.refractors import DT, NS, F, plane, sugrm, uneven, vertical_slowness
from tests.support import run


@settings(max_examples=3)
@given(v1=st.floats(900, 1500), contrast=st.floats(2, 4), depth=st.floats(8, 14), start=st.floats(-0.03, 0))
def test_a_flat_refractor_gives_the_values_of_the_head_wave_formula(v1, contrast, depth, start):
    v2 = contrast * v1
    found, delay = plane(v1, v2, depth).profile(start=start - 0.005), depth * vertical_slowness(v1, v2)
    assert found.v1 == pytest.approx(v1, rel=0.01)
    assert found.velocity == pytest.approx(v2, rel=0.005)
    assert found.tab == pytest.approx(200 / v2 + 2 * delay, abs=DT / 4)
    assert found.time_depth == pytest.approx(delay, rel=0.02)
    assert found.depth == pytest.approx(depth, rel=0.02)
    assert found.xy == pytest.approx(2 * depth * np.tan(np.arcsin(v1 / v2)), abs=3)


@settings(max_examples=3)
@given(dip=st.floats(-4, 4), xy=st.sampled_from([0, 5, 20]))
def test_a_dipping_refractor_gives_its_depth_square_to_itself_at_any_xy(dip, xy):
    sine, cosine = np.sin(np.radians(dip)), np.cos(np.radians(dip))
    found = plane(depth=13 - 100 * sine, dip=dip).profile(xy=xy)
    assert found.xy == xy
    assert found.velocity == pytest.approx(3000 / cosine, rel=0.005)
    assert found.depth == pytest.approx(13 + (found.x - 100) * sine, abs=0.2)


def hills(x):
    return 1.5 * np.sin(x / 14)


@settings(max_examples=3)
@given(datum=st.floats(-500, 3000), xy=st.sampled_from([10, 20]))
def test_hills_over_a_flat_refractor_add_to_its_depth_whatever_the_datum(datum, xy):
    line = plane(surface=hills)
    found = line.profile(elevation=datum + hills(line.geophones), v1=1000, xy=xy, faults=())
    assert found.elevation == pytest.approx(datum + hills(found.x))
    assert found.velocity == pytest.approx(3000, rel=0.005)
    assert found.depth == pytest.approx(10 + hills(found.x), abs=0.2)


def relief(x):
    return 12 + 1.5 * np.sin(x / 11) * (np.abs(x - 104) < 104)


def faulted():
    return uneven(relief, 1000, lambda x: np.where(x < 90, 2600, 3600), (-2.5, 197.5), 5.0 * np.arange(40))


@pytest.fixture(scope="module")
def plain():
    return faulted().profile(picks=None)


def test_an_uneven_refractor_and_its_fault_are_found_from_the_records_alone(plain):
    assert plain.velocities == pytest.approx([2600, 3600], rel=0.04)
    assert plain.faults == pytest.approx([90], abs=6)
    assert plain.velocity == pytest.approx(np.where(plain.x < plain.faults[0], *plain.velocities))
    assert plain.depth == pytest.approx(relief(plain.x), abs=0.8)


@settings(max_examples=3)
@given(seed=seeds, gain=gains, side=st.sampled_from([-1, 1]), origin=st.sampled_from([0, -730, 450_000]))
def test_the_profile_follows_a_spread_that_is_scaled_reordered_mirrored_or_moved(plain, seed, gain, side, origin):
    line, order = faulted(), shuffled(seed, 40)
    forward, reverse = line.records()[:, order]
    places = {"shots": origin + side * np.array(line.shots), "geophones": origin + side * line.geophones[order]}
    found = grm(gain * forward, reverse, DT, **places)
    assert (side * (found.x - origin))[::side] == pytest.approx(plain.x)
    assert side * (found.faults - origin) == pytest.approx(plain.faults, abs=0.5)
    assert found.velocity[::side] == pytest.approx(plain.velocity, rel=0.005)
    assert found.depth[::side] == pytest.approx(plain.depth, abs=0.1)
    assert found.depth_error[::side] == pytest.approx(plain.depth_error, rel=0.1)


@settings(max_examples=3)
@given(length=stretches, speed=st.sampled_from([0.3, 1, 2]))
def test_the_profile_follows_a_survey_that_is_scaled_in_length_and_time(plain, length, speed):
    line = faulted()
    found = grm(
        *line.records(), DT * length / speed, shots=length * np.array(line.shots), geophones=length * line.geophones
    )
    assert found.velocity == pytest.approx(speed * plain.velocity, rel=0.005)
    assert found.depth == pytest.approx(length * plain.depth, rel=0.01)
    assert found.depth_error == pytest.approx(length * plain.depth_error, rel=0.1)


def bumps(x):
    return 0.7 * np.sin(x / 7) * (np.abs(x - 55) < 77)


def far_shots(depth, v1):
    line = uneven(lambda x: depth(x) + bumps(x), v1, lambda x: 3000, (-90, 200), 2.0 * np.arange(56))
    assert (line.head < line.direct).all()
    return line


@pytest.mark.parametrize("v1, depth", [(1200, 15), (1700, 11)])
def test_palmers_average_velocity_stands_in_for_the_direct_wave(v1, depth):
    found = far_shots(lambda x: depth, v1).profile(faults=())
    assert found.v1 == pytest.approx(v1, rel=0.06)
    assert (np.abs(found.depth - depth - bumps(found.x)) < found.depth_error).all()
    assert found.depth_error.max() < 0.2 * depth


@pytest.mark.parametrize("deeper, height", [(-2, 0), (2, 1.5)])
def test_the_optimum_xy_notices_that_far_shots_stand_over_another_depth(deeper, height):
    line = far_shots(lambda x: 14 + deeper * np.clip((np.abs(x - 55) - 75) / 50, 0, 1), 1200)
    surface = height * np.sin(line.geophones / 9)
    line.head += surface * vertical_slowness(1200, 3000)
    found = line.profile(faults=(), v1=1200, elevation=surface)
    # By their times alone, the depths are wrong by half of the difference.
    assert abs(np.mean(found.depth - found.elevation - 14 - bumps(found.x))) < 0.85 * abs(deeper) / 2


def test_records_that_start_before_the_shot_are_picked_in_time_from_it():
    assert plane().profile(picks=None, start=-0.0313).depth == pytest.approx(10, abs=0.6)


def test_a_late_reciprocal_time_takes_half_of_its_error_from_the_time_depths():
    delay = 10 * vertical_slowness(1000, 3000)
    found = plane().profile(tab=200 / 3000 + 2 * delay + 0.004)
    assert found.time_depth == pytest.approx(delay - 0.002, abs=DT / 4)


def test_sugrm_picks_traces_that_start_at_different_times_on_an_oblique_line():
    line = plane(dip=2)
    sx, gx = np.repeat(line.shots, 40), np.tile(line.geophones, 2)
    places = {"sx": 700 + 0.8 * sx, "sy": 900 - 0.6 * sx, "gx": 700 + 0.8 * gx, "gy": 900 - 0.6 * gx}
    table, _, _ = sugrm(line.traces(ragged(80, 0.00275, -0.03), picked=False, **places)[shuffled(0, 80)])
    assert table["depth"] == pytest.approx(10 + table["x"] * np.sin(np.radians(2)), abs=0.6)
    assert table["velocity"] == pytest.approx(3000, rel=0.01)
    assert table["easting"] == pytest.approx(700 + 0.8 * table["x"], abs=0.01)
    assert table["northing"] == pytest.approx(900 - 0.6 * table["x"], abs=0.01)


def test_sugrm_gives_the_refractors_elevation_under_hills():
    line = plane(surface=hills)
    raised = {key: line.heights[key] + 340 for key in ("gelev", "selev")}
    table, _, _ = sugrm(line.traces(**raised), "v1=1000 xy=10 nfault=0")
    assert table["elevation"] == pytest.approx(340 + hills(table["x"]), abs=0.01)
    assert table["depth"] == pytest.approx(10 + hills(table["x"]), abs=0.2)
    assert table["refractor_elevation"] == pytest.approx(330, abs=0.2)


def test_buried_shots_give_the_same_depths():
    table, values, errors = sugrm(plane(burial=(1.0, 4.0)).traces(), "v1=1000")
    assert values["tab"] == pytest.approx(200 / 3000 + 15 * vertical_slowness(1000, 3000), abs=DT / 4)
    assert errors["tab"] < DT / 4
    assert table["depth"] == pytest.approx(10, abs=0.2)


def test_a_line_surveyed_in_feet_gives_its_profile_in_metres():
    line = plane(surface=hills, burial=(1.0, 4.0))
    metres = {"sx": np.repeat(line.shots, 40), "gx": np.tile(line.geophones, 2)} | line.heights
    traces = line.traces(**{key: values / 0.3048 for key, values in metres.items()})
    traces.set(shortpad=FEET_MARK)
    table, _, _ = sugrm(traces, "nfault=0", quiet=False)
    assert table["velocity"] == pytest.approx(3000, rel=0.01)
    assert table["elevation"] == pytest.approx(hills(table["x"]), abs=0.03)
    assert table["depth"] == pytest.approx(10 + hills(table["x"]), abs=0.4)


def test_sugrm_uses_the_values_that_it_is_given():
    options = {"v1": 900, "v2": (2800, 3300), "faults": 110, "xy": 20, "tab": 0.084, "crossover": (60, 45)}
    table, values, _ = sugrm(plane().traces(), parameters(window=0.008, **options))
    assert values["window"] == 0.008
    # The first Y and the last X past the crossovers are at 60 and 150 m.
    assert (table["x"].min(), table["x"].max()) == (60 - 10, 150 + 10)
    v2 = np.where(table["x"] < 110, 2800, 3300)
    away = table["x"] != 110
    assert table["velocity"][away] == pytest.approx(v2[away])
    delays = (220 / 3000 + 40 * vertical_slowness(1000, 3000) - 0.084 - 20 / v2) / 2
    assert table["time_depth"][away] == pytest.approx(delays[away], abs=DT / 8)
    assert table["depth"][away] == pytest.approx((delays / vertical_slowness(900, v2))[away], abs=0.1)
    assert plane().profile(window=0.008, **options | {"faults": [110]}).depth == pytest.approx(table["depth"], abs=0.02)


def test_a_short_window_shuts_out_a_later_wave():
    line = plane()
    later = 3 * blow(clock(NS, DT) - column(line.first + 0.006 + 0.004 * np.cos(line.geophones) ** 2), F)
    records = line.records() + later.reshape(2, -1, NS)
    found = grm(*records, DT, shots=line.shots, geophones=line.geophones, picks=line.first, window=0.005)
    assert found.depth == pytest.approx(10, abs=0.05)


def test_nfault_sets_the_number_of_faults():
    table, values, _ = sugrm(faulted().traces(), "nfault=2")
    assert len(values["faults"]) == 2
    assert len(set(table["velocity"])) == 3


def peak_times(section):
    return clock(section.ns, section.dt, section.start_times)[np.arange(len(section)), section.samples.argmax(axis=1)]


def midpoints_and_spacings(section):
    x, y = (section.headers[key] / -section.headers["scalco"] for key in ("sx", "gx"))
    return (x + y) / 2, y - x


def test_the_sections_peak_at_the_velocity_function_and_at_the_time_depth():
    sine, per_metre = np.sin(np.radians(2)), vertical_slowness(1000, 3000)
    traces = plane(dip=2).traces(ragged(80, 0.00275, -0.03))
    section = run("sugrmdepth xy=0,15", traces).traces
    g, xy = midpoints_and_spacings(section)
    assert set(xy) == {0, 15}
    assert peak_times(section) == pytest.approx((10 + g * sine) * per_metre, abs=DT / 2)

    section = run("sugrmvel xy=0,15", traces).traces
    g, xy = midpoints_and_spacings(section)
    under_shot = (10 - 2.5 * sine) * per_metre
    expected = under_shot + (g + 2.5) * np.cos(np.radians(2)) / 3000 + xy * sine * per_metre / 2
    assert peak_times(section) == pytest.approx(expected, abs=DT / 2)


@pytest.mark.parametrize("measure", ["covariance", "semblance"])
def test_the_spectrum_peaks_at_the_velocity_and_at_the_time_depth_under_the_shot(measure):
    section = run("sugrmvel xy=10", plane(shots=(-32.5, 197.5)).traces()).traces
    late = section.with_samples(section.samples[:, 40:])
    late.set(delrt=round(40e3 * section.dt))
    spectrum = run(f"sugrmspec vmin=2600 vmax=3600 dv=100 measure={measure}", late).traces
    best = spectrum.samples.max(axis=1).argmax()
    assert 2600 + 100 * best == 3000
    assert peak_times(spectrum)[best] == pytest.approx(10 * vertical_slowness(1000, 3000), abs=2 * DT)
    assert (0.8 < spectrum.samples.max() <= 1.001) == (measure == "semblance")


def test_the_spectrums_peak_is_broader_without_whitening_and_under_a_longer_gate():
    section = run("sugrmvel xy=10", plane().traces()).traces
    usual, *broader = (
        np.sum(run(f"sugrmspec vmin=3000 vmax=3100 dv=100 measure=semblance {options}", section).samples[0] > 0.5)
        for options in ("", "whiten=0", "gate=0.006")
    )
    assert 0 < usual < min(broader)
