import io
import struct

import numpy as np
import obspy
import pytest

from su_py import from_obspy
from su_py.traces.geometry import scaled
from tests.formats.builders import seg2
from tests.formats.reading import attempt, quietly
from tests.support import noise

VALUES = noise(3, 40).samples
PLAIN = {"SAMPLE_INTERVAL": "0.00025", "DELAY": "-0.01", "DESCALING_FACTOR": "0.5", "RECEIVER_LOCATION": "10.5 20 -3"}


@pytest.mark.parametrize(
    "spelling",
    [
        {"SAMPLE_INTERVAL": "0,00025", "DELAY": "-0,01", "DESCALING_FACTOR": "0,5", "RECEIVER_LOCATION": "10,5 20 -3"},
        {"SAMPLE_INTERVAL": "2,5E-004", "DELAY": "-1.0D-2", "DESCALING_FACTOR": "  +.5\r\n"},
        {"SAMPLE_INTERVAL": "0.25 ms", "DELAY": "-10ms", "RECEIVER_LOCATION": "1050 2000 -300 cm"},
        *({"RECEIVER_LOCATION": text} for text in ("10.5\t20\t-3", "10.5,20,-3", "10.5, 20, -3", "10,5;20;-3")),
        {"SAMPLE_INTERVAL": None, "Sample_Interval": 0.00025, "DELAY": None, "delay\t-0.01": ""},
        {"DELAY": None, "DELAY =": -0.01, "STACK": "", "SKEW": "N/A", "TRACE_TYPE": "seismic data"},
    ],
)
def test_every_spelling_gives_the_same_traces(spelling):
    plain, spelled = quietly(seg2(VALUES, **PLAIN)), quietly(seg2(VALUES, **PLAIN | spelling))
    assert spelled.headers.tobytes() == plain.headers.tobytes()
    assert np.array_equal(spelled.samples, VALUES / 2)
    assert (scaled(plain.headers, "gx")[0], plain.headers["dt"][0], plain.headers["delrt"][0]) == (10.5, 250, -10)


def test_a_blank_value_is_an_absent_one():
    assert np.array_equal(quietly(seg2(VALUES, DELAY="", DESCALING_FACTOR=" ")).samples, VALUES)
    assert quietly(seg2(VALUES, {"DELAY": -0.02}, DELAY="")).headers["delrt"].tolist() == [-20] * 3
    assert "dt=" in attempt(seg2(VALUES, SAMPLE_INTERVAL="")).error
    assert quietly(seg2(VALUES, SAMPLE_INTERVAL=None), dt=0.002).headers["dt"][0] == 2000


def test_what_could_be_read_two_ways_is_refused():
    assert "RECEIVER_LOCATION '1,234.5'" in attempt(seg2(VALUES, RECEIVER_LOCATION="1,234.5")).error


def test_channels_may_count_from_zero():
    assert quietly(seg2(VALUES, CHANNEL_NUMBER=[0, 1, 2])).headers["tracf"].tolist() == [0, 1, 2]


@pytest.mark.parametrize(("zone", "easting"), [("32", 32500000), ("32U ", 500000), ("32 ", 500000)])
def test_an_easting_with_its_zone_in_front(zone, easting):
    data = seg2(VALUES, SOURCE_LOCATION=f"{zone}500000 5400000 7", RECEIVER_LOCATION=zone + "5000{n}0.5 5400000 7.25")
    headers = quietly(data).headers
    assert (scaled(headers, "gx") - easting).tolist() == [10.5, 20.5, 30.5]
    assert (scaled(headers, "sy")[0], scaled(headers, "gelev")[0], headers["offset"][1]) == (5400000, 7.25, 20)


def test_digits_that_the_header_cannot_hold_are_owned_up_to():
    (warning,) = attempt(seg2(VALUES, SOURCE_LOCATION="32500000", RECEIVER_LOCATION="32500010.27")).warnings
    assert "rounded" in warning


@pytest.mark.parametrize(
    ("kind", "trid"),
    [("TIME_BREAK", 4), ("uphole", 5), ("PILOT", 6), ("TIMING", 7), ("WATER BREAK", 8), ("TEST_DATA", 9), ("AUX", 9)],
)
def test_an_auxiliary_channel_is_marked_and_needs_no_position(kind, trid):
    data = seg2(VALUES, TRACE_TYPE=[kind, "DEAD", "SEISMIC_DATA"], RECEIVER_LOCATION=[None, 2, 4])
    assert quietly(data).headers["trid"].tolist() == [trid, 2, 1]


@pytest.mark.parametrize(
    "strings",
    [
        {"RECEIVER": ["VERTICAL_GEOPHONE 6", "SH_HORIZONTAL_GEOPHONE", "SV_HORIZONTAL_GEOPHONE"]},
        {"RECEIVER": ["Vertical", "HORIZONTAL_CROSSLINE_GEOPHONE", "HORIZONTAL_INLINE_GEOPHONE"]},
        {"REGISTRATION_DIRECTION": ["Z", "Y", "X"]},
    ],
)
def test_components_are_marked(strings):
    assert quietly(seg2(VALUES, **strings)).headers["trid"].tolist() == [12, 13, 14]


def test_what_has_a_word_is_carried():
    strings = {"CDP_NUMBER": "1{n}", "CDP_TRACE": 2, "DATUM": 310.5, "STATIC_CORRECTIONS": "0.004 -0.002 0"}
    header = quietly(seg2(VALUES, {"ACQUISITION_TIME": "3:04:05 PM"}, **strings)).headers[:1]
    assert [header[key][0] for key in ("cdp", "cdpt", "sstat", "gstat", "hour")] == [11, 2, 4, -2, 15]
    assert scaled(header, "gdel")[0] == 310.5


@pytest.mark.parametrize(("key", "value"), [("POLARITY", -1), ("SKEW", 0.001), ("TRACE_TYPE", "ODD")])
def test_what_bears_on_the_samples_and_is_not_applied_is_named(key, value):
    (warning,) = attempt(seg2(VALUES, **{key: value})).warnings
    assert key in warning


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("code", "ns"), [(1, 80), (2, 40), (3, 64), (4, 40), (5, 20)])
def test_every_sample_format_agrees_with_obspy(code, ns):
    data = bytearray(seg2(VALUES, TRACE_TYPE="UPHOLE"))
    for start in struct.unpack_from("<3I", data, 32):
        struct.pack_into("<IB", data, start + 8, ns, code)
    ours, theirs = quietly(bytes(data)), from_obspy(obspy.read(io.BytesIO(data), "SEG2"))
    assert np.array_equal(ours.samples, theirs.samples)
    assert ours.headers.tobytes() == theirs.headers.tobytes()


@pytest.mark.parametrize(("at", "junk"), [(0, b"\0\0"), (8, b"\xff\xff\xff"), (8, b"\x32"), (12, b"\x09")])
def test_a_damaged_trace_is_skipped_on_request(at, junk):
    data = bytearray(seg2(VALUES))
    start = struct.unpack_from("<3I", data, 32)[1] + at
    data[start : start + len(junk)] = junk
    assert "salvage=1" in attempt(bytes(data)).error
    outcome = attempt(bytes(data), salvage=True)
    assert np.array_equal(outcome.samples, VALUES[::2])
    assert outcome.headers["tracf"].tolist() == [1, 3]
    assert "skipped trace 2 of 3" in outcome.warnings[0]


@pytest.mark.parametrize(("gone", "new"), [(37, b""), (0, b"junk" * 9)])
def test_traces_that_have_moved_are_found(gone, new):
    values = noise(5, 40).samples
    data = bytearray(seg2(values))
    start = struct.unpack_from("<5I", data, 32)[2] - 100
    data[start : start + gone] = new
    outcome = attempt(bytes(data), salvage=True)
    assert np.array_equal(outcome.samples, values[[0, 2, 3, 4]])
    assert outcome.headers["tracf"].tolist() == [1, 3, 4, 5]
