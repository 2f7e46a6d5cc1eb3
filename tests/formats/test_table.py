import numpy as np
import pytest

from su_py import DataError
from su_py.formats import text
from su_py.formats.table import Column, read_table

COLUMNS = [Column("depth", ("z",), "m"), Column("time", unit="s", may_be_blank=True)]
CLEAN = "depth,time\n10.5,0.25\n1200,0.5\n"


def read(tmp_path, content):
    path = tmp_path / "t.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(str(path), COLUMNS)


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("Kuyu \u015fubat \u0131\n" + CLEAN).encode("cp1254"),
        ("Relev\u00e9 2018\n\n" + CLEAN).encode("latin-1"),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",\n,,\n")),
        *(CLEAN.replace(",", mark) for mark in (";", "\t", "   ", " , ")),
        "depth;time\n10,5;0,25\n1200;0,5",
        '"Depth","Time"\n"10,5","0,25"\n"1200","0,5"',
        "# a well\n# depth time\n10.5 0.25  # first\n% more\n1.2e3 .5\n",
        "10.5 0.25\n1200 0.5\n",
        "10.5 0.25  #CHECK!\n#NOTE! moved\n1200 0.5\n",
        "note,TIME,Z\ngood,0.25,10.5\n,0.5,1200\n",
        "Depth (km)\tTime [ms]\n0.0105\t250\n1.2\t500\n",
        "depth time\nm ms\n10.5 250\n1200 500\n",
        "T\u0130ME;DEPTH\n0,25;10,5\n0,5;1.200,0\n",
    ],
)
def test_a_table_as_people_save_it(tmp_path, content):
    columns = read(tmp_path, content).columns
    assert np.allclose([columns["depth"], columns["time"]], [[10.5, 1200], [0.25, 0.5]])


def test_names_show_that_commas_between_whole_numbers_part_columns(tmp_path):
    (tmp_path / "t.csv").write_text("depth,time\n0,25\n10,35\n")
    columns = [COLUMNS[0], COLUMNS[1]._replace(required=False)]
    assert read_table(str(tmp_path / "t.csv"), columns).columns["time"].tolist() == [25, 35]


def test_a_blank_is_nan_only_where_allowed(tmp_path):
    assert np.isnan(read(tmp_path, "depth,time\n1,\n2,#N/A\n").columns["time"]).all()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("depth,time\n1,2\n,3\n", "line 3: depth is empty"),
        ("depth,time\n1,2\n1O,3\n", "line 3: depth '1O' is not a number"),
        ("depth,time\n1,2\n#DIV/0!,3\n", "line 3: depth '#DIV/0!' is not a number"),
        ("1O.5 0.25\n20 0.5\n", "line 1"),
        ("depth,time\n1,2,3\n", "line 2: has 3 columns"),
        ("height,time\n1,2\n", "line 1: no column named depth"),
        ("depth,z,time\n1,2,3\n", "line 1: two columns"),
        ("depth\ttime\n1,200\t0.5\n", "line 2: depth '1,200' could have"),
        ("depth,time\n", "no rows"),
        (b"PK\x03\x04" + bytes(range(200)), "save it as CSV"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(tmp_path, content, message):
    with pytest.raises(DataError, match=f"t.csv.*{message}"):
        read(tmp_path, content)


def test_a_huge_file_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_TEXT_BYTES", 20)
    with pytest.raises(DataError, match="limit"):
        read(tmp_path, CLEAN)
