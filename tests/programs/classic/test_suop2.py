import numpy as np
import pytest

from su_py import Traces, write_su
from tests.support import fails, noise, run, su_bytes

A = Traces.from_samples([[1, 2], [3, 4], [5, 6]], 0.004, cdp=7)
B = Traces.from_samples([[2, 0], [1, 8], [-5, 3]], 0.004)


@pytest.fixture
def folder(tmp_path):
    write_su(tmp_path / "a.su", A, endian="big")
    write_su(tmp_path / "b.su", B, endian="little")
    write_su(tmp_path / "one.su", B[1], endian="little")
    return tmp_path


@pytest.mark.parametrize(
    "arguments, expected",
    [
        ("b.su", [[-1, 2], [2, -4], [10, 3]]),
        ("b.su op=quo", [[0.5, 0], [3, 0.5], [-1, 2]]),
        ("b.su op=prod w1=2 w2=-1", [[-4, -0.0], [-6, -64], [50, -36]]),
        ("one.su op=ptsum w2=2", [[3, 18], [5, 20], [7, 22]]),
        ("one.su op=ptdiff", [[0, -6], [2, -4], [4, -2]]),
        ("one.su op=ptprod", [[1, 16], [3, 32], [5, 48]]),
        ("one.su op=ptquo w1=4", [[4, 1], [12, 2], [20, 3]]),
    ],
)
def test_arithmetic_keeps_the_first_files_headers_and_order(folder, arguments, expected):
    result = run(f"supy suop2 a.su {arguments}", cwd=folder, SU_PY_BLOCK=2)
    assert result.stdout == su_bytes(A.with_samples(expected), "big")


def test_zips_make_complex_traces(folder):
    zipped = run("supy suop2 a.su b.su op=zipper", cwd=folder).traces
    np.testing.assert_array_equal(zipped.samples.copy().view(np.complex64), A.samples + 1j * B.samples)
    polar = run("supy suop2 a.su b.su op=zippol trid=113", cwd=folder).traces
    np.testing.assert_allclose(polar.samples.copy().view(np.complex64), A.samples * np.exp(1j * B.samples), rtol=1e-6)
    assert (zipped.headers["trid"][0], polar.headers["trid"][0]) == (111, 113)


def test_either_file_may_be_a_pipe(folder):
    assert not run("supy suop2 - <(cat a.su)", A, cwd=folder).samples.any()


@pytest.mark.parametrize("files", ["a.su one.su", "one.su a.su"])
def test_a_shorter_file_ends_the_output_with_a_warning(folder, files):
    result = run(f"supy suop2 {files}", cwd=folder, quiet=False)
    assert len(result.traces) == 1 and "one.su ends after 1 traces" in result.stderr


def test_refusals(folder):
    (folder / "cut.su").write_bytes(su_bytes(B)[:-1])
    assert len(fails("supy suop2 a.su cut.su", 1, "suop2: cut.su: the input is cut", cwd=folder).traces) == 2
    fails("supy suop2 a.su -", 1, "ns=2", "ns=500", stdin=noise(), cwd=folder)
    fails("supy suop2 a.su b.su op=prod w1=1e38", 1, "overflows", cwd=folder)
    fails("supy suop2 a.su absent.su", 1, "absent.su", cwd=folder)
    fails("supy suop2 a.su", 2, "two files", cwd=folder)
