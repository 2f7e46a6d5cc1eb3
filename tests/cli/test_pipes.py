"""The rules that every program gets from the runner, seen through real executables and real pipes."""

import gzip
import os
import signal
import subprocess
import time

import numpy as np
import pytest

from tests.support import environment, fails, noise, run, shell, su_bytes
from tests.terminal import at_terminal

FILTER = "subandpass f=10,60"
TRACE = 240 + 4 * 500


@pytest.mark.parametrize("order", ["big", "little"])
def test_the_order_that_came_in_goes_out_and_other_bytes_pass(order):
    traces = noise(year=-3, day=999, mark=7, d2=2.5)
    traces.headers["unass"] = np.arange(14)
    stream = su_bytes(traces, order)
    result = run(FILTER, stream, SU_PY_ENDIAN="big").stdout
    assert [result[at : at + 240] for at in range(0, len(result), TRACE)] == [
        stream[at : at + 240] for at in range(0, len(stream), TRACE)
    ]


@pytest.mark.parametrize(
    ("command", "variables", "order"),
    [("", {}, "big"), ("", {"SU_PY_ENDIAN": "little"}, "little"), ("endian=big", {"SU_PY_ENDIAN": "little"}, "big")],
)
def test_new_traces_are_big_endian_unless_asked(command, variables, order):
    assert run(f"susyntrace nt=100 {command}", **variables).stdout[114:116] == (100).to_bytes(2, order)


@pytest.mark.parametrize(
    ("extra", "place"), [(100, "inside the header"), (240, "just after"), (1000, "inside the samples")]
)
def test_a_cut_stream_gives_its_whole_traces_and_then_an_error(extra, place):
    whole = su_bytes(noise())
    result = fails(
        FILTER, 1, "subandpass: ", place, "trace 4", f"byte {3 * TRACE + extra}", stdin=whole[: 3 * TRACE + extra]
    )
    assert result.stdout == run(FILTER, whole).stdout[: 3 * TRACE]


def test_empty_input():
    fails(FILTER, 1, "empty", "stage before")


def test_other_formats_are_named():
    fails(FILTER, 1, "SEG-Y", "suimport", stdin=run("susyntrace | suexport").stdout)
    fails(FILTER, 1, "gzip", "suimport", stdin=gzip.compress(su_bytes(noise())))
    fails(
        FILTER, 1, "SEG-2", "suimport", stdin=b"\x55\x3a\x01\x00\x04\x00\x01\x00\x01\x00\x00\x01\x0a".ljust(900, b"\0")
    )
    fails(FILTER, 1, "text", stdin=b"depth,time\n" * 100)


def test_a_change_midway_names_both_values():
    fails(FILTER, 1, "500 to 300", "trace 7", "suimport ns=", stdin=su_bytes(noise()) + su_bytes(noise(ns=300)))
    fails(FILTER, 1, "little- to big", "trace 7", stdin=su_bytes(noise()) + su_bytes(noise(), "big"))
    fails(FILTER, 1, "0.004 to 0.002", "trace 7", stdin=su_bytes(noise()) + su_bytes(noise(dt=0.002)))


def test_a_missing_interval_is_never_guessed():
    traces, expected = noise(), run(FILTER, noise()).samples
    traces.set(dt=0)
    fails(FILTER, 1, "give dt=", stdin=traces)
    assert np.array_equal(run(f"{FILTER} dt=0.004", traces).samples, expected)
    assert run("sugeometry sx=5", traces).traces.headers["dt"].tolist() == [0] * 6
    traces.set(d1=0.004)
    assert np.array_equal(run(FILTER, traces).samples, expected)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_nan_stops_a_program_or_is_zeroed(bad):
    traces, zeroed = noise(), noise()
    traces.samples[2, 9], zeroed.samples[2, 9] = bad, 0
    assert len(fails(FILTER, 1, "trace 3", "sample 10", "nonfinite=zero", stdin=traces).traces) == 2
    assert run(f"{FILTER} nonfinite=zero", traces).stdout == run(FILTER, zeroed).stdout


def test_overflow_is_an_error():
    fails("sulevel gain=time alpha=200", 1, "overflows", stdin=noise())


def test_the_same_bytes_whatever_the_blocks_and_threads():
    traces = noise(150, 700)
    traces.samples[::7, :90] = 0
    results = {
        run(f"sutvsw threads={threads}", traces, SU_PY_BLOCK=block).stdout
        for threads, block in [(1, 1), (3, 7), (2, "")]
    }
    assert len(results) == 1


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk():
    fails(f"{FILTER} >/dev/full", 1, "No space left", stdin=noise())


def test_a_named_output_survives_a_failure(tmp_path):
    (tmp_path / "a.sgy").write_text("old")
    fails("suexport out=a.sgy", 1, "cut", stdin=su_bytes(noise())[:-1], cwd=tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.sgy", "old")]


def test_a_reader_that_closes_early_ends_the_chain_quietly():
    result = shell(f"susyntrace ntr=100000 | {FILTER} | head -c 10 >/dev/null; echo ${{PIPESTATUS[*]}}")
    assert (result.text, result.stderr) == ("141 141 0\n", "")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_is_quiet_and_leaves_no_partial_file(tmp_path, number):
    with subprocess.Popen(
        ["suexport", "out=a.sgy"], stdin=subprocess.PIPE, stderr=subprocess.PIPE, cwd=tmp_path, env=environment(),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:  # fmt: skip
        process.stdin.write(su_bytes(noise(2000)))  # more than a pipe holds, so the program is at work
        assert list(tmp_path.iterdir())
        process.send_signal(number)
        assert (process.wait(), process.stderr.read(), list(tmp_path.iterdir())) == (-number, b"", [])


def test_no_arguments_at_a_terminal_prints_help():
    status, shown = at_terminal("sutvsw")
    assert status == 0
    assert all(part in shown for part in ("nfilt=", "Example:", "Header words read: ns dt"))


def test_traces_are_never_written_to_a_terminal():
    status, shown = at_terminal("susyntrace ntr=2")
    assert (status, shown.count("\n")) == (2, 1)
    assert "terminal" in shown


def test_long_work_shows_progress_at_a_terminal():
    def feed(pipe):
        pipe.write(su_bytes(noise(2000)))
        time.sleep(2.1)
        pipe.write(su_bytes(noise(2000)))

    status, shown = at_terminal(FILTER, feed)
    assert status == 0
    assert "subandpass: " in shown and "B/s" in shown


def test_a_filter_starts_without_the_heavy_libraries():
    imported = run(f"{FILTER} | sutvsw", noise(), quiet=False, PYTHONPROFILEIMPORTTIME=1).stderr
    assert "numpy" in imported
    assert not any(name in imported for name in ("scipy", "obspy", "matplotlib", "tqdm"))
