"""On request, damage is skipped and reported: no sound trace far from it is lost, and no unsound one is kept."""

import gzip
import io

import numpy as np
import obspy
import pytest

from tests.formats.builders import segy
from tests.formats.reading import attempt, quietly
from tests.support import noise, run, su_bytes

TRACES = noise(9, 100, fldr=77)
SIZE = 640
JUNK = np.random.default_rng(1).bytes(3000)
FILES = {"segy": segy(TRACES.samples), "big": su_bytes(TRACES, "big"), "little": su_bytes(TRACES, "little")}
# Bytes from the start of trace 5, how many go, what comes in their place, and the traces that are lost.
DAMAGE = {
    "junk header": (0, 240, JUNK[:240], [5]),
    "zeroed trace": (0, SIZE, bytes(SIZE), [5]),
    "junk over three": (0, 3 * SIZE, JUNK[: 3 * SIZE], [5, 6, 7]),
    "junk from mid-trace": (400, 500, JUNK[:500], [5, 6]),
    "junk from mid-header": (150, 700, JUNK[:700], [5, 6]),
    "bytes lost": (300, 101, b"", [5]),
    "bytes gained": (300, 0, JUNK[:1001], [5]),
    "cut": (300, 5 * SIZE, b"", [5, 6, 7, 8, 9]),
}


@pytest.mark.parametrize("block", ["", "1", "4"])
@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("kind", FILES)
def test_su_and_segy(kind, damage, block, monkeypatch):
    monkeypatch.setenv("SU_PY_BLOCK", block)
    at, gone, new, lost = DAMAGE[damage]
    data, start = bytearray(FILES[kind]), len(FILES[kind]) - 5 * SIZE
    data[start + at : start + at + gone] = new
    plain, outcome = attempt(bytes(data)), attempt(bytes(data), salvage=True)
    assert "salvage=1" in (plain.warnings[0] if (kind, damage) == ("segy", "zeroed trace") else plain.error)
    assert np.array_equal(outcome.samples, np.delete(TRACES.samples, np.subtract(lost, 1), axis=0))
    (warning,) = outcome.warnings
    assert f"from byte {start}, after trace 4" in warning and not outcome.error


def test_the_first_segy_trace_may_be_the_damaged_one():
    data = FILES["segy"][:3600] + JUNK[:240] + FILES["segy"][3840:]
    assert "salvage=1" in attempt(data).error
    assert np.array_equal(attempt(data, salvage=True).samples, TRACES.samples[1:])


def test_ibm_samples_that_cannot_be():
    data = segy([[1, 2], [1e60, 1], [3, 4]], 1)
    assert "salvage=1" in attempt(data).error
    assert attempt(data, salvage=True).samples.tolist() == [[1, 2], [3, 4]]


def test_a_cut_archive_gives_what_it_has():
    values = noise(200, 100).samples
    data = gzip.compress(segy(values))[:-9000]
    assert "salvage=1" in attempt(data).error
    found = attempt(data, salvage=True).samples
    assert len(found) > 170 and np.array_equal(found, values[: len(found)])


@pytest.mark.parametrize(
    "data",
    [
        segy([np.ones(60), np.ones(40), np.zeros(60), np.ones(60)]) + bytes(100),
        FILES["big"] + su_bytes(noise(1, 30, 0.002), "big") + su_bytes(noise(3, 50), "little") + FILES["big"],
        FILES["little"] + bytes(384),
    ],
    ids=["segy", "su", "padded su"],
)
def test_a_sound_file_loses_nothing(data):
    plain, salvaged = quietly(data), quietly(data, salvage=True)
    assert [row.tolist() for block in salvaged.blocks for row in block.samples] == [
        row.tolist() for block in plain.blocks for row in block.samples
    ]


@pytest.mark.parametrize(
    ("at", "gone", "new"),
    [(0, 48, JUNK[:48]), (200, 40, JUNK[:40]), (200, 37, b""), (200, 0, JUNK[:37])],
    ids=["header", "samples", "lost", "gained"],
)
def test_miniseed(at, gone, new):
    values, file = np.random.default_rng(0).integers(-999, 999, 3000, np.int32), io.BytesIO()
    obspy.Trace(values, {"delta": 0.01}).write(file, "MSEED", reclen=512, encoding="STEIM2")
    data = bytearray(file.getvalue())
    counts = [int.from_bytes(data[start + 30 : start + 32], "big") for start in range(0, len(data), 512)]
    data[1024 + at : 1024 + at + gone] = new
    assert "salvage=1" in attempt(bytes(data)).error
    outcome = attempt(bytes(data), salvage=True)
    before, after = (block.samples[0] for block in outcome.blocks)
    assert np.array_equal(before, values[: sum(counts[:2])]) and np.array_equal(after, values[sum(counts[:3]) :])
    assert "from byte 1024" in outcome.warnings[0]


def test_suimport_pads_the_pieces_and_keeps_the_log(tmp_path):
    file = io.BytesIO()
    obspy.Trace(np.frombuffer(b"GPS locked\n", "S1").copy(), {"channel": "LOG", "delta": 0}).write(file, "MSEED")
    obspy.Trace(np.arange(1, 571, dtype=np.int32), {"delta": 0.01}).write(file, "MSEED", reclen=512, encoding="INT32")
    data = bytearray(file.getvalue())
    data[4096 + 512 : 4096 + 560] = JUNK[:48]  # the second of five records of 114 samples
    result = run("suimport salvage=1 textout=log.txt", bytes(data), tmp_path, quiet=False)
    assert result.samples.tolist() == [[*range(1, 115), *[0] * 228], [*range(229, 571)]]
    assert (tmp_path / "log.txt").read_text() == "GPS locked\n"
