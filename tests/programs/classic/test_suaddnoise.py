import numpy as np
import pytest
from scipy import signal, stats

from su_py import Traces
from tests.support import fails, noise, run, su_bytes


def spike():
    traces = Traces.from_samples(np.zeros((200, 500)), 0.004)
    traces.samples[-1, 7] = -10
    return traces


def added(arguments):
    return run(f"supy suaddnoise seed=1 {arguments}", spike()).samples - spike().samples


@pytest.mark.parametrize(
    "arguments, sn, kurtosis", [("", 20, 0), ("sn=2 noise=flat", 2, -1.2), ("f=10,20,30,40", 20, 0)]
)
def test_the_level_comes_from_the_largest_sample_anywhere(arguments, sn, kurtosis):
    values = added(arguments)
    assert np.sqrt(np.mean(values**2)) == pytest.approx(10 / sn / np.sqrt(2), rel=1e-4)
    assert abs(values.mean()) < 0.02 * values.std()
    assert stats.kurtosis(values, axis=None) == pytest.approx(kurtosis, abs=0.15)
    assert abs(np.mean(values[1:] * values[:-1])) < 0.03 * values.var()


@pytest.mark.parametrize(
    "arguments, gains",
    [
        ("", [1, 1, 1, 1]),
        ("f=20,40,60,80", [0, 0.5, 1, 0]),
        ("f=20,40 amps=2,1", [1, 0.75, 0.5, 0.5]),
        ("amps=0,0,1,1", [0, 0.22, 0.93, 1]),
    ],
)
def test_the_spectrum(arguments, gains):
    freqs, power = signal.welch(added(arguments), 250, nperseg=125, detrend=False)
    found = np.sqrt(np.interp([10, 30, 50, 100], freqs, power.mean(axis=0)))
    np.testing.assert_allclose(found / found.max(), gains, atol=0.06)


def test_only_a_seed_makes_it_repeat():
    traces = noise(9)
    command = "supy suaddnoise f=10,20,30,40"
    assert run(f"{command} seed=5", traces).stdout == run(f"{command} seed=5", traces, SU_PY_BLOCK=2).stdout
    assert run(command, traces).stdout != run(command, traces).stdout


def test_zeros_get_unscaled_noise_and_a_warning():
    result = run("supy suaddnoise seed=1", spike()[:100], quiet=False)
    assert result.samples.std() == pytest.approx(1, abs=0.02) and "all zeros" in result.stderr


def test_refusals():
    fails("supy suaddnoise sn=0", 2, "above 0", stdin=noise())
    fails("supy suaddnoise f=10,20", 2, "amps=", stdin=noise())
    fails("supy suaddnoise f=20,10 amps=1,0", 2, "must rise", stdin=noise())
    fails("supy suaddnoise", 2, "split run", stdin=noise(), SU_PY_SPLIT_KEY="cdp")
    assert len(fails("supy suaddnoise", 1, "cut", stdin=su_bytes(noise())[:-1]).traces) == 5
