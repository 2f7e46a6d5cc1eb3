import subprocess

import numpy as np
import pytest

from su_py import Traces
from tests.support import environment, fails, noise, run, su_bytes


def clock(starts, dt=0.004, ns=50, **words):
    """Traces whose every sample holds its own time."""
    return Traces.from_samples(np.add.outer(starts, dt * np.arange(ns)), dt, starts, **words)


@pytest.mark.parametrize(
    "arguments, expected",
    [
        ("abs=1 min=2 max=3", [-3, -2, 2, 3]),
        ("min=-1.5 max=0.5", [-1, 0]),
        ("j=3 s=1", [-2, 1, 4]),
        ("abs=1 j=3 s=1", [-4, -1, 1, 4]),
        ("abs=1 max=2 reject=-1,2 accept=4", [-2, 0, 1, 4]),
        ("skip=3 j=2 count=2", [0, 2]),
        ("min=3 accept=-4,-3 count=3", [-4, -3, 3]),
        ("max=-2 accept=3 ordered=1", [-4, -3, -2]),
    ],
)
def test_selection(arguments, expected):
    traces = noise(9, 8, offset=np.arange(-4, 5))
    result = run(f"supy suwind key=offset {arguments}", traces, SU_PY_BLOCK=2).traces
    assert result.headers["offset"].tolist() == expected
    np.testing.assert_array_equal(result.samples, traces.samples[np.add(expected, 4)])


def test_a_float_word_keeps_its_fraction():
    result = run("supy suwind key=d2 min=0.1 max=0.3", noise(5, 8, d2=[0, 0.1, 0.2, 0.3, 0.4]))
    assert result.traces.headers["tracl"].tolist() == [2, 3, 4]


@pytest.mark.parametrize("arguments", ["count=2", "max=2 ordered=1", "key=ep min=8 ordered=-1"])
def test_it_ends_while_the_writer_still_holds_the_pipe_open(arguments):
    traces = noise(4, 8, ep=[9, 8, 7, 6])
    command = ["supy", "suwind", *arguments.split()]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment()) as process:
        process.stdin.write(su_bytes(traces))
        process.stdin.flush()
        assert process.wait(60) == 0
        assert process.stdout.read() == su_bytes(traces[:2])


@pytest.mark.parametrize(
    "arguments, first, count",
    [
        ("tmin=0.123 tmax=0.161", 0.124, 10),
        ("tmin=0.2", 0.2, 25),
        ("tmin=0.2 nt=3", 0.2, 3),
        ("itmin=2 itmax=5", 0.108, 4),
        ("itmin=2 tmax=0.12", 0.108, 4),
        ("f1=0 tmin=0.02 tmax=0.04", 0.12, 6),
        ("dt=0.002 tmin=0.11 nt=2", 0.12, 2),
    ],
)
def test_time_gate(arguments, first, count):
    result = run(f"supy suwind {arguments}", clock([0.1])).traces
    np.testing.assert_allclose(result.samples, [first + 0.004 * np.arange(count)], rtol=1e-6)
    assert result.start_times.tolist() == [first]


def test_the_gate_follows_each_trace_and_pads_both_ends():
    starts = np.array([0.1, 0.02, 0.2, 0.1])
    result = run("supy suwind tmin=0.06 tmax=0.3", clock(starts)).traces
    times = 0.06 + 0.004 * np.arange(61)
    recorded = np.abs(times - (starts[:, np.newaxis] + 0.098)) < 0.099
    np.testing.assert_allclose(result.samples, times * recorded, rtol=1e-6)
    assert result.headers["delrt"].tolist() == [60] * 4
    assert "start at different times" in run("supy suwind tmin=0.2", clock(starts), quiet=False).stderr


def test_a_start_between_milliseconds_survives_two_gates():
    result = run("supy suwind itmin=3 | supy suwind tmin=0.002", clock([0.0], dt=0.00025)).traces
    assert (result.samples[0, 0], result.start_times[0], result.headers["f1"][0]) == (np.float32(0.002), 0.002, 0)


def test_a_depth_section_is_gated_by_d1_and_f1():
    section = noise(2, 30, trid=130)
    section.set(d1=10, f1=100)
    result = run("supy suwind tmin=150 tmax=200", section).traces
    np.testing.assert_array_equal(result.samples, section.samples[:, 5:11])
    assert result.headers[["f1", "delrt"]].tolist() == [(150, 0)] * 2


def test_only_a_gate_in_seconds_needs_an_interval():
    traces = noise(2, 30)
    traces.set(dt=0)
    np.testing.assert_array_equal(run("supy suwind itmin=5", traces).samples, traces.samples[:, 5:])
    np.testing.assert_array_equal(run("supy suwind tmin=0.02 dt=0.004", traces).samples, traces.samples[:, 5:])
    fails("supy suwind tmin=0.02", 1, "give dt=", stdin=traces)


@pytest.mark.parametrize(
    "arguments, phrase",
    [("itmin=1 tmin=0.2", "tmin= has no effect"), ("min=99", "no trace passed"), ("tmin=3 tmax=4", "only zeros")],
)
def test_warnings(arguments, phrase):
    assert phrase in run(f"supy suwind {arguments}", noise(), quiet=False).stderr


@pytest.mark.parametrize(
    "arguments, status, phrase",
    [
        ("min=5 max=3", 2, "no trace could pass"),
        ("j=0", 2, "j=0"),
        ("count=0", 2, "at least 1"),
        ("tmin=0.5 tmax=0.3", 2, "ends before it starts"),
        ("tmax=1500", 2, "the traces run from 0 to 1.996 s"),
        ("tmin=40 tmax=41", 1, "does not fit the header word delrt"),
        ("skip=6", 1, "the input has 6 traces"),
    ],
)
def test_refusals(arguments, status, phrase):
    fails(f"supy suwind {arguments}", status, phrase, stdin=noise())


def test_in_a_split_run_a_piece_may_be_empty_but_not_counted():
    assert run("supy suwind min=99", noise(), SU_PY_SPLIT_KEY="fldr").stdout == b""
    for arguments in ("count=2", "skip=1", "ordered=1"):
        fails(f"supy suwind {arguments}", 2, "split run", stdin=noise(), SU_PY_SPLIT_KEY="fldr")


def test_a_list_of_keys_is_refused_as_a_list():
    fails("supy suwind key=cdp,offset", 2, "takes one value", stdin=noise())
