import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.builders import seg2
from tests.formats.reading import damaged, read_or_refused

VALUES = np.random.default_rng(0).standard_normal((3, 20))
FILE = seg2(VALUES, {"ACQUISITION_DATE": "07/MAR/2018"}, DELAY=-0.01, DESCALING_FACTOR=2, CHANNEL_NUMBER="{n}")
DESCRIPTORS = np.frombuffer(FILE, "<u4", 3, 32).tolist()
PLACES = [*range(2, 14), 32, 36, 40, 44, *(start + byte for start in DESCRIPTORS for byte in (0, 2, 4, 8, 12, 32))]
KEYWORDS = """ACQUISITION_DATE ACQUISITION_TIME CDP_NUMBER CHANNEL_NUMBER DATUM DELAY DESCALING_FACTOR POLARITY RECEIVER
    RECEIVER_LOCATION SAMPLE_INTERVAL SKEW SOURCE_LOCATION STACK STATIC_CORRECTIONS TRACE_TYPE UNITS""".split()
TEXT = (
    st.text("0123456789.,;-+eE/: \t\nmsA\x1b\u00b2", max_size=20)
    | st.lists(st.floats().map(str), min_size=1, max_size=4).map(" ".join)
    | st.sampled_from(["9" * 5000, "1e308", "1e-320", "-1e308 1e308"])
)


@given(damaged(st.just(FILE), PLACES) | st.binary(max_size=300).map(b"\x55\x3a".__add__) | st.binary(max_size=300))
def test_a_damaged_file_is_read_or_refused(data):
    read_or_refused(data, format="seg2")
    read_or_refused(data, format="seg2", salvage=True)


@given(st.dictionaries(st.sampled_from(KEYWORDS), TEXT, min_size=1, max_size=3))
def test_any_strings_are_read_or_refused(strings):
    outcome = read_or_refused(seg2(VALUES, **strings))
    assert outcome.error or np.isfinite(outcome.samples).all()


@given(st.integers(2, len(FILE) - 1))
def test_a_cut_file_is_refused(end):
    assert "cut" in read_or_refused(FILE[:end]).error
