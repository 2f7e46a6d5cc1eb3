import numpy as np
import pytest

from su_py import fx_deconvolve
from su_py.dsp.wavelets import ricker
from su_py.methods.fx import TimeWindows
from tests.support import signal_to_error


def crossing_events(count=60):
    times, places = 0.004 * np.arange(400), np.arange(count)[:, np.newaxis] / count
    return sum(ricker(times - start - dip * places, 25) for start, dip in ((0.3, 0.5), (1.2, -0.6), (0.7, 0)))


@pytest.mark.parametrize("count", [9, 60, 121, 255])
def test_straight_events_pass_at_the_edges_and_across_the_pieces(count):
    section = crossing_events(255)[:count]
    passed = fx_deconvolve(section, 0.004, fmin=0, fmax=125)
    assert min(signal_to_error(*pair) for pair in zip(section, passed, strict=True)) > 20


def test_wider_windows_remove_more_noise():
    section = crossing_events()
    noisy = section + section.std() * np.random.default_rng(0).standard_normal(section.shape)
    narrow, wide = (signal_to_error(section, fx_deconvolve(noisy, 0.004, ntrw=ntrw, twlen=0.5)) for ntrw in (10, 30))
    assert 6 < narrow < wide - 1


def test_dead_traces_and_mutes_stay_zero_and_spare_their_neighbours():
    section = crossing_events()
    section[30] = 0
    section[:, 300:] = 0
    passed = fx_deconvolve(section, 0.004, ntrw=20, fmin=0)
    assert not passed[30].any() and not passed[:5, 300:].any()
    assert signal_to_error(section[26:35], passed[26:35]) > 20


def test_only_the_band_is_kept():
    times = 0.004 * np.arange(500)
    low, high = (np.tile(np.hanning(500) * np.sin(2 * np.pi * f * times), (12, 1)) for f in (20, 60))
    assert signal_to_error(high, fx_deconvolve(low + high, 0.004, fmin=40, fmax=80)) > 40


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_amplitude_does_not_matter(scale):
    section = crossing_events(20)
    assert (
        signal_to_error(fx_deconvolve(section, 0.004), fx_deconvolve(section * scale, 0.004).astype(float) / scale) > 60
    )


@pytest.mark.parametrize("length, overlap", [(None, 10), (50, 0), (50, 10), (99, 80), (199, 25), (500, 25)])
def test_time_windows_add_back_to_the_trace(length, overlap):
    traces = np.random.default_rng(0).standard_normal((2, 200)).astype(np.float32)
    windows = TimeWindows(200, length, overlap)
    np.testing.assert_allclose(windows.join(windows.cut(traces)), traces, atol=1e-5)
