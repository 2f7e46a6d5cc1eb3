import numpy as np
import pytest

from su_py.dsp.shift import shift
from su_py.dsp.wavelets import ricker


@pytest.mark.parametrize(("quick", "top", "error"), [(True, 0.8125, 3e-4), (False, 0.96, 3e-6)])
def test_a_sinusoid_is_delayed_within_the_stated_error(quick, top, error):
    angles, delays = np.pi * np.linspace(0, top, 200)[:, np.newaxis], np.linspace(-7.5, 9.3, 200)
    moved = shift(np.cos(angles * np.arange(500)), delays, quick=quick)
    assert np.abs(moved - np.cos(angles * (np.arange(500) - delays[:, np.newaxis])))[:, 150:350].max() < error


def test_a_whole_shift_is_exact_and_nothing_wraps():
    traces = np.arange(1, 9, dtype=np.float32).reshape(2, 4)
    assert shift(traces, [2, -1], 5).tolist() == [[0, 0, 1, 2, 3], [6, 7, 8, 0, 0]]


def test_a_wavelet_moves_onto_a_longer_trace():
    delays, times = np.array([0, 0.37, -20.5, 300.25]), 0.002 * np.arange(500) - 0.2
    moved = shift(np.tile(ricker(times[:200], 40), (4, 1)), delays, 500)
    assert np.allclose(moved, ricker(times - 0.002 * delays[:, np.newaxis], 40), atol=1e-6)
