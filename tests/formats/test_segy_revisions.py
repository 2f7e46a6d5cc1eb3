"""What SEG-Y states beyond its standard trace header, by the byte numbers of revisions 2.0 and 2.1."""

import numpy as np
import pytest

from su_py.formats.segy.mapping import parse_mappings
from su_py.traces import timeaxis
from su_py.traces.geometry import scaled
from tests.formats.builders import segy
from tests.formats.reading import attempt, quietly

VALUES = np.random.default_rng(0).integers(1, 120, (5, 60))
REVISION_1, REVISION_2 = {3501: ("B", 1)}, {3501: ("B", 2)}
ONE_EXTRA = REVISION_2 | {3507: ("I", 1)}
NAMED = {233: ("8s", b"SEG00001")}
OWN = {1: ("d", 1e300), 233: ("8s", b"ACME0001")}
TRAILER = "((SEG: Notes)) rain after noon".ljust(3200).encode()


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("name", [b"SEG00001", "SEG00001".encode("cp037"), b""])
@pytest.mark.parametrize("count", [{3507: ("I", 1)}, {3502: ("B", 1), 3507: ("H", 1), 3509: ("H", 0x0109)}])
def test_the_wide_fields_override_the_standard_ones(order, name, count):
    wide = {17: ("q", 4001), 33: ("d", -12.125), 97: ("d", 500000.25), 113: ("d", 500100.5), 129: ("d", 100.25)}
    standard = {21: ("i", 8), 45: ("i", 31), 71: ("h", -10), 73: ("i", 1), 77: ("i", 54000005)}
    extras = [wide | {145: ("d", 62.5), 233: ("8s", name)}]
    outcome = quietly(segy(VALUES, 5, order, REVISION_2 | count, standard, extras=extras))
    headers = outcome.headers
    assert np.array_equal(outcome.samples, VALUES)
    places = [scaled(headers, key)[4] for key in ("sx", "sy", "gx", "gelev", "selev")]
    assert places == [500000.25, 5400000.5, 500100.5, -12.125, 31]
    assert [headers[key][4] for key in ("tracl", "fldr", "cdp", "offset")] == [5, 4001, 8, 100]
    assert timeaxis.intervals(headers).tolist() == [62.5e-6] * 5


def test_a_survey_type_is_no_count_of_headers():
    # Two extra headers would make one trace exactly as long as two are.
    assert np.array_equal(quietly(segy(VALUES, binary=REVISION_2 | {3502: ("B", 1), 3509: ("H", 2)})).samples, VALUES)


@pytest.mark.parametrize(
    ("extras", "phrase"),
    [
        ([NAMED | {17: ("q", 2**40)}], "fldr"),
        ([NAMED | {97: ("d", np.nan)}], "sx"),
        ([NAMED | {41: ("d", 3.0)}], "receiver depth"),
        ([NAMED | {161: ("d", 3.0)}], "map=3d"),
        ([NAMED | {97: ("d", 32500000.123)}], "rounded"),
        ([NAMED, OWN], "maker's own"),
        ([OWN], "maker's own"),
    ],
)
def test_what_cannot_be_carried_is_named(extras, phrase):
    outcome = attempt(segy(VALUES, binary=REVISION_2 | {3507: ("I", len(extras))}, extras=extras))
    assert np.array_equal(outcome.samples, VALUES)
    assert outcome.headers["fldr"][0] == 77
    assert [phrase in warning for warning in outcome.warnings] == [True]


def test_mapped_midpoints_keep_step_with_the_scalar():
    data = segy(VALUES, binary=ONE_EXTRA, header={181: ("i", 700)}, extras=[{97: ("d", 0.25), 169: ("d", 80.5)}])
    headers = quietly(data, mappings=parse_mappings(["gx:cdpx", "gy:cdpy"])).headers
    assert [scaled(headers, key)[0] for key in ("sx", "gx", "gy")] == [0.25, 700, 80.5]


def test_each_trace_may_state_its_own_size():
    traces = [VALUES[0], VALUES[1, :25], VALUES[2], np.arange(70000), VALUES[4]]

    def extras(row):
        return [NAMED | {137: ("I", len(traces[row])), 157: ("H", 1 + row % 2)}, *[OWN] * (row % 2)]

    outcome = attempt(segy(traces, binary=REVISION_2 | {3507: ("I", 2)}, header={115: ("H", 0)}, extras=extras))
    assert [block.samples[0].tolist() for block in outcome.blocks] == [trace.tolist() for trace in traces]
    assert (outcome.error, len(outcome.warnings)) == (None, 1)


def test_the_stated_number_of_traces():
    def stating(count):
        return segy(VALUES, binary=REVISION_2 | {3513: ("Q", count)})

    assert len(quietly(stating(5)).samples) == 5
    short = attempt(stating(8))
    assert len(short.samples) == 5 and "states 8 traces, and has 5" in short.error and "salvage=1" in short.error
    for outcome in attempt(stating(8), salvage=True), attempt(stating(3)), attempt(stating(2**60)):
        assert (len(outcome.samples), outcome.error) == (5, None)
        assert "but 5 were read" in outcome.warnings[0]


@pytest.mark.parametrize("traces", [1, 5])
@pytest.mark.parametrize(
    ("pages", "trailer", "phrase"),
    [(1, TRAILER, None), (-1, TRAILER * 2, None), (0, TRAILER, "textout="), (1, bytes(range(200)) * 16, "not text")],
    ids=["counted", "uncounted", "undeclared", "binary"],
)
def test_a_trailer_is_no_trace(traces, pages, trailer, phrase):
    outcome = attempt(segy(VALUES[:traces], binary=REVISION_2 | {3529: ("i", pages)}) + trailer)
    assert np.array_equal(outcome.samples, VALUES[:traces]) and not outcome.error
    assert [phrase in warning for warning in outcome.warnings] == [True] * bool(phrase)


def test_a_file_joined_to_another_is_not_taken_for_a_trailer():
    data = segy(VALUES, binary=REVISION_2 | {3529: ("i", -1)})
    assert "joined" in attempt(data * 2).error
    assert np.array_equal(attempt(data * 2, salvage=True).samples, [*VALUES, *VALUES])


@pytest.mark.parametrize("header", [{}, {115: ("H", 0)}])
@pytest.mark.parametrize("filler", [bytes(7), bytes(240), bytes(2192), b"\x40" * 700], ids=len)
def test_padding_is_no_trace(header, filler):
    data = segy(VALUES, header=header)
    outcome = attempt(data + filler)
    assert np.array_equal(outcome.samples, VALUES)
    assert (outcome.error, outcome.warnings) == (None, attempt(data).warnings)


def test_padding_that_could_be_lost_traces_is_mentioned():
    assert "960 bytes after trace 5" in attempt(segy(VALUES) + bytes(960)).warnings[0]


@pytest.mark.parametrize(("traces", "ns", "code"), [(1, 70000, 5), (3, 65536, 3), (2, 200000, 8)])
@pytest.mark.parametrize("live", [0, 1])
def test_a_length_that_has_wrapped_is_found(traces, ns, code, live):
    values = np.random.default_rng(0).integers(-99, 99, (traces, ns)) * live
    values[:, -1] = 7
    assert np.array_equal(quietly(segy(values, code)).samples, values)


def test_a_length_that_has_stuck_at_its_largest_is_found():
    values = np.ones((2, 70000))
    outcome = attempt(segy(values, binary={3221: ("H", 65535)}, header={115: ("H", 65535)}))
    assert np.array_equal(outcome.samples, values) and "70000" in outcome.warnings[0]


def test_counts_are_weighted_and_floats_are_not():
    def weighted(code):
        return segy(VALUES, code, header=lambda row: {169: ("h", row)})

    volts = VALUES / np.array([[1], [2], [4], [8], [16]])
    for outcome in quietly(weighted(3)), quietly(weighted(5), weights=True):
        assert np.array_equal(outcome.samples, volts) and not outcome.headers["trwf"].any()
    for outcome in quietly(weighted(5)), quietly(weighted(3), weights=False):
        assert np.array_equal(outcome.samples, VALUES) and outcome.headers["trwf"][4] == 4
    junk = attempt(segy(VALUES, 3, header={169: ("h", 9999)}))
    assert np.array_equal(junk.samples, VALUES) and "not applied" in junk.warnings[0]


@pytest.mark.parametrize(
    ("binary", "scalar", "delrt", "warnings"),
    [(REVISION_1, 10, 1000, 0), (REVISION_1, 7, 100, 1), ({}, 10, 100, 1), ({}, -10, 10, 1), ({}, 7, 100, 0)],
)
def test_the_time_scalar_came_with_revision_1(binary, scalar, delrt, warnings):
    outcome = attempt(segy(VALUES, binary=binary, header={109: ("h", 100), 215: ("h", scalar)}))
    assert (outcome.headers["delrt"].tolist(), len(outcome.warnings)) == ([delrt] * 5, warnings)


def test_a_tape_label_and_the_time_basis():
    label = b"0001SY2.0RECORD".ljust(128)
    outcome = quietly(label + segy(VALUES, binary=REVISION_2 | {3511: ("H", 5), 3521: ("Q", 3728)}))
    assert np.array_equal(outcome.samples, VALUES) and outcome.headers["timbas"].tolist() == [5] * 5


def test_a_layout_of_the_files_own_is_not_passed_over():
    data = segy(VALUES, binary=REVISION_2 | {3505: ("h", 1)}, pages=["((SEG:Layout:text/xml)) <segy-layout/>"])
    assert "map=" in attempt(data).warnings[0]
