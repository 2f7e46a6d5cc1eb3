import numpy as np
import pytest

from su_py.dsp.convolution import autocorrelate, convolve


def random(*shape):
    return np.random.default_rng(sum(shape)).standard_normal(shape).astype(np.float32)


@pytest.mark.parametrize("ns, taps", [(1, 1), (5, 3), (3, 40), (200, 17), (333, 129), (500, 400), (500, 401)])
@pytest.mark.parametrize("operators", [1, 4])
def test_convolution_is_numpys(ns, taps, operators):
    traces, operator = random(4, ns), random(operators, taps)
    full = np.array([np.convolve(trace, operator[row % operators]) for row, trace in enumerate(traces)])
    np.testing.assert_allclose(convolve(traces, operator), full, atol=1e-4)
    wider = np.pad(full, ((0, 0), (3, 5)))
    np.testing.assert_allclose(convolve(traces, operator, -3, wider.shape[1]), wider, atol=1e-4)


@pytest.mark.parametrize("ns, lags", [(1, 1), (10, 30), (333, 17), (700, 400), (700, 401)])
def test_autocorrelation_is_numpys_at_any_amplitude(ns, lags):
    traces = random(3, ns) * np.float32([[1e30], [1], [1e-30]])
    for trace, found in zip(traces.astype(float), autocorrelate(traces, lags), strict=True):
        expected = np.pad(np.correlate(trace, trace, "full")[ns - 1 :], (0, lags))[:lags]
        np.testing.assert_allclose(found, expected, atol=1e-5 * expected[0])


@pytest.mark.parametrize("taps", [20, 600])
def test_a_mute_stays_exactly_zero(taps):
    traces = random(2, 900)
    traces[:, :200] = 0
    assert not convolve(traces, random(1, taps))[:, :200].any()
