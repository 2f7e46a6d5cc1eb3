"""Layers from first breaks that the textbooks' formulas give."""

import warnings

import numpy as np
import pytest

from su_py import DataError, DataWarning, ParameterError, refraction_layers
from su_py.methods.layering.layers import stripped
from su_py.methods.layering.section import hidden_layer
from su_py.methods.traveltimes import Traveltimes
from tests.properties.lines import flat_times
from tests.properties.records import gaussian

SX, GX = np.repeat([-3.0, 34.5, 70.5, 106.5, 144], 48), np.tile(3.0 * np.arange(48), 5)
NOISE = 2e-4 * gaussian(0, len(SX))


@pytest.fixture(autouse=True)
def no_alarm():
    with warnings.catch_warnings():
        warnings.simplefilter("error", DataWarning)
        yield


@pytest.mark.parametrize(
    ("velocities", "thicknesses"),
    [([500, 2200], [6]), ([400, 1300, 3500], [3, 11]), ([350, 800, 1900, 4800], [2.5, 7, 17])],
)
def test_level_layers_and_their_number(velocities, thicknesses):
    section = refraction_layers(SX, GX, flat_times(GX - SX, velocities, np.array(thicknesses)) + NOISE)
    assert (
        section.velocity.mean(axis=1) == pytest.approx(velocities, rel=0.04)
        and np.ptp(section.velocity, axis=1).max() == 0
    )
    misses = np.abs(section.depth[1:] - np.cumsum(thicknesses)[:, np.newaxis]) / section.depth_error[1:]
    assert np.nanmax(misses) < 2 and np.isfinite(misses).mean() > 0.7 and not section.depth[0].any()
    assert np.nanmedian(section.depth_error[-1]) < 0.1 * sum(thicknesses)


def test_a_dipping_refractor_is_measured_straight_down():
    dip, critical = np.radians(8), np.arcsin(600 / 2000)
    square = (3 + SX * np.tan(dip)) * np.cos(dip)
    head = (np.abs(GX - SX) * np.sin(critical + dip * np.sign(GX - SX)) + 2 * square * np.cos(critical)) / 600
    section = refraction_layers(SX, GX, np.minimum(head, np.abs(GX - SX) / 600))
    assert section.velocity[:, 20] == pytest.approx([600, 2000], rel=0.005) and section.misfit < 1e-4
    assert section.depth[1, 2:-6] == pytest.approx(3 + section.x[2:-6] * np.tan(dip), abs=0.1)


def test_a_change_of_velocity_along_the_refractor():
    def along(x):
        return np.minimum(x, 60) / 2000 + np.maximum(x - 60, 0) / 3000

    delays = sum(5 * np.sqrt(500.0**-2 - np.where(x < 60, 2000.0, 3000.0) ** -2) for x in (SX, GX))
    section = refraction_layers(
        SX, GX, np.minimum(np.abs(GX - SX) / 500, delays + np.abs(along(GX) - along(SX))) + NOISE
    )
    away = np.abs(section.x - 60) > 6
    assert section.velocity[1, away] == pytest.approx(np.where(section.x < 60, 2000, 3000)[away], rel=0.03)


def test_a_gradient_is_told_from_layers():
    with pytest.warns(DataWarning, match="smooth rise.*sutomo"):
        refraction_layers(SX, GX, np.arcsinh(45 * np.abs(GX - SX) / 1000) / 22.5 + NOISE)


def test_uniform_ground_has_no_refractor():
    with pytest.warns(DataWarning, match="no refractor"):
        assert refraction_layers(SX, GX, np.abs(GX - SX) / 900 + NOISE).velocity == pytest.approx(
            np.full((1, 48), 900), rel=0.01
        )


def test_picks_that_no_layers_explain():
    times = flat_times(GX - SX, [500, 2200], np.array([6])) + 0.012 * (np.arange(len(SX)) % 7 < 3)
    with pytest.warns(DataWarning) as said:
        refraction_layers(SX, GX, times, errors=3e-4)
    assert "does not fit" in str(said[0].message)


def test_a_shot_that_is_off_time_is_named_and_allowed_for():
    with pytest.warns(DataWarning, match="shots at 70.5 m"):
        section = refraction_layers(
            SX, GX, flat_times(GX - SX, [500, 2200], np.array([6])) + 0.005 * (SX == 70.5) + NOISE
        )
    assert section.depth[1] == pytest.approx(6, abs=0.4)


def test_far_shots_alone_need_the_top_velocity():
    sx, gx = np.repeat([-40.0, 181], 48), GX[:96]
    times = flat_times(gx - sx, [500, 2200], np.array([6])) + NOISE[:96]
    with pytest.warns(DataWarning, match="give v1="):
        refraction_layers(sx, gx, times)
    section = refraction_layers(sx, gx, times, v1=500)
    assert section.velocity[0] == pytest.approx(500)
    # No ray tells the depth under those shots, so the errors must say so.
    assert (np.abs(section.depth[1] - 6) < section.depth_error[1]).all() and section.depth_error.max() < 2.5


@pytest.mark.parametrize(("shots", "phrase"), [([-3.0], "one shot only"), ([-30.0, -3], "all on one side")])
def test_without_a_reverse_shot_only_level_layers_can_be_had(shots, phrase):
    sx, gx = np.repeat(shots, 48), GX[: 48 * len(shots)]
    times = flat_times(gx - sx, [500, 2200], np.array([6]))
    with pytest.raises(DataError, match=f"{phrase}.*flat=1"):
        refraction_layers(sx, gx, times)
    assert np.nanmedian(refraction_layers(sx, gx, times, flat=True).depth[1]) == pytest.approx(6, abs=0.1)


def test_the_user_settles_the_layers():
    times = flat_times(GX - SX, [400, 1300, 3500], np.array([3, 11]))
    assert refraction_layers(SX, GX, times, v2=1250).velocity[1] == pytest.approx(1250)
    with pytest.warns(DataWarning, match="boundaries may not exist"):
        assert len(refraction_layers(SX, GX, times, nlayer=2).depth) == 2
    for wrong in ({"nlayer": 2, "v3": 3000}, {"v1": 900, "v3": 800}):
        with pytest.raises(ParameterError):
            refraction_layers(SX, GX, times, **wrong)


def test_the_hidden_layer_is_the_thickest_that_changes_no_first_break():
    plain, intercept = flat_times(GX - SX, [500, 2000], np.array([6])), 12 * np.sqrt(500.0**-2 - 2000.0**-2)
    model = stripped(
        Traveltimes.of(SX, GX, plain), np.array([1 / 500, 1 / 2000]), np.array([0, intercept]), [0, 0], False
    )
    velocity, thickness, deeper = hidden_layer(model)
    x, top = np.linspace(1, 60, 2000), 6 + deeper - thickness
    assert flat_times(x, [500, velocity, 2000], np.array([top, thickness])) == pytest.approx(
        flat_times(x, [500, 2000], np.array([6])), abs=1e-9
    )
    assert (flat_times(x, [500, velocity], np.array([top])) - flat_times(x, [500, 2000], np.array([6]))).min() < 1e-5


def test_the_direct_wave_runs_along_a_slope():
    rise = np.tan(np.radians(25))
    times = flat_times((GX - SX) * np.hypot(1, rise), [500, 2200], np.array([8.0]))
    section = refraction_layers(SX, GX, times, source_heights=rise * SX, receiver_heights=rise * GX)
    assert section.velocity[:, 20] == pytest.approx([500, 2200], rel=0.02)
