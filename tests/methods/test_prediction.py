import numpy as np
import pytest
from scipy.linalg import solve_toeplitz
from scipy.signal import lfilter

from su_py import DataError, ParameterError, predictive_deconvolve, shape_wavelet
from su_py.methods.prediction import shaping_filter
from tests.support import signal_to_error


def test_the_two_point_inverse_of_the_worked_example():
    inverse = shaping_filter([1, -0.5], [1], 2, pnoise=0)
    np.testing.assert_allclose(inverse, [20 / 21, 8 / 21])
    assert np.sum((np.convolve(inverse, [1, -0.5]) - [1, 0, 0]) ** 2) == pytest.approx(1 / 21)


def test_a_maximum_phase_wavelet_is_shaped_to_a_delayed_spike():
    trace = np.convolve(np.eye(80)[10], [0.5, 1])[:80]
    assert signal_to_error(np.eye(80)[30], shape_wavelet(trace, [0.5, 1], np.eye(21)[20], pnoise=0)) > 100


@pytest.mark.parametrize("length, zeros", [(2000, 0), (60000, 0), (3000, 200)])
def test_a_long_inverse_is_the_geometric_series(length, zeros):
    inverse = shaping_filter(np.r_[1, -0.99, np.zeros(zeros)], [1], length, pnoise=0)
    np.testing.assert_allclose(inverse, 0.99 ** np.arange(length), atol=1e-6)


def test_spiking_recovers_white_reflectivity_under_a_minimum_phase_wavelet():
    reflectivity = np.random.default_rng(0).standard_normal((2, 20000))
    traces = lfilter([1, -0.5], [1, -1.2, 0.6], reflectivity)
    assert signal_to_error(reflectivity, predictive_deconvolve(traces, 0.004, maxlag=0.06, pnoise=0)) > 25


def test_the_filter_comes_from_the_design_window_and_the_mix():
    traces = np.random.default_rng(1).standard_normal((2, 300))
    own, before = (np.correlate(part, part, "full")[100:111] for part in traces[::-1, 50:151])
    mixed = own + 0.5 * before
    predictor = solve_toeplitz(np.r_[1.01 * mixed[0], mixed[1:8]], mixed[3:])
    found = predictive_deconvolve(
        traces, 0.004, minlag=0.012, maxlag=0.04, pnoise=0.01, design=(0.2, 0.6), mix=[1, 0.5]
    )
    np.testing.assert_allclose(found[1], lfilter(np.r_[1, 0, 0, -predictor], 1, traces[1]), atol=1e-5)


def test_impossible_requests_are_refused():
    with pytest.raises(ParameterError, match="design"):
        predictive_deconvolve(np.ones(100), 0.004, design=(2, 3))
    with pytest.raises(DataError, match="all zeros"):
        shaping_filter([0, 0], [1], 5)
