"""sufilter, sunmo, suacor and suconv, and what all the namesakes that compute must keep."""

import numpy as np
import pytest

from su_py import Traces, write_su
from tests.support import fails, noise, run, su_bytes


def test_sufilter_has_the_gains_asked_for_and_no_phase():
    """The bins are 1 Hz apart, and each ramp is a bin longer at either end."""
    response = run("supy sufilter f=10,20,40,80 amps=1,0,0.5,2", Traces.from_samples(np.eye(1008)[500], 1 / 1008))
    spectrum = np.fft.rfft(np.roll(response.samples[0], -500))
    expected = {9: 1, 12: np.cos(np.pi / 8) ** 2, 30: 0.25, 60: 1.25, 81: 2}
    np.testing.assert_allclose(spectrum[list(expected)], list(expected.values()), atol=1e-4)


def test_suacor_of_a_worked_example():
    trace = Traces.from_samples([1, 2, -1], 0.004, 0.1)
    result = run("supy suacor ntout=7 norm=0", trace).traces
    assert result.samples.tolist() == [[0, -1, 0, 6, 0, -1, 0]]
    assert (result.headers["delrt"][0], result.headers["f1"][0]) == (0, pytest.approx(-0.014))
    np.testing.assert_allclose(run("supy suacor ntout=3 sym=0", trace).samples, [[1, 0, -1 / 6]], atol=1e-7)


def test_suconv_of_a_worked_example():
    result = run("supy suconv filter=1,2,1", Traces.from_samples([2, 1, 2, -1], 0.004))
    assert result.samples.tolist() == [[2, 5, 6, 4, 0, -1]]


def test_suconv_pairs_a_panel_and_adds_start_times(tmp_path):
    write_su(tmp_path / "f.su", Traces.from_samples(np.eye(3), 0.0005, -0.0005))
    traces = Traces.from_samples([[1, 2]] * 4, 0.0005, 0.1)
    command = "supy suconv sufile=f.su panel=1"
    result = fails(command, 1, "ends after 3 traces", stdin=traces, cwd=tmp_path, SU_PY_BLOCK=2).traces
    assert result.samples.tolist() == [[1, 2, 0, 0], [0, 1, 2, 0], [0, 0, 1, 2]]
    np.testing.assert_allclose(result.start_times, 0.0995)
    assert "sampled at 0.0005" in run("supy suconv sufile=f.su", noise(), tmp_path, quiet=False).stderr


def test_suconv_refuses_an_output_too_long_for_the_header():
    fails("supy suconv filter=1,1", 1, "65536", stdin=noise(1, 65535))


def test_sunmo_writes_a_velocity_function_for_each_cdp(tmp_path):
    traces = noise(4, 3, cdp=[1, 1, 2, 3], offset=10)
    run("supy sunmo cdp=1,3 tnmo=0,0.008 vnmo=1000,2000 tnmo=0 vnmo=2000 voutfile=v", traces, tmp_path, SU_PY_BLOCK=1)
    first = np.array([1000, 1500, 2000.0])
    expected = [first, ((first**-2 + 2000**-2) / 2) ** -0.5, [2000] * 3]
    np.testing.assert_allclose(np.fromfile(tmp_path / "v", np.float32).reshape(-1, 3), expected, rtol=1e-6)


def test_sunmo_warns_where_there_are_no_offsets():
    assert "offset is 0" in run("supy sunmo", noise(), quiet=False).stderr


@pytest.mark.parametrize(
    "command, phrase",
    [
        ("sufilter f=20,10,40,50", "rise"),
        ("sufilter f=10,20", "passes nothing"),
        ("sufilter amps=1,0", "one for each"),
        ("suconv", "is required"),
        ("sunmo vnmo=1500,2000", "one for each"),
        ("sunmo tnmo=1,0 vnmo=1500,2000", "rise"),
        ("sunmo tnmo=0,800 vnmo=1500,2000", "seconds"),
        ("sunmo cdp=1,2 vnmo=1500", "each of the 2"),
        ("sunmo vnmo=1500 vnmo=2000", "cdp="),
    ],
)
def test_mistakes_are_refused(command, phrase):
    fails(f"supy {command}", 2, phrase, stdin=noise())


@pytest.mark.parametrize(
    "command",
    [
        "sugain tpow=1 vred=2000 agc=1 gagc=1 qbal=1 pbal=1 mbal=1",
        "sugain panel=1 qclip=0.9 pbal=1",
        "sufilter",
        "sumute xmute=0,500 tmute=0.1,0.4 ntaper=5",
        "sunmo tnmo=0,1 vnmo=1500,2500",
        "sunmo cdp=1,9 vnmo=1500 vnmo=2500 invert=1",
        "suacor",
        "suconv filter=1,2,1",
        "supef mix=1,2,3,1",
        "supef cdp=1,9 minlag=0.004,0.02 maxlag=0.1,0.2 maxcorr=1,2",
        "sushape w=1,0.9 d=1",
        "sufxdecon",
    ],
)
def test_blocks_threads_and_byte_order_change_nothing_and_dead_traces_stay_dead(command):
    number = np.arange(37)
    traces = noise(37, offset=100 * (number % 5), cdp=number // 4)
    traces.samples[7] = 0
    whole = run(f"supy {command} threads=1", traces).traces
    cut = run(f"supy {command} threads=3", su_bytes(traces, "big"), SU_PY_BLOCK=1).traces
    assert su_bytes(whole) == su_bytes(cut)
    assert whole.samples[6].any() and not whole.samples[7].any()
