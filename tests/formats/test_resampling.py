"""A survey whose files were recorded at different intervals."""

import numpy as np
import pytest

from su_py import Traces, write_su
from tests.support import fails, run


def pulse(dt, f=60.0, seconds=0.6):
    t = -0.1 + dt * np.arange(round(seconds / dt))
    return 2 + np.cos(2 * np.pi * f * t) * np.exp(-(((t - 0.2) / 0.03) ** 2))


def record(dt, f=60.0):
    return Traces.from_samples(np.array([pulse(dt, f), -pulse(dt, f)]), dt, delrt=-100, tracf=[1, 2])


@pytest.fixture
def survey(tmp_path):
    write_su(tmp_path / "1.su", record(0.000125))
    write_su(tmp_path / "2.su", record(0.001))
    return tmp_path


def test_the_refusal_names_the_intervals_and_not_only_the_lengths(survey):
    fails("suimport 1.su 2.su", 1, "2.su", "0.000125 to 0.001 s", "resample=", cwd=survey)
    assert "resample=" in run("suimport ns=600 1.su 2.su", cwd=survey, quiet=False).stderr


@pytest.mark.parametrize("dt", [0.001, 0.000125, 0.0004, 0.002])
def test_each_file_gives_the_same_wave_at_the_same_times(survey, dt):
    found = run(f"suimport resample={dt} 1.su 2.su", cwd=survey).traces
    assert (found.dt, set(found.start_times), list(found.headers["tracf"])) == (dt, {-0.1}, [1, 2, 1, 2])
    np.testing.assert_allclose(found.samples, np.outer([1, -1, 1, -1], pulse(dt)), atol=1e-3)


def test_traces_that_have_the_interval_are_untouched(survey):
    assert run("suimport resample=0.001 2.su", cwd=survey).stdout == (survey / "2.su").read_bytes()


def test_the_interval_may_change_within_a_file():
    traces = Traces.from_samples(np.array([pulse(0.001), pulse(0.002, seconds=1.2)]), 0.001, delrt=-100)
    traces.headers["dt"][1] = 2000
    np.testing.assert_allclose(run("suimport resample=0.001 ns=600", traces).samples, [pulse(0.001)] * 2, atol=1e-3)


def test_what_the_new_interval_cannot_hold_is_removed_and_named():
    result = run("suimport resample=0.001", record(0.000125, f=800), quiet=False)
    assert "100% of the power" in result.stderr and "500 Hz" in result.stderr
    np.testing.assert_allclose(np.abs(result.samples), 2, atol=1e-3)  # an alias at 200 Hz would reach 1


@pytest.mark.parametrize("dt", [1e-6, 0.00100001, 100])
def test_an_interval_in_no_simple_ratio_is_refused(dt):
    fails(f"suimport resample={dt}", 1, "cannot be resampled", stdin=record(0.001))
