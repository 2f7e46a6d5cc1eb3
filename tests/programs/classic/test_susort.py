import os
import subprocess

import numpy as np
import pytest

from tests.support import environment, fails, noise, run, su_bytes


def shuffled(count=500):
    random = np.random.default_rng(3)
    return noise(count, 40, cdp=random.integers(-5, 5, count), d2=random.integers(0, 9, count) / 4)


@pytest.mark.parametrize("order", ["big", "little"])
@pytest.mark.parametrize("megabytes", [100, 0.1, 0.03, 0.0001])
def test_a_stable_sort_whatever_the_memory(order, megabytes, tmp_path):
    traces = shuffled()
    headers = traces.headers
    expected = traces[np.array(sorted(range(500), key=lambda row: (headers["cdp"][row], -headers["d2"][row])))]
    expected.set(tracl=np.arange(1, 501), tracr=np.arange(1, 501))
    result = run(
        f"supy susort +cdp -d2 maxgather={megabytes} tmpdir={tmp_path}", su_bytes(traces, order), SU_PY_BLOCK=7
    )
    assert result.stdout == su_bytes(expected, order)
    assert not os.listdir(tmp_path)


def test_the_default_key_is_cdp_and_extreme_values_descend():
    traces = noise(3, 8, cdp=[0, 2**31 - 1, -(2**31)])
    assert run("supy susort", traces).traces.headers["cdp"].tolist() == [-(2**31), 0, 2**31 - 1]
    assert run("supy susort -cdp", traces).traces.headers["cdp"].tolist() == [2**31 - 1, 0, -(2**31)]


def test_a_killed_sort_leaves_no_file(tmp_path):
    command = ["supy", "susort", "maxgather=0.01"]
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "env": environment(CWP_TMPDIR=tmp_path)}
    with subprocess.Popen(command, **options) as process:
        process.stdin.write(su_bytes(shuffled(10000)))
        process.stdin.close()
        assert process.stdout.read(1)  # it has spilled, and now waits for us to read the rest
        process.kill()
    assert not os.listdir(tmp_path)


def test_the_whole_traces_of_a_cut_stream_are_sorted():
    result = fails("supy susort", 1, "cut", "trace 4", stdin=su_bytes(noise(4, cdp=[3, 1, 2, 0]))[:-9])
    assert result.traces.headers["cdp"].tolist() == [1, 2, 3]


def test_a_full_temporary_folder_is_named_as_the_cause():
    fails("ulimit -f 20; supy susort maxgather=0.01", 1, "temporary file", "tmpdir=", stdin=shuffled())


def test_refusals():
    fails("supy susort cdp ofset", 2, "did you mean offset?", stdin=noise())
    fails("supy susort key=cdp", 2, "susort cdp offset", stdin=noise())
    fails("supy susort tmpdir=/no/such/folder", 2, "not a folder", stdin=noise())
    fails("supy susort", 2, "split run", stdin=noise(), SU_PY_SPLIT_KEY="cdp")
