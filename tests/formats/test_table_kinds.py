"""The names, units and limits of each kind of table."""

import numpy as np
import pytest

from su_py import DataError, DataWarning
from su_py.formats.layers import layers_from, read_log
from su_py.formats.picks import PickTable, picks_text, read_picks
from su_py.formats.positions import Positions
from su_py.formats.sgt import sgt_text
from su_py.formats.wavelets import read_wavelets
from su_py.models.layers import LayerLists

pytestmark = pytest.mark.filterwarnings("error::su_py.DataWarning")
POINTS = "3\n#x y\n0 0\n5 0\n9 0\n"


@pytest.fixture
def saved(tmp_path):
    def save(text, name="table"):
        (tmp_path / name).write_text(text, "utf-8")
        return str(tmp_path / name)

    return save


def lists(columns):
    return {name: np.round(values, 9).tolist() for name, values in columns.items()}


@pytest.mark.parametrize(
    "names",
    [
        "station,X_UTM,Y_UTM,Z", "Point,E,N,H", "station,x,y,height", "station,x,y,Elevation (m asl)",
        "Stn,UTM_E (m),UTM_N (m),Altitude [m a.s.l.]", "Geophone #,Rec X,Rec Y,Rec Elev", "id,X coord,Y coord,z/m",
        "station,x (UTM 35N),y (ED50),z\nno,m,m,m asl",
    ],
)  # fmt: skip
def test_a_surveyors_names(saved, names):
    assert lists(Positions(saved(f"{names}\n1,101,201,11\n"), "receivers").words) == {
        "gx": [101],
        "gy": [201],
        "gelev": [11],
    }


@pytest.mark.parametrize(("names", "unread"), [("station,x,height,elevation", "height"), ("station,x,n,z", "n")])
def test_a_doubtful_name_gives_way(saved, names, unread):
    with pytest.warns(DataWarning, match=f"the column {unread} is not read"):
        assert lists(Positions(saved(f"{names}\n1,101,2,11\n"), "receivers").words) == {"gx": [101], "gelev": [11]}


@pytest.mark.parametrize(
    ("text", "density"),
    [
        ("thickness,velocity,density (t/m3)\n400,1800,1.8\n,2800,2.6\n", [1.8, 2.6]),
        ("thickness,velocity,density\n400,1800,\n,2800,\n", [1, 1]),
        ("Layer;Thickness;Vp (km/s);Density\n1;400;1.800;1.800\n2;;2.800;2.600\n", [1.8, 2.6]),
        ('name,thickness,velocity,vs\n"Sand #1",400,1800,900\nShale #2,,2800,1400\n', [1, 1]),
    ],
)
def test_layers(saved, text, density):
    layers = layers_from(LayerLists(layers=saved(text)))
    assert [values.tolist() for values in layers] == [[400], [1800, 2800], density]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("thickness;velocity\n400;1.800\n;2.800\n", "line 2: velocity '1.800' could have"),
        ("thickness velocity\n400 1.800\n0 2.800\n", "not in m/s"),
        ("thickness,velocity,density\n400,1800,2\n,2800,\n", "line 3: density is empty; fill the column"),
    ],
)
def test_layers_in_doubt(saved, text, message):
    with pytest.raises(DataError, match=message):
        layers_from(LayerLists(layers=saved(text)))


def test_a_total_is_no_layer(saved):
    with pytest.warns(DataWarning, match="line 4: the row 'Total'"):
        layers = layers_from(LayerLists(layers=saved("name,h,v\nsand,400,1800\nshale,500,2800\nTotal,900,2300\n")))
    assert layers.velocity.tolist() == [1800, 2800]


def test_a_wavelet_in_two_way_time(saved):
    (wavelet,) = read_wavelets(saved("TWT (ms),amplitude\n-2,0.5\n0,1\n2,0.25\n"))
    assert (wavelet.start, wavelet.dt) == (-0.002, 0.002)


@pytest.mark.parametrize("text", ["sample,amplitude\n0,1\n1,2\n", "# wavelet\n0 1\n1 2\n", "A fine source\n1\n2\n"])
def test_a_wavelet_under_other_words(saved, text):
    assert next(read_wavelets(saved(text))).samples.tolist() == [1, 2]


@pytest.mark.parametrize(("names", "cause"), [("value,amplitude", "two columns"), ("Zeit,Wert", "no column named")])
def test_names_that_will_not_do_are_no_title_over_decimal_commas(saved, names, cause):
    with pytest.raises(DataError, match=f"line 1: {cause}"):
        next(read_wavelets(saved(f"{names}\n0,1\n1,2\n")))


def test_a_logs_other_curves_raise_no_alarm(saved):
    layers = read_log(saved("DEPT GR DTCO(us/m) RHOB NPHI\n0 70 500 2.0 0.3\n100 80 250 2.5 0.2\n"), 0.002)
    assert layers.velocity[[0, -1]] == pytest.approx([2000, 4000])


@pytest.mark.parametrize(
    "text",
    [
        POINTS + "2\n#s g err/ms t/ms\n1 2 1 10\n1 3 1 20\n",
        POINTS + "2 # data\n# picked in May\n# t [ms] g s\n10 2 1\n# late\n20 3 1 # weak\n0\n",
        POINTS + "2\n# Shot Geophone Time(s) valid\n1 2 0.01 1\n1 3 0.02 1\n1\n0 0\n",
        POINTS + "2\n1 2 0.01\n1 3 0.02\n",
        "3\n#z/m x/cm\n7 0\n8 500\n6 900\n2\n#s g t\n1 2 0.01\n1 3 0.02\n",
    ],
)
def test_the_names_in_a_sgt_file_are_honoured(saved, text):
    errors = {"error": [0.001, 0.001]} if "err" in text else {}
    expected = {"sx": [0, 0], "gx": [5, 9], "time": [0.01, 0.02]} | errors
    assert lists(read_picks(saved(text, "a.sgt")).columns) == expected


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("1\n#s g t\n1 2 0.01\n1 3 0.02\n", "line 9: is past the 1 measurements"),
        ("3\n#s g t\n1 2 0.01\n1 3 0.02\n", "ends after 2 of its 3"),
        ("1\n#s g err zeit\n1 2 0.001 0.01\n", "line 7: the columns s g err zeit must include s g t"),
        ("2\n#s g t\n1 2 0.01\n1 3", "line 9: has 2 columns"),
        ("1\n#s g t/ticks\n1 2 10\n", "line 7: 't/ticks' has no known unit"),
    ],
)
def test_a_sgt_file_in_doubt(saved, rest, message):
    with pytest.raises(DataError, match=message):
        read_picks(saved(POINTS + rest, "a.sgt"))


def test_our_own_tables_raise_no_doubt_of_thousands(saved):
    gx = np.array([1.125, 100.0])
    assert read_picks(saved(picks_text({"gx": gx, "time": gx * np.nan}, ""))).columns["gx"].tolist() == [1.125, 100]
    text = sgt_text(np.zeros((2, 3)), np.column_stack([gx, 0 * gx, 0 * gx]), {"t": gx / 1000})
    assert read_picks(saved(text, "a.sgt")).columns["gx"].tolist() == [1.125, 100]


def test_picks_without_names_may_have_bounds_but_other_columns_are_named(saved):
    assert read_picks(saved("1 2 0.006 0.005 0.007\n")).columns["time"].tolist() == [0.006]
    with pytest.warns(DataWarning, match="taken as fldr, tracf, time"):
        read_picks(saved("1 2 0 5 0.006\n"))


@pytest.mark.parametrize("names", ["", "fldr tracf time\n"])
@pytest.mark.parametrize("title", ["First break (line A)", "# time (since the shot)", "Pick (final) results\nby hand"])
def test_a_title_that_mentions_a_column_is_no_header(saved, title, names):
    assert lists(read_picks(saved(f"{title}\n{names}1 2 0.5\n")).columns) == {"fldr": [1], "tracf": [2], "time": [0.5]}


def test_a_pick_that_is_not_valid_is_no_pick(saved):
    times = read_picks(saved("fldr,tracf,time,valid\n1,1,0.01,0\n1,2,0.02,1\n")).columns["time"]
    assert np.array_equal(times, [np.nan, 0.02], equal_nan=True)


def test_picks_are_found_by_all_their_keys(saved):
    table = PickTable(read_picks(saved("fldr,gx,time\n2,10,0.03\n1,10,0.02\n1,-5,0.01\n1,10,0.02\n")), 0.001, 1.0)
    words = {"fldr": np.array([1, 1, 2, 2, 3, 1.0]), "gx": np.array([10.2, -5.4, 10, -5, 10, 12])}
    assert table.rows(words).tolist() == [1, 2, 0, -1, -1, -1]
    with pytest.raises(DataError, match="line 4: has the same fldr as line 2"):
        PickTable(read_picks(saved("fldr,time\n2,0.03\n1,0.02\n2,\n1,0.01\n")), 0.001, 1.0)


@pytest.mark.parametrize(
    ("read", "lines"),
    [
        (lambda path: list(read_wavelets(path)), 100_000),
        (lambda path: layers_from(LayerLists(layers=path)), 100_000),
        (lambda path: read_log(path, 0.002), 1_000_000),
        (lambda path: Positions(path, "table"), 5_000_000),
        (read_picks, 5_000_000),
    ],
)
def test_the_stated_limits(saved, read, lines):
    with pytest.raises(DataError, match=f"over {lines:,} lines"):
        read(saved("1\n" * (lines + 1)))
