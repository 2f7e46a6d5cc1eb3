import numpy as np
import pytest

from su_py.dsp.period import dominant_period, settled_period
from su_py.methods.vsp.levels import period_and_lag

SAMPLES = np.arange(2000.0)
# The autocorrelation of a Ricker wavelet goes as 3 - 6 u^2 + u^4, where u is pi times the lag in periods.
RICKER = 4 * np.sqrt(3 - np.sqrt(6)) / np.pi


def sines(period, count=9):
    return np.sin(2 * np.pi * (SAMPLES / period + np.arange(count)[:, np.newaxis] / count))


def ricker(period, centre):
    squared = (np.pi * (SAMPLES - np.reshape(centre, (-1, 1))) / period) ** 2
    return (1 - 2 * squared) * np.exp(-squared)


@pytest.mark.parametrize("period", [6, 17.3, 100])
def test_a_sine_gives_its_period(period):
    assert dominant_period(sines(period)) == pytest.approx(period, rel=0.02)


@pytest.mark.parametrize("scale", [1, -1e-30, 1e30])
def test_a_ricker_wavelet_of_any_size(scale):
    assert dominant_period((scale * ricker(40, 500.3)).astype(np.float32)) == pytest.approx(40 * RICKER, rel=0.005)


def test_white_noise_as_strong_as_the_signal_changes_little():
    noise = np.random.default_rng(0).standard_normal((9, 2000)) / np.sqrt(2)
    assert dominant_period(sines(40) + noise) == pytest.approx(40, rel=0.03)


def test_dead_rows_and_a_few_loud_ones_have_no_say():
    assert dominant_period(np.vstack([sines(20), 1e3 * sines(90, 3), np.zeros((30, 2000))])) == pytest.approx(20, 0.02)


@pytest.mark.parametrize("level", [0, 1])
def test_rows_that_never_swing_give_their_length(level):
    assert dominant_period(np.full((3, 50), float(level))) == 50


@pytest.mark.parametrize("guess", [4, 20, 100])
def test_the_window_settles_on_the_first_arrival_and_not_on_a_louder_later_one(guess):
    trace = np.where(SAMPLES < 400, sines(20), 30 * sines(150))
    assert dominant_period(trace) > 100
    assert settled_period(lambda period: trace[:, : round(3 * period)], guess, 3, 500) == pytest.approx(20, rel=0.03)


@pytest.mark.parametrize(("least", "most", "expected"), [(30, 500, 30), (3, 12, 12), (8, 2, 8)])
def test_the_limits_hold(least, most, expected):
    assert settled_period(lambda period: sines(20)[:, : round(3 * period)], 10, least, most) == expected


@pytest.mark.parametrize("bias", [0, 0.5])
def test_a_wells_direct_wave_picked_before_its_peak(bias):
    peaks = 200 + 13 * np.arange(40)
    period, lag = period_and_lag((ricker(30, peaks) + bias).astype(np.float32), peaks - 12.0)
    assert period == pytest.approx(30 * RICKER, rel=0.02) and lag == 12
