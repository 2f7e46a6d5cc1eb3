"""Every recorded run of real SU, repeated with our programs in both byte orders."""

import io
import shutil

import numpy as np
import pytest

from su_py import read_su, write_su
from su_py.traces.header import header_bytes
from tests.support import run, shared, through_supy

ROWS = 74 + 58
# Questionable numbers that we give as SU does, stray words, a corner past Nyquist, and a difference of unlike files.
MAY_WARN = {"expected/supef-4.su", "more/sugain-2.su", "more/sugain-3.su", "more/sufilter-1.su"}


def cases():
    tables = (shared(f"su-reference/{name}.tsv").read_text().splitlines()[1:] for name in ("cases", "more"))
    return [line.split("\t") for lines in tables for line in lines]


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
    result = run(through_supy(command), cwd=folder, quiet=name not in MAY_WARN, SU_PY_ENDIAN=order)
    if tolerance in ("text", "bytes"):
        assert result.stdout == expected.read_bytes(), command
        return
    ours, theirs = read_su(io.BytesIO(result.stdout), endian=order), read_su(expected, endian="little")
    np.testing.assert_array_equal(header_bytes(ours.headers), header_bytes(theirs.headers), command)
    error = np.linalg.norm(ours.samples.astype(np.float64) - theirs.samples)
    assert error <= float(tolerance) * np.linalg.norm(theirs.samples), command
