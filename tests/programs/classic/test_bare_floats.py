"""sustrip and suaddhead."""

import io

import numpy as np
import pytest
from scipy.io import FortranFile

from su_py import read_su
from tests.support import fails, noise, run, su_bytes


def test_sustrip_parts_headers_from_samples_in_the_machines_order(tmp_path):
    traces = noise(3, 8, cdp=[5, 6, 7])
    result = run("supy sustrip head=headers outpar=sizes", su_bytes(traces, "big"), cwd=tmp_path, SU_PY_BLOCK=2)
    assert result.stdout == traces.samples.tobytes()
    assert (tmp_path / "headers").read_bytes() == traces.headers.tobytes()
    assert (tmp_path / "sizes").read_text() == "n1=8 n2=3 d1=0.004000\nnt=8 ntr=3 dt=0.004000\nns=8\n"


def test_sustrip_keeps_the_digits_of_a_fine_interval(tmp_path):
    run("supy sustrip outpar=sizes", noise(dt=2.0833e-5), cwd=tmp_path)
    assert "d1=2.0833e-05\n" in (tmp_path / "sizes").read_text()


def test_fortran_records_both_ways(tmp_path):
    traces = noise(3, 8)
    with FortranFile(tmp_path / "records", "w") as file:
        for trace in traces.samples:
            file.write_record(trace)
    records = (tmp_path / "records").read_bytes()
    assert run("supy sustrip ftn=1 outpar=/dev/null", traces).stdout == records
    np.testing.assert_array_equal(run("supy suaddhead n1=8 ftn=1", records).samples, traces.samples)
    fails("supy suaddhead ns=7 ftn=1", 1, "trace 1 is not a Fortran record of 28 bytes", "32", stdin=records)


@pytest.mark.parametrize("order", ["big", "little"])
def test_suaddhead_numbers_the_traces(order):
    samples = noise(4, 8).samples
    result = run(f"supy suaddhead nt=8 endian={order}", samples.tobytes(), SU_PY_BLOCK=2)
    traces = read_su(io.BytesIO(result.stdout), endian=order)
    np.testing.assert_array_equal(traces.samples, samples)
    assert traces.headers[["tracl", "trid", "dt"]].tolist() == [(number, 1, 0) for number in (1, 2, 3, 4)]


def test_suaddhead_notices_a_wrong_length():
    result = fails("supy suaddhead ns=9", 1, "trace 4", "is ns=9 right?", stdin=noise(4, 8).samples.tobytes())
    assert len(result.traces) == 3
    fails("supy suaddhead ns=9", 1, "empty")
    fails("supy suaddhead", 2, "ns= is required")
