import numpy as np
import pytest

from su_py import Traces
from tests.support import fails, noise, run, su_bytes


@pytest.mark.parametrize("normpow, expected", [(1, [3, 4, 0]), (0, [12, 4, 0]), (0.5, [6, 4, 0])])
def test_mutes_do_not_count(normpow, expected):
    gather = Traces.from_samples([[1, 0, 0], [2, 4, 0], [3, 0, 0], [6, 0, 0]], 0.004)
    assert run(f"supy sustack normpow={normpow}", gather).samples.tolist() == [expected]


@pytest.mark.parametrize("block", [1, 2, 100])
def test_only_neighbours_stack_under_the_first_header(block):
    traces = noise(6, 8, cdp=[7, 7, 7, 9, 7, 7], offset=50, nhs=[0, 0, 0, 0, 5, 1])
    result = run("supy sustack", traces, SU_PY_BLOCK=block).traces
    expected = [part.mean(axis=0) for part in np.split(traces.samples, [3, 4])]
    np.testing.assert_allclose(result.samples, expected, atol=1e-6)
    words = result.headers[["tracl", "tracr", "cdp", "offset", "nhs"]].tolist()
    assert words == [(1, 1, 7, 0, 3), (2, 4, 9, 0, 1), (3, 5, 7, 0, 6)]


def test_repeats_and_an_offset_stack():
    traces = noise(4, 8, offset=[50, 50, 75, 75])
    result = run("supy sustack key=offset repeat=1 nrepeat=3", traces, SU_PY_BLOCK=2).traces
    assert result.headers[["tracl", "offset"]].tolist() == [(1, 50)] * 3 + [(2, 75)] * 3


def test_a_split_run_may_stack_on_its_own_key_alone():
    traces = noise(4, 8, cdp=[1, 1, 2, 2])
    assert run("supy sustack", traces, SU_PY_SPLIT_KEY="cdp").stdout == run("supy sustack", traces).stdout
    fails("supy sustack", 2, "split run", stdin=traces, SU_PY_SPLIT_KEY="fldr")


def test_refusals():
    late = noise(5, 8, cdp=[1, 1, 2, 2, 2], start=[0, 0, 0, 0.1, 0])
    assert len(fails("supy sustack", 1, "cdp=2 start at different times", "suwind", stdin=late).traces) == 1
    fails("supy sustack", 1, "32768 does not fit the header word nhs", stdin=noise(32768, 2))
    assert len(fails("supy sustack key=tracl", 1, "cut", stdin=su_bytes(noise())[:-1]).traces) == 5
