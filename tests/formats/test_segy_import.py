import bz2
import gzip
import lzma

import numpy as np
import pytest

from tests.formats.builders import segy
from tests.support import fails, noise, run, su_bytes

VALUES = np.random.default_rng(0).integers(-120, 120, (5, 60))


def warning(result):
    (line,) = result.stderr.splitlines()
    return line


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("code", [1, 2, 3, 5, 6, 7, 8, 9, 10, 11, 12, 15, 16])
def test_every_sample_format_in_either_order(code, order):
    values = np.abs(VALUES) if code >= 10 else VALUES
    traces = run("suimport", segy(values, code, order)).traces
    assert np.array_equal(traces.samples, values)
    assert (traces.dt, traces.headers["fldr"][0], traces.headers["tracl"].tolist()) == (0.004, 77, [1, 2, 3, 4, 5])


def test_ibm_floats_over_the_whole_range():
    values = [[-118.625, 0, 2.0**-126, 2.0**127, -(2.0**-140), 0.1015625, 1, 16, -1 / 16]]
    assert np.array_equal(run("suimport", segy(values, 1)).samples, values)
    fails("suimport", 1, "too large", "sample=", stdin=segy([[1e60, 1]], 1))


@pytest.mark.parametrize(
    "binary",
    [
        {3501: ("H", 0x0100), 3503: ("H", 1)},
        {3501: ("H", 0x4141), 3269: ("I", 12), 3507: ("I", 3)},
        {3501: ("H", 0x0200), 3269: ("I", 60), 3273: ("d", 4000.0), 3521: ("Q", 3600)},
        {3501: ("H", 0x0200), 3269: ("I", 999999), 3507: ("I", 7), 3521: ("Q", 2**50)},
        {3505: ("h", 900)},
    ],
)
def test_revision_fields_count_only_if_they_fit(binary):
    assert np.array_equal(run("suimport", segy(VALUES, binary=binary)).samples, VALUES)


@pytest.mark.parametrize("compress", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_a_file_a_pipe_and_an_archive_are_alike(tmp_path, compress):
    data = compress(segy(VALUES))
    (tmp_path / "line").write_bytes(data)
    assert run("suimport line", cwd=tmp_path).stdout == run("suimport", data).stdout
    assert np.array_equal(run("suimport", data).samples, VALUES)
    fails("suimport", 1, "cut", stdin=data[:-30])


@pytest.mark.parametrize("encoding", ["cp037", "ascii"])
@pytest.mark.parametrize("count", [2, -1])
def test_text_headers_are_skipped_and_kept_on_request(tmp_path, encoding, count):
    pages = ["((Survey)) north slope, winter", "((SEG: EndText))"]
    data = segy(VALUES, binary={3501: ("H", 0x0100), 3505: ("h", count)}, encoding=encoding, pages=pages)
    assert np.array_equal(run("suimport textout=a.txt", data, tmp_path).samples, VALUES)
    assert [line for line in (tmp_path / "a.txt").read_text().splitlines() if line] == ["C 1 LINE 31", *pages]


@pytest.mark.parametrize(
    "fault",
    [
        {"header": {115: ("H", 0)}},
        {"header": {115: ("H", 462)}},
        {"header": {117: ("H", 0)}},
        {"header": {115: ("H", 0), 117: ("H", 0)}},
        {"binary": {3221: ("H", 0)}},
        {"binary": {3221: ("H", 45)}},
        {"binary": {3217: ("H", 0)}},
        {"binary": {3217: ("H", 1000), 3221: ("H", 90)}},
    ],
)
def test_a_wrong_length_or_interval_is_repaired_with_one_warning(fault):
    result = run("suimport", segy(VALUES, **fault), quiet=False)
    assert "warning" in warning(result)
    assert result.stdout == run("suimport", segy(VALUES)).stdout


def test_traces_of_varying_length():
    data = segy([VALUES[0], VALUES[1, :40], VALUES[2]])
    fails("suimport", 1, "vary in length", "trace 2", "ns=", stdin=data)
    assert np.array_equal(
        run("suimport ns=50", data).samples, [VALUES[0, :50], [*VALUES[1, :40], *[0] * 10], VALUES[2, :50]]
    )


def test_floats_under_the_wrong_label():
    values = noise(8, 2000).samples
    mislabelled = segy(values, binary={3225: ("H", 1)})
    assert "sample=ieee" in warning(run("suimport", mislabelled, quiet=False))
    assert np.array_equal(run("suimport sample=ieee", mislabelled).samples, values)
    assert "sample=ibm" in warning(run("suimport", segy(values, 1, binary={3225: ("H", 5)}), quiet=False))


def test_the_time_scalar():
    traces = run("suimport", segy(VALUES, binary={3501: ("B", 1)}, header={109: ("h", 125), 215: ("h", -10)})).traces
    assert traces.start_times.tolist() == [0.0125] * 5


def test_late_header_bytes_are_dropped_unless_mapped():
    data = segy(VALUES, header=lambda row: {181: ("i", 6543210), 189: ("i", 100 + row), 201: ("h", -7)})
    headers = run("suimport", data).traces.headers
    assert not any(headers[key].any() for key in ("d1", "f1", "d2", "unscale", "unass"))
    headers = run("suimport map=ep:inline,gx:181,laga:201:i2", data).traces.headers
    assert (headers["ep"].tolist(), headers["gx"][0], headers["laga"][0]) == ([100, 101, 102, 103, 104], 6543210, -7)
    fails("suimport map=laga:181", 1, "6543210", "laga", stdin=data)
    fails("suimport map=ep:239", 2, "map=ep:239", stdin=data)


def test_long_traces_are_split_on_request():
    values = np.arange(140000.0).reshape(2, -1)
    data = segy(values, binary={3501: ("H", 0x0200), 3221: ("H", 0), 3269: ("I", 70000)})
    fails("suimport", 1, "70000", "split=1", stdin=data)
    pieces = run("suimport split=1", data).traces
    assert np.array_equal(pieces.samples.reshape(2, -1), values)
    assert (pieces.dt, pieces.start_times.tolist()) == (0.004, [0, 140, 0, 140])


@pytest.mark.parametrize("microseconds", [0.25, 100000.0])
def test_an_interval_that_dt_cannot_hold(microseconds):
    binary = {3501: ("H", 0x0200), 3217: ("H", 0), 3273: ("d", microseconds)}
    traces = run("suimport", segy(VALUES, binary=binary, header={117: ("H", 0)})).traces
    assert traces.dt == pytest.approx(microseconds / 1e6)


def test_a_cut_file_gives_its_whole_traces():
    assert len(fails("suimport", 1, "trace 5", stdin=segy(VALUES)[:-8]).traces) == 4


def test_su_in_changes_byte_order_and_length():
    mixed = su_bytes(noise(), "big") + su_bytes(noise(3, 300), "little")
    result = run("suimport ns=300 endian=little", mixed)
    assert result.stdout[114:116] == (300).to_bytes(2, "little")
    assert np.array_equal(result.samples, [*noise().samples[:, :300], *noise(3, 300).samples])
