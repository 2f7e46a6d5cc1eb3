"""Every recorded run of real SU, repeated with our programs in both byte orders."""

import io
import shutil

import numpy as np
import pytest

from su_py import read_su, write_su
from su_py.traces.header import header_bytes
from tests.support import run, shared

ROWS = 74
# For this row SU's own numbers are questionable; we give them, and say so.
MAY_WARN = {"expected/supef-4.su"}


def cases():
    lines = shared("su-reference/cases.tsv").read_text().splitlines()
    return [line.split("\t") for line in lines[1:]]


@pytest.fixture(scope="module", params=["little", "big"])
def inputs(request, tmp_path_factory):
    """The byte order, and a folder of the inputs in it."""
    folder = tmp_path_factory.mktemp(request.param)
    for path in shared("su-reference").glob("*.su"):
        write_su(folder / path.name, read_su(path, endian="little"), endian=request.param)
    shutil.copy(shared("su-reference/bare.bin"), folder)
    return request.param, folder


def test_no_row_is_left_out():
    assert len(cases()) == ROWS


@pytest.mark.parametrize("row", range(ROWS))
def test_row(inputs, row):
    order, folder = inputs
    name, tolerance, command = cases()[row]
    expected = shared(f"su-reference/{name}")
    result = run(f"supy {command}", cwd=folder, quiet=name not in MAY_WARN, SU_PY_ENDIAN=order)
    if tolerance in ("text", "bytes"):
        assert result.stdout == expected.read_bytes(), command
        return
    ours, theirs = read_su(io.BytesIO(result.stdout), endian=order), read_su(expected, endian="little")
    np.testing.assert_array_equal(header_bytes(ours.headers), header_bytes(theirs.headers), command)
    error = np.linalg.norm(ours.samples.astype(np.float64) - theirs.samples)
    assert error <= float(tolerance) * np.linalg.norm(theirs.samples), command
