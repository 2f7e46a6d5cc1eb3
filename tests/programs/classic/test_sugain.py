import numpy as np
import pytest

from su_py import Traces
from tests.support import fails, noise, run, su_bytes

RAMP = [1, -2, 3, -4, 0]


@pytest.mark.parametrize(
    "options, expected",
    [
        ("", RAMP),
        ("bias=1 scale=6 norm=3", [4, -2, 8, -6, 2]),
        ("gpow=2", [1, -4, 9, -16, 0]),
        ("gpow=-1", [1, -1 / 2, 1 / 3, -1 / 4, 0]),
        ("trap=3 clip=2", [1, -2, 2, 0, 0]),
        ("pclip=0 nclip=-3", [0, -2, 0, -3, 0]),
        ("qclip=0.6", [1, -2, 2, -2, 0]),
        ("qbal=1 qclip=0.6", [0.5, -1, 1, -1, 0]),
        ("pbal=1", np.divide(RAMP, 6**0.5)),
        ("mbal=1", np.add(RAMP, 0.4)),
        ("maxbal=1", np.subtract(RAMP, 3)),
    ],
)
def test_worked_values(options, expected):
    np.testing.assert_allclose(
        run(f"supy sugain {options}", Traces.from_samples(RAMP, 0.004)).samples[0], expected, 1e-6
    )


def test_time_counts_from_each_traces_own_start():
    starts = np.array([0.1, 0.5, -0.02])
    times = np.maximum(starts[:, np.newaxis] + 0.01 * np.arange(6), 0)
    gained = run("supy sugain tpow=1.5 epow=2 etpow=0.5", Traces.from_samples(np.ones((3, 6)), 0.01, starts))
    np.testing.assert_allclose(gained.samples, times**1.5 * np.exp(2 * times**0.5), atol=1e-6)


def test_vred_adds_the_same_time_on_both_sides_of_the_source():
    traces = Traces.from_samples(np.ones((3, 4)), 0.1, offset=[-1000, 0, 1000])
    gained = run("supy sugain tpow=2 vred=2000", traces).samples
    # 1000 m at 2000 m/s add 0.5 s. As in SU, the first sample keeps its own time.
    far, near = [0, 0.36, 0.49, 0.64], [0, 0.01, 0.04, 0.09]
    np.testing.assert_allclose(gained, [far, near, far], atol=1e-6)


@pytest.mark.parametrize("flag", ["agc", "gagc"])
def test_agc_levels_a_fall_of_200_db_and_keeps_mutes(flag):
    traces = noise(2, 2000)
    traces.samples[:] *= np.repeat(np.float32([1e25, 1e15]), 1000)
    traces.samples[:, :10] = 0
    gained = run(f"supy sugain {flag}=1", traces).samples
    assert gained[:, 200:800].std() == pytest.approx(gained[:, 1200:1800].std(), rel=0.05)
    assert not gained[:, :10].any()


def test_agc_makes_no_spike_of_the_first_sample():
    onset = np.r_[np.full(25, 1e-6), np.ones(100)]
    assert run("supy sugain agc=1 wagc=0.2", Traces.from_samples(onset, 0.004)).samples[0, 0] == pytest.approx(1)


def test_a_panel_is_balanced_as_one_over_the_unmarked_traces():
    traces = noise(9, 100, mark=[0, 1, 0] * 3)
    chosen = traces.headers["mark"] == 0
    level = np.sort(np.abs(traces.samples[chosen]), axis=None)[479]
    clipped = np.clip(traces.samples[chosen], -level, level)
    found = run("supy sugain panel=1 qclip=0.8 pbal=1 scale=2", su_bytes(traces, "big"), SU_PY_BLOCK=2).samples
    np.testing.assert_allclose(found[chosen], 2 * clipped / np.sqrt(np.mean(clipped**2)), rtol=1e-5)
    assert np.array_equal(found[~chosen], traces.samples[~chosen])


def test_a_cut_panel_gives_its_whole_traces():
    result = fails("supy sugain panel=1 pbal=1", 1, "cut", stdin=su_bytes(noise(4))[:-9])
    assert len(result.samples) == 3 and np.mean(result.samples**2) == pytest.approx(1, rel=1e-5)


def test_a_parameter_without_effect_is_named():
    assert "wagc= has no effect" in run("supy sugain wagc=0.3", noise(), quiet=False).stderr
    assert "tpow= has no effect" in run("supy sugain jon=1 tpow=1", noise(), quiet=False).stderr


def test_mistakes_are_refused():
    fails("supy sugain agc=1 wagc=200", 2, "wagc=200", "give a shorter one, in seconds", stdin=noise())
    fails("supy sugain agc=1 wagc=0.004", 2, "two samples", stdin=noise())
    fails("supy sugain epow=500", 1, "overflows", stdin=noise())
    fails("supy sugain panel=1 pbal=1", 2, "split", stdin=noise(), SU_PY_SPLIT_KEY="fldr")
    fails("supy sugain panel=1 pbal=1 tmpdir=/no/such", 2, "tmpdir", stdin=noise())
