import numpy as np
import pytest
from scipy.linalg import toeplitz

from su_py.dsp import fourier
from su_py.dsp.toeplitz import prediction_error_filter, solve_toeplitz


def systems(count=9, lags=40):
    random = np.random.default_rng(1)
    return fourier.autocorrelate(random.standard_normal((count, 90)), lags), random.standard_normal((count, lags))


def test_two_point_wiener_inverse():
    assert solve_toeplitz([1.25, -0.5], [1, 0]) == pytest.approx([20 / 21, 8 / 21])


def test_agrees_with_a_dense_solver():
    lags, right = systems()
    dense = [np.linalg.solve(toeplitz(row), side) for row, side in zip(lags, right, strict=True)]
    np.testing.assert_allclose(solve_toeplitz(lags, right), dense, atol=1e-12)


def test_error_filter_is_the_normalised_inverse():
    lags, _ = systems()
    inverse = solve_toeplitz(lags, np.eye(40)[[0] * len(lags)])
    np.testing.assert_allclose(prediction_error_filter(lags), inverse / inverse[:, :1], atol=1e-12)


def test_singular_systems_keep_the_last_sound_order():
    lags = np.array([np.zeros(6), np.ones(6), np.cos(np.arange(6))])
    solution = solve_toeplitz(lags, lags)
    np.testing.assert_allclose(solution, [np.zeros(6), np.eye(6)[0], np.eye(6)[0]], atol=1e-9)
    np.testing.assert_allclose(prediction_error_filter(lags)[2], [1, -2 * np.cos(1), 1, 0, 0, 0], atol=1e-9)


@pytest.mark.parametrize("size", [1, 2, 7])
def test_bits_do_not_depend_on_the_block(size):
    lags, right = systems(21)
    pieces = [solve_toeplitz(lags[at : at + size], right[at : at + size]) for at in range(0, 21, size)]
    assert np.array_equal(np.concatenate(pieces), solve_toeplitz(lags, right))
