import numpy as np
import pytest

from su_py import DataError, DataWarning
from su_py.formats.columns import Column
from su_py.formats.table import Kind, read_table
from su_py.formats.text import Limit

pytestmark = pytest.mark.filterwarnings("error::su_py.DataWarning")
COLUMNS = [Column("depth", ("z",), "m"), Column("time", unit="s", may_be_blank=True)]
KIND = Kind(Limit("a test", 1000, 1), COLUMNS)
CLEAN = "depth,time\n10.5,0.25\n1200,0.5\n"


def read(tmp_path, content):
    path = tmp_path / "t.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(str(path), KIND)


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
        'note,depth,time\n"Sand #1",10.5,0.25\nsee #12,1200,0.5 # or 0.6, 0.7\n',
        "depth\tnote\ttime\n10.5\t#4\t0.25\n1200\t# 5\t0.5\t# late\n",
        "depth note time\n10.5 #4 0.25\n1200 ok 0.5 # was 0.6\n",
        "Note #,depth,Remark #2,time\n1,10.5,a,0.25\n2,1200,b,0.5\n",
        'depth,note,time\n10.5,",0.25\n1200,"5 inch,0.5\n',
        "# depth and time in a well\n10.5 0.25\n1200 0.5\n",
        "Depth (m asl)  Time (in ms)\n10.5 250\n1200 500\n",
        ",depth,time,name,SNR (dB),error,geology\n0,10.5,0.25,7,20,0.001,sand\n1,1200,0.5,8,30,0.002,shale\n",
        'depth,note,time\n10.5,"weak,\n\nsee ""log""",0.25\n1200,,0.5\n',
        'depth,note,time\n10.5,"see,0.25\n1200,pipe 5",0.5\n',
        "```csv\ndepth,time\n\uff11\uff10\uff0e\uff15,0.25\n1200,0.5\n```\n",
        "| depth | time |\n|---|---|\n| 10.5 | 0.25 |\n| 1200 | 0.5 |\n",
        "T\u0130ME;DEPTH\n0,25;10,5\n0,5;1.200,0\n",
    ],
)
def test_a_table_as_people_save_it(tmp_path, content):
    columns = read(tmp_path, content).columns
    assert np.allclose([columns["depth"], columns["time"]], [[10.5, 1200], [0.25, 0.5]])


def test_names_show_that_commas_between_whole_numbers_part_columns(tmp_path):
    (tmp_path / "t.csv").write_text("depth,time\n0,25\n10,35\n")
    columns = [COLUMNS[0], COLUMNS[1]._replace(required=False)]
    assert read_table(str(tmp_path / "t.csv"), KIND._replace(columns=columns)).columns["time"].tolist() == [25, 35]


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
        ("depth;time\n995;1\n1.000;2\n", "line 3: depth '1.000' could have"),
        ("depth;time\n995;1\n1,005;2\n", "line 3: depth '1,005' could have"),
        ("depth;time\n1.800;1\n2.800;2\n", "line 2: depth '1.800' could have"),
        ("depth\ttime\n995\t1\n1.005\t2\n", "line 3: depth '1.005' could have"),
        ("depth,time\n995,1\n1.000,2\n", "line 3: depth '1.000' could have"),
        ("depth;time\n1.200;0,5\n", "line 2: depth '1.200' could have"),
        ("depth (fathoms),time\n1,2\n", "line 1: 'depth .fathoms.' has no known unit"),
        ("depth,time\nm,ticks\n1,2\n", "line 2: 'ticks' is no number and no known unit of time"),
        ("depth,note,time\n1,a,2\n3,4\n", "line 3: has 2 columns"),
        ("depth note time\n1 see #12 2\n", "line 2: has 4 columns"),
        ("depth,time\n1,#12\n", "line 2: time '#12' is not a number"),
        ("1 2 3 is a row with a long note\n4 5\n", "line 1"),
        ("depth,time\n", "no rows"),
        (b"PK\x03\x04" + bytes(range(200)), "save it as CSV"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(tmp_path, content, message):
    with pytest.raises(DataError, match=f"t.csv.*{message}"):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("rows", "depths"),
    [
        ("1.125,1\n100,2", [1.125, 100]),
        ("1.000 1\n2.500 2", [1, 2.5]),
        ("1,125;1\n0,5;2", [1.125, 0.5]),
        ("1.125;1\n1200;2", [1.125, 1200]),
        ("1.200;1\n1.300,5;2", [1200, 1300.5]),
        ("1.200;1\n1.300.000;2", [1200, 1_300_000]),
    ],
)
def test_other_cells_show_what_a_mark_before_three_digits_means(tmp_path, rows, depths):
    delimiter = ";" if ";" in rows else " " if " " in rows else ","
    assert read(tmp_path, f"depth{delimiter}time\n{rows}").columns["depth"].tolist() == depths


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("depth,tilt,time\n1,7,2\n", "the column tilt is not read"),
        ("depth,,time\n1,7,2\n", "the column number 2 is not read"),
        ("name,depth,time\n#1 sand,5,6\nshale,1,2\n# old,3,4\n", "line 2: looks like a row"),
        ("name,depth,time\nshale,1,2\nTotal:,1,2\n# end\n", "line 3: the row 'Total:'"),
        ("depth,time\n1,2\nSUM,2\nMean,2\n", "the row 'SUM'"),
    ],
)
def test_what_is_left_out_is_named(tmp_path, content, message):
    with pytest.warns(DataWarning) as said:
        columns = read(tmp_path, content).columns
    assert any(message in str(each.message) for each in said)
    assert (columns["depth"].tolist(), columns["time"].tolist()) == ([1], [2])


def test_a_table_of_many_blocks_keeps_its_rows_and_their_lines(tmp_path):
    rows = [f"{row};{row / 8:.3f}".replace(".", ",") + "\r\n" * (1 + row % 2) for row in range(30_000)]
    (tmp_path / "t").write_text("depth;time\r\n" + "".join(rows), "utf-16", newline="")
    table = read_table(str(tmp_path / "t"), KIND._replace(limit=Limit("a test", 30_001, 2)))
    row = np.arange(30_000)
    assert np.array_equal(
        [table.columns["depth"], table.columns["time"], table.lines], [row, row / 8, 2 + row + row // 2]
    )


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        ("1 2\n" * 1001, "1,000 lines"),
        ("1 2\r" * 1001, "1,000 lines"),
        (" " * 1_000_001, "1 MB"),
        ("1" * 20_001, "20,000 c"),
    ],
    ids=["lines", "returns", "bytes", "row"],
)
def test_past_a_limit_a_table_is_refused(tmp_path, content, limit):
    with pytest.raises(DataError, match=f"over {limit}.*the limit for"):
        read(tmp_path, content)


def test_the_empty_rows_of_a_spreadsheet_do_not_count_toward_the_limit(tmp_path):
    assert len(read(tmp_path, "1 2\r\n" * 1000 + ",,\r\n" * 5000).lines) == 1000
