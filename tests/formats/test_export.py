import numpy as np
import obspy
import pytest
import segyio

from su_py import Traces, from_obspy, to_obspy
from su_py.traces.header import HEADER, KEYS
from tests.formats.builders import segy
from tests.support import fails, noise, run


@pytest.mark.parametrize(("code", "sample"), [(1, "ibm"), (5, "ieee")])
def test_segy_to_su_to_segy_keeps_samples_and_words(code, sample):
    random = np.random.default_rng(code)

    def header(row):
        words = {byte: ("H", int(random.integers(65536))) for byte in range(1, 201, 2)}
        return {**words, 115: ("H", 300), 117: ("H", 4000)}

    data = segy(noise(9, 300).samples, code, header=header)
    assert (
        run(f"suimport map=3d | suimport endian=little | suexport map=3d sample={sample}", data).stdout[3600:]
        == data[3600:]
    )


@pytest.mark.parametrize(("ntr", "ns", "dt"), [(3, 500, 0.00012), (2, 60000, 0.002), (33000, 4, 0.004)])
def test_other_readers_read_what_we_write(tmp_path, ntr, ns, dt):
    traces, path = noise(ntr, ns, dt, offset=-40), tmp_path / "a.sgy"
    run("suexport out=a.sgy", traces, tmp_path)
    with segyio.open(path, ignore_geometry=True) as file:
        assert np.array_equal(file.trace.raw[:], traces.samples)
        assert (segyio.tools.dt(file), file.header[ntr - 1][1], file.header[0][37]) == (round(dt * 1e6), ntr, -40)
    if ntr == 3:
        stream = obspy.read(path, "SEGY")
        assert stream[0].stats.delta == pytest.approx(dt)
        assert np.array_equal([trace.data for trace in stream], traces.samples)


def test_ibm_is_written_to_the_nearest(tmp_path):
    traces = noise()
    run("suexport out=a.sgy sample=ibm", traces, tmp_path)
    with segyio.open(tmp_path / "a.sgy", ignore_geometry=True) as file:
        assert np.allclose(file.trace.raw[:], traces.samples, rtol=2.0**-21, atol=0)
    traces.samples[1, 1] = np.nan
    fails("suexport sample=ibm", 1, "trace 2", "IBM", stdin=traces)


def test_a_fine_time_axis_survives_segy():
    back = run("suexport | suimport", Traces.from_samples(np.ones((2, 9)), 0.000020833, -0.0125)).traces
    assert (back.dt, back.start_times[0]) == (0.000020833, -0.0125)


def test_a_supplied_text_header_stays_text(tmp_path):
    (tmp_path / "h.txt").write_text("C 1 $HOME `id` {0} 50% caf\u00e9\r\nC 2 two\r\n", "utf-16")
    page = run("suexport text=h.txt", noise(), tmp_path).stdout[:3200].decode("cp037")
    assert (page[:80].rstrip(), page[80:].rstrip()) == ("C 1 $HOME `id` {0} 50% caf\u00e9", "C 2 two")


def dated():
    return noise(2, 300, 0.002, tracf=[7, 8], offset=150, delrt=0, year=2018, day=66, hour=3, minute=4, sec=5)


@pytest.mark.filterwarnings("ignore:Sample spacing")
@pytest.mark.parametrize(("name", "pattern"), [("a.mseed", "a.mseed"), ("a.sac", "a-000?.sac")])
def test_miniseed_and_sac(tmp_path, name, pattern):
    traces = dated()
    traces.set(delrt=-20)
    run(f"suexport out={name} network=TU channel=DPZ", traces, tmp_path)
    stream = obspy.read(str(tmp_path / pattern))
    assert [trace.id for trace in stream] == ["TU.7..DPZ", "TU.8..DPZ"]
    assert stream[0].stats.starttime == obspy.UTCDateTime("2018-03-07T03:04:04.98")
    assert np.array_equal([trace.data for trace in stream], traces.samples)
    back = run(f"suimport {pattern}", cwd=tmp_path).traces
    assert np.array_equal(back.samples, traces.samples)
    assert back.headers["sec"][0] + back.start_times[0] == pytest.approx(4.98)


def test_numpy(tmp_path):
    traces = dated()
    run("tee a.su | suexport out=a.npy && suexport out=a.npz <a.su", traces, tmp_path)
    assert np.array_equal(np.load(tmp_path / "a.npy"), traces.samples)
    with np.load(tmp_path / "a.npz") as saved:
        assert np.array_equal(saved["samples"], traces.samples)
        assert (saved["dt"], saved["version"], saved["headers"]["tracf"].tolist()) == (0.002, 1, [7, 8])
    fails("suexport out=a.xyz", 2, "format=", stdin=traces, cwd=tmp_path)


def test_a_stream_makes_the_round_trip():
    traces = dated()
    traces.set(delrt=-20, scalco=-100, gx=1234, unscale=0.25)
    stream = to_obspy(traces)
    assert (stream[1].stats.delta, stream[1].stats.distance) == (0.002, 150)
    back = from_obspy(stream)
    assert back.headers.dtype == HEADER and all(np.array_equal(back.headers[key], traces.headers[key]) for key in KEYS)
    assert from_obspy(stream.trim(stream[0].stats.starttime + 0.1)).start_times[0] == pytest.approx(0.08)
