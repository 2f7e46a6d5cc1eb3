"""Forked workers give what one process would: results in order, warnings and errors."""

import os
import signal
import warnings

import numpy as np
import pytest

from su_py import DataError
from su_py.cli import processes
from su_py.errors import warn
from tests.support import noise, run, su_bytes

pytestmark = [
    pytest.mark.skipif(not processes.IS_AVAILABLE, reason="only Linux forks"),
    pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning"),
]


@pytest.fixture(autouse=True)
def fork_at_once(monkeypatch):
    monkeypatch.setattr(processes, "_ALONE_SECONDS", -1)


def test_growing_blocks_come_back_whole_and_in_order_from_other_processes():
    blocks = [noise(ntr=1 + 3 * n, seed=n, cdp=n)[::2] for n in range(20)]
    found = list(processes.forked_map(lambda block: (block.with_samples(-block.samples), os.getpid()), blocks, 3))
    assert [su_bytes(block) for block, _ in found] == [su_bytes(each.with_samples(-each.samples)) for each in blocks]
    assert len({pid for _, pid in found}) == 4


def test_results_come_before_an_error_and_warnings_are_passed_on():
    def work(number):
        warn(f"at {number}")
        if number == 5:
            raise DataError("five")
        return np.full(3, number)

    found = []
    with warnings.catch_warnings(record=True) as said, pytest.raises(DataError, match="five"):
        warnings.simplefilter("always")
        found.extend(int(each[0]) for each in processes.forked_map(work, range(30), 2))
    assert found == list(range(5)) and [str(each.message) for each in said if "at " in str(each.message)][-1] == "at 5"


def test_a_killed_worker_is_an_error():
    with pytest.raises(DataError, match="killed"):
        list(processes.forked_map(lambda number: number == 4 and os.kill(os.getpid(), signal.SIGKILL), range(9), 2))


@pytest.mark.parametrize("stage", ["sutvsw f=10,80", "supy supef", "supy sufxdecon"])
def test_the_bytes_do_not_depend_on_the_workers(stage):
    line = noise(ntr=1500, ns=1000)
    assert run(f"{stage} threads=3", line, SU_PY_BLOCK=20).stdout == run(f"{stage} threads=1", line).stdout
