import pickle
import shlex

import numpy as np
import obspy
import pytest

from su_py.traces.geometry import scaled
from tests.formats.builders import seg2
from tests.support import fails, noise, run

VALUES = noise(3, 200).samples


def test_a_spread_arrives_with_geometry_time_and_true_amplitude():
    traces = run("suimport", seg2(VALUES, DELAY="-0.010", DESCALING_FACTOR=0.25)).traces
    headers = traces.headers
    assert np.array_equal(traces.samples, VALUES / 4)
    assert (traces.dt, headers["delrt"][0], headers["offset"].tolist()) == (0.00025, -10, [3, 4, 5])
    assert (scaled(headers, "sx")[0], scaled(headers, "gx").tolist()) == (-2, [1.25, 2.25, 3.25])
    assert np.array_equal(run("suimport", seg2(VALUES, DESCALING_FACTOR=0)).samples, VALUES)


def test_a_positive_delay_may_be_a_pre_trigger():
    data = seg2(VALUES, DELAY=0.2)
    assert "delay=-0.2" in run("suimport", data, quiet=False).stderr
    assert run("suimport delay=-0.2", data).traces.start_times.tolist() == [-0.2] * 3


@pytest.mark.parametrize(("units", "metres"), [("FEET", 0.3048), ("CENTIMETERS", 0.01), (None, 1)])
def test_locations_of_three_numbers_in_any_unit(units, metres):
    data = seg2(VALUES, {"UNITS": units}, SOURCE_LOCATION="0 100", RECEIVER_LOCATION="300 500 -25")
    headers = run("suimport", data).traces.headers
    assert [scaled(headers, key)[0] for key in ("sy", "gx", "gelev")] == pytest.approx(
        np.array([100, 300, -25]) * metres
    )
    assert headers["offset"][0] == round(500 * metres)


def test_a_missing_location_is_never_a_silent_zero():
    result = run("suimport", seg2(VALUES, SOURCE_LOCATION=None), quiet=False)
    assert "SOURCE_LOCATION" in result.stderr and "sugeometry" in result.stderr


def test_a_fine_interval():
    assert run("suimport", seg2(VALUES, SAMPLE_INTERVAL="0.000020833")).traces.dt == 0.000020833


@pytest.mark.parametrize(("date", "day"), [("03/25/2018", 84), ("2018-03-07", 66), ("07/OKT/2018", 280), ("??", 0)])
def test_dates_are_never_fatal(date, day):
    headers = run("suimport", seg2(VALUES, {"ACQUISITION_DATE": date, "ACQUISITION_TIME": "3:12:45.25"})).traces.headers
    assert (headers["day"][0], headers["sec"][0]) == (day, 45)


def test_zero_revision_and_terminators():
    data = bytearray(seg2(VALUES))
    data[2:4], data[8:14] = bytes(2), bytes(6)
    assert np.array_equal(run("suimport", bytes(data)).samples, VALUES)


def test_a_cut_last_trace():
    fails("suimport", 1, "cut", "trace 3", stdin=seg2(VALUES)[:-40])


def test_files_come_in_the_order_given_whatever_their_names(tmp_path):
    names = ["10.dat", "2.dat", "shot [1].dat", "*.dat"]
    for place, name in enumerate(names):
        (tmp_path / name).write_bytes(seg2(VALUES + place))
    traces = run(f"suimport {shlex.join(names)}", cwd=tmp_path).traces
    assert np.array_equal(traces.samples, np.concatenate([VALUES + place for place in range(4)]))
    assert traces.headers["fldr"].tolist() == np.repeat([1, 2, 3, 4], 3).tolist()
    assert traces.headers["tracl"].tolist() == list(range(1, 13))


def test_long_miniseed_with_a_gap_is_split_on_request(tmp_path):
    began = obspy.UTCDateTime("2020-02-29T23:59:00.123")
    parts = [(0, np.arange(80000, dtype=np.int32)), (900.5, np.arange(30000, dtype=np.int32))]
    stream = obspy.Stream([obspy.Trace(data, {"delta": 0.01, "starttime": began + after}) for after, data in parts])
    stream.write(tmp_path / "a", "MSEED")
    fails("suimport a", 1, "80000", "split=1", cwd=tmp_path)
    traces = run("suimport a split=1 ns=40000", cwd=tmp_path).traces
    clocks = [
        obspy.UTCDateTime(year=int(h["year"]), julday=int(h["day"]), hour=int(h["hour"]), minute=int(h["minute"]))
        + float(h["sec"] + start)
        for h, start in zip(traces.headers, traces.start_times, strict=True)
    ]
    assert [clock - began for clock in clocks] == pytest.approx([0, 400, 900.5], abs=1e-6)
    assert traces.samples[:, 0].tolist() == [0, 40000, 0]
    fails("suimport split=1", 1, "cut", stdin=(tmp_path / "a").read_bytes()[:-100])


@pytest.mark.parametrize("name", ["GSE2", "SACXY", "SLIST", "TSPAIR", "AH", "SH_ASC"])
def test_other_formats_are_told_by_content(tmp_path, name):
    values = np.arange(-50, 50, dtype=np.int32) ** 2
    obspy.Trace(values, {"delta": 0.01, "station": "A"}).write(str(tmp_path / "a.AH"), name)
    assert np.array_equal(run("suimport a.AH", cwd=tmp_path).samples, [values])


def test_a_pickle_is_not_loaded():
    fails("suimport", 1, "format", stdin=pickle.dumps(obspy.Stream([obspy.Trace(np.ones(400))]), 2))
