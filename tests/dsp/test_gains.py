import numpy as np
import pytest

from su_py import Traces, level
from su_py.dsp.running import running_sum
from tests.support import run

TIMES = 0.002 * np.arange(2000)
CARRIER = np.cos(2 * np.pi * 37 * TIMES + 0.1)


@pytest.mark.parametrize(("gain", "amplitude"), [("envelope", 1), ("agc", np.pi / 2)])
def test_a_decaying_sine_is_levelled(gain, amplitude):
    result = run(f"sulevel gain={gain} window=0.2", Traces.from_samples(CARRIER * np.exp(-TIMES), 0.002)).samples[0]
    assert np.allclose(result[200:-200], amplitude * CARRIER[200:-200], atol=0.08)


def test_time_gain_counts_from_each_traces_delay():
    result = run("sulevel gain=time alpha=2 beta=0.5", Traces.from_samples(np.ones((2, 2000)), 0.002, [0, 1])).samples
    times = np.array([TIMES, TIMES + 1])
    assert np.allclose(result, times**2 * np.exp(-0.5 * times), rtol=1e-6)


def test_a_mute_does_not_dilute_agc():
    square = np.where(np.arange(400) < 150, 0, 3.0 * (-1) ** np.arange(400))
    assert np.allclose(level(square, 0.004, gain="agc", window=0.4), square / 3)


@pytest.mark.parametrize(("before", "after"), [(0, 0), (3, 5), (12, 0), (60, 60)])
def test_running_sum(before, after):
    values = np.random.default_rng(0).standard_normal((3, 40))
    expected = [[row[max(at - before, 0) : at + after + 1].sum() for at in range(40)] for row in values]
    assert np.allclose(running_sum(values, before, after), expected)


def test_a_quiet_stretch_after_a_loud_one_keeps_its_precision():
    values = np.float32([1e12] * 10 + [1e-3] * 90)
    assert running_sum(values, 2, 2)[50] == pytest.approx(5e-3)
