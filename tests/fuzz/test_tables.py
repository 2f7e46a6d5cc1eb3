"""Whatever a text file holds, its reader gives a result or one short line, in memory that the file's size bounds."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from su_py import DataError, ParameterError
from su_py.formats.columns import Column
from su_py.formats.layers import layers_from, read_log
from su_py.formats.parfile import read_parameters
from su_py.formats.picks import PickTable, read_picks
from su_py.formats.positions import Positions
from su_py.formats.table import Kind, read_table
from su_py.formats.text import Limit
from su_py.formats.wavelets import read_wavelets
from su_py.models.layers import LayerLists

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::su_py.DataWarning")


def picks(path):
    table = PickTable(read_picks(path), 0.001, 1.0)
    assert (table.rows(table.table.columns) >= 0).all()
    return [table.times, *table.table.columns.values()]


# Each reader, which returns the numbers that it found, and a sound file for it.
KINDS = {
    "picks.csv": (picks, "# su_py first breaks, version 1\nfldr,tracf,gx,time,snr\n1,1,5,0.01,9\n1,2,7.5,nan,nan\n"),
    "picks.sgt": (picks, "3 # points\n#x y\n0 0\n5 0.5\n9 1\n2 # times\n#s g t valid\n1 2 0.01 1\n1 3 0.02 0\n"),
    "shots": (lambda path: Positions(path, "shots").words.values(), "Line 4\nshot;x (ft);z\n1;0,5;3\n2;1.200,5;4\n"),
    "receivers": (lambda path: Positions(path, "receivers").words.values(), "1 0.5 0 3\n2 1.5 0 4 # moved\n"),
    "table": (lambda path: Positions(path, "table").words.values(), "shot\tchannel\tdepth\n\t\tkm\n1\t1\t0.5\n"),
    "wavelet": (lambda path: [each.samples for each in read_wavelets(path)], "time,amplitude\n0,1\n0.002,-0.5\n"),
    "log": (lambda path: read_log(path, 0.002), "depth sonic(us/ft) rhob\n0 140 2.1\n50 100 2.3\n99 80 2.4\n"),
    "layers": (lambda path: layers_from(LayerLists(layers=path)), 'name,h,v,rho\n"a #1",9,800,\nb,,2000,\nTotal,9\n'),
    "par": (lambda path: [len(word) for word in read_parameters(path)], "Title\nf=10,\n 80 # Hz\nt='a b'; n = 3\n"),
}
PIECES = [
    *"\n\r\t ,;|\"'#%!=\\.-+e0159([/\x00\x0c\x1a\u00a0\u2028\u0663\u00b2\ufeff", "//", "\r\n", " #", "nan", "inf",
    "#N/A", "1e308", "-1e308", "1e999", "1e-320", "1.000", "1,000", "1.000.000", "1 000", "1d3", "1_0", "9" * 30,
    "time", "t/ms", "(km)", "x", "depth", "fldr", "valid", "Total", "velocity", "amplitude", "version ", "par=",
]  # fmt: skip
pieces = st.sampled_from(PIECES) | st.text(max_size=2)
edits = st.lists(st.tuples(st.integers(0, 99), st.integers(0, 4), pieces), max_size=4)
encodings = st.sampled_from(["utf-8", "utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1254"])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


def outcome(folder, kind, data):
    """Whether the file was read."""
    (folder / kind).write_bytes(data)
    try:
        found = KINDS[kind][0](str(folder / kind))
    except (DataError, ParameterError) as error:
        assert len(str(error).splitlines()) == 1 and len(str(error)) < 700
        return False
    assert not any(np.isinf(values).any() for values in found)
    return True


def edited(text, changes):
    for place, length, piece in changes:
        place %= len(text) + 1
        text = text[:place] + piece + text[place + length :]
    return text


@pytest.mark.parametrize("kind", KINDS)
@given(changes=edits, encoding=encodings)
@example(changes=[], encoding="utf-8")
@example(changes=[(12, 1, '"')], encoding="utf-8")
def test_a_damaged_file(folder, kind, changes, encoding):
    assert outcome(folder, kind, edited(KINDS[kind][1], changes).encode(encoding, "replace")) or changes


@given(kind=st.sampled_from(list(KINDS)), data=st.binary() | st.lists(pieces).map(lambda each: "".join(each).encode()))
def test_any_bytes(folder, kind, data):
    assert not outcome(folder, kind, data) or kind == "par" or any(digit in data for digit in b"0123456789")


@pytest.mark.parametrize("kind", ["picks.csv", "picks.sgt", "par"])
@pytest.mark.parametrize("piece", [" ", "\r", "1", ":", '"', "#", " #", ",", "a=1 "])
def test_a_long_run_of_one_thing(folder, kind, piece):
    """Work that grows with the square of the run would take many minutes here."""
    text, run = KINDS[kind][1], piece * (200_000 // len(piece))
    for place in (0, text.index("\n") - 1, len(text) - 3):
        outcome(folder, kind, (text[:place] + "a" * (piece == ":") + run + text[place:]).encode())


@given(kind=st.sampled_from(list(KINDS)), place=st.integers(0, 99), piece=pieces)
@example(kind="picks.sgt", place=0, piece="9999999")
def test_memory_follows_the_size_of_the_file(folder, kind, place, piece):
    data = edited(KINDS[kind][1], [(place, 0, piece * (1 if piece == "9999999" else 300))]).encode()
    outcome(folder, kind, KINDS[kind][1].encode())  # imports are not the file's doing
    tracemalloc.start()
    try:
        outcome(folder, kind, data)
        assert tracemalloc.get_traced_memory()[1] < 8e6 + 200 * len(data)
    finally:
        tracemalloc.stop()


@given(
    rows=st.lists(st.tuples(st.integers(-(10**7), 10**7), st.integers(0, 10**6)), min_size=1, max_size=6),
    delimiter=st.sampled_from([",", ";", "\t", " ", "|", " , "]),
    mark=st.sampled_from(".,"),
    note=st.text("ab #%,;'1", max_size=6),
    end=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    encoding=encodings,
)
def test_what_was_written_is_read(folder, rows, delimiter, mark, note, end, encoding):
    def cell(hundredths):
        text = f"{hundredths / 100:.2f}".replace(".", mark)
        return f'"{text}"' if mark in delimiter else text

    lines = [("depth", "note", "time"), *((cell(z), f'"{note}"', cell(t)) for z, t in rows)]
    (folder / "sound").write_bytes(end.join(map(delimiter.join, lines)).encode(encoding))
    kind = Kind(Limit("a test", 99, 1), [Column("depth"), Column("time", may_be_blank=True)])
    columns = read_table(str(folder / "sound"), kind).columns
    assert np.array_equal(np.column_stack([columns["depth"], columns["time"]]), np.array(rows) / 100)
