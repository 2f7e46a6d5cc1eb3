import warnings

import numpy as np
import pytest
from scipy.signal import convolve

from su_py import DataError, DataWarning, ParameterError, deconvolve, deconvolve_separable, wavelet, wavelet_phase
from su_py.methods.deconvolution.linear import Wiener
from tests.support import signal_to_error

pytestmark = pytest.mark.filterwarnings("ignore:.*amplifies noise")
RICKER = wavelet(0.004, f=30)
WAVELETS = {
    "short": ([2, 1, 2, -1], 0),
    "double zero": ([1, 2, 1], 0),
    "minimum": (0.8 ** np.arange(40) * np.cos(np.arange(40)), 0),
    "symmetric": ([1, 3, 1], 1),
    "ricker": RICKER,
    "mixed": (np.random.default_rng(1).standard_normal(128), 0),
    "long": (np.random.default_rng(2).standard_normal(400), 0),
    "ghost": ([1, *[0] * 18, -1], 0),
}


def record(name, snr=None, cut=False):
    """Reflectivity of 500 samples, and its float32 record. Unless `cut`, both are padded so that no event is."""
    h, origin = WAVELETS[name]
    random = np.random.default_rng(7)
    x = random.standard_normal((12, 500)) * (random.random((12, 500)) < 0.05)
    if cut:
        x[:, 0], x[:, -1], x[:, -3] = 1, -2, 1
    else:
        x = np.pad(x, ((0, 0), (origin, len(h) - 1 - origin)))
    y = np.array([np.convolve(row, h)[origin : origin + len(row)] for row in x])
    if snr is not None:
        y += random.standard_normal(y.shape) * y.std(axis=1, keepdims=True) * 10 ** (-snr / 20)
    return x, y.astype(np.float32)


def score(name, method, pnoise=None, **conditions):
    (h, origin), (x, y) = WAVELETS[name], record(name, **conditions)
    span = slice(None) if conditions.get("cut") else slice(origin, origin + 500)
    return signal_to_error(x[:, span], deconvolve(y, h, origin=origin, method=method, pnoise=pnoise)[:, span])


@pytest.mark.parametrize(
    ("divisor", "quotient", "methods"),
    [
        ([1, 2, 1], [2, 1, 2, -1, 0, 0], "division exact lsq"),
        ([2, 1, 2, -1], [1, 2, 1, 0, 0, 0], "division exact lsq fourier"),
    ],
)
def test_dividing_by_either_factor_gives_the_other(divisor, quotient, methods):
    for method in methods.split():
        assert np.allclose(deconvolve([2, 5, 6, 4, 0, -1], divisor, method=method, pnoise=0), quotient, atol=1e-8)


def test_the_two_point_wiener_inverse():
    design = Wiener(np.array([1, -0.5]), 10, 0, 2, None)
    assert (design.delay, design.error) == (0, pytest.approx(1 / 21))
    assert np.allclose(design.filter, [20 / 21, 8 / 21])
    assert Wiener(np.array([-0.5, 1]), 10, 0, 2, None).delay == 2


@pytest.mark.parametrize(
    ("name", "methods"),
    [
        ("short", "exact lsq fourier"),
        ("minimum", "exact lsq fourier division"),
        ("mixed", "exact lsq fourier"),
        ("long", "exact lsq fourier"),
        ("ghost", "exact lsq division"),
    ],
)
def test_clean_traces_come_back_to_100_db(name, methods):
    for method in methods.split():
        assert score(name, method, 0) >= 100, method


@pytest.mark.parametrize(
    ("name", "methods", "least"),
    [
        ("minimum", "exact lsq fourier division wiener", 100),
        ("symmetric", "exact lsq fourier wiener", 100),
        ("ghost", "exact lsq division", 100),
        ("double zero", "exact lsq division", 50),
        ("short", "sparse", 30),
    ],
)
def test_events_that_the_record_cuts_keep_their_size(name, methods, least):
    for method in methods.split():
        assert score(name, method, None if method == "sparse" else 0, cut=True) >= least, method


def test_a_cut_that_loses_information_is_reported():
    with pytest.warns(DataWarning, match="cuts events short"):
        score("mixed", "exact", cut=True)


@pytest.mark.parametrize(("name", "figure"), [("short", 20), ("double zero", 9), ("ricker", 4), ("mixed", 19)])
def test_least_squares_at_25_db(name, figure):
    assert score(name, "lsq", snr=25) >= figure - 1


@pytest.mark.parametrize("name", ["ricker", "ghost", "short"])
def test_least_squares_is_the_dense_solution(name):
    (h, origin), y = WAVELETS[name], np.random.default_rng(0).standard_normal((3, 500))
    matrix = np.array([np.convolve(spike, h)[origin : origin + 500] for spike in np.eye(500)]).T
    expected = np.linalg.solve(matrix.T @ matrix + 0.003 * np.dot(h, h) * np.eye(500), matrix.T @ y.T).T
    assert signal_to_error(expected, deconvolve(y, h, origin=origin)) > 100


def test_sparse_reaches_past_the_band():
    assert score("ricker", "sparse", snr=25) >= 12
    assert score("ricker", "sparse", snr=10) > score("ricker", "lsq", 0.1, snr=10) + 1


def test_a_bad_choice_is_named_with_a_better_one():
    with pytest.raises(ParameterError, match="diverge.*method=exact"):
        score("short", "division")
    with pytest.raises(ParameterError, match="notch.*method=exact"):
        score("ghost", "fourier", 0)
    with pytest.warns(DataWarning, match="amplifies noise by about [89]0 dB.*method=lsq"):
        score("ricker", "exact")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert score("ricker", "lsq") > 3 and score("ghost", "exact") > 100 and score("mixed", "exact") > 100


def test_zeros_round_the_wavelet_only_delay_it():
    x, y = record("short")
    late = np.pad(y, ((0, 0), (30, 0)))
    assert np.allclose(deconvolve(late, [0] * 30 + [2, 1, 2, -1, 0], method="exact")[:, :-30], x, atol=1e-5)


@pytest.mark.parametrize("factors", [[[1, 0.5], [2, 1, 2, -1]], [[1, -1], [1, 3, 1], [0.5, 1]]])
def test_separable_kernels_on_any_number_of_axes(factors):
    kernel = np.ones(())
    for factor in factors:
        kernel = np.multiply.outer(kernel, factor)
    x = np.random.default_rng(0).standard_normal([100] * 2 if len(factors) == 2 else [9, 10, 100])
    result = deconvolve_separable(convolve(x, kernel, method="direct"), kernel)
    assert np.allclose(result, np.pad(x, [(0, size - 1) for size in kernel.shape]), atol=1e-8)


def test_other_kernels_are_refused():
    with pytest.raises(DataError, match="not separable"):
        deconvolve_separable(np.ones((4, 4)), [[1, 2], [3, 4]])


@pytest.mark.parametrize(
    ("samples", "name"),
    [
        ([2, 1], "minimum"),
        ([0, 1, 2], "maximum"),
        ([2, 5, 2], "mixed"),
        ([1, 2, 1], "marginal"),
        ([2, 3, 1], "minimum"),
    ],
)
def test_phase(samples, name):
    assert wavelet_phase(samples).name == name
