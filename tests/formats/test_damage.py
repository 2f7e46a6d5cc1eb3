"""Cut and scrambled files are read or refused; nothing else may happen."""

import io
import tracemalloc
import warnings

import numpy as np
import obspy
import pytest

from su_py import DataError
from su_py.formats.importer import Overrides, open_any
from su_py.formats.lengths import OneLength
from su_py.traces.source import Source
from tests.formats.builders import seg2, segy
from tests.support import noise, su_bytes

VALUES = noise(4, 50).samples


def by_obspy(name):
    file = io.BytesIO()
    options = {"reclen": 256} if name == "MSEED" else {}
    obspy.Trace(np.arange(400, dtype=np.int32) ** 2, {"delta": 0.01}).write(file, name, **options)
    return file.getvalue()


FILES = {
    "segy": lambda: segy(VALUES, 1, binary={3501: ("H", 0x0200)}),
    "seg2": lambda: seg2(VALUES, {"ACQUISITION_DATE": "07/MAR/2018"}, DELAY=-0.01, DESCALING_FACTOR=2),
    "su": lambda: su_bytes(noise(4, 50)),
    "mseed": lambda: by_obspy("MSEED"),
    "sac": lambda: by_obspy("SAC"),
}


def samples_in(data):
    """How many samples the file gives, or None if it is refused."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            blocks = open_any(Source(io.BytesIO(data)), "file", Overrides(), print).blocks
            return sum(block.samples.size for block in OneLength(None, False).fit(blocks, False))
        except DataError:
            return None


@pytest.mark.parametrize("name", FILES)
def test_a_cut_file_is_refused(name):
    data = FILES[name]()
    assert samples_in(data) in (200, 400)
    for end in np.random.default_rng(0).integers(0, len(data) // 8, 25) * 8 + 3:
        assert samples_in(data[:end]) is None, end


@pytest.mark.parametrize("name", FILES)
def test_a_scrambled_file_gives_no_crash_and_no_huge_allocation(name):
    whole, random = np.frombuffer(FILES[name](), np.uint8), np.random.default_rng(1)
    samples_in(whole[:99].tobytes())  # the imports are not to be counted
    outcomes = set()
    tracemalloc.start()
    try:
        for _ in range(60):
            data = whole.copy()
            places = random.integers(3200 * (name == "segy"), len(data), int(2 ** random.uniform(0, 7)))
            data[places] = random.choice([0, 255, *random.integers(0, 256, 3)], len(places))
            outcomes.add(samples_in(data.tobytes()) is None)
        assert tracemalloc.get_traced_memory()[1] < 150e6
    finally:
        tracemalloc.stop()
    assert outcomes == {True, False}
