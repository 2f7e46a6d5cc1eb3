"""miniSEED, SAC and the other formats that ObsPy decodes."""

import errno
import io
import os
import struct
import sys
from pathlib import Path

import numpy as np
import obspy
import pytest
from obspy.core.util.misc import buffered_load_entry_point
from obspy.io.sac import SACTrace

from su_py import DataError, from_obspy, read_su, to_obspy
from su_py.formats.exports import write_sac
from su_py.formats.importer import Overrides, open_any
from su_py.formats.marks import rg16_trid
from su_py.traces.signatures import signature
from su_py.traces.source import Source
from tests.formats.builders import segy
from tests.formats.reading import attempt, quietly
from tests.support import noise, su_bytes

COUNTS = np.random.default_rng(0).integers(-9000, 9000, 3000, np.int32)
SHOT = {"nzyear": 2020, "nzjday": 60, "nzhour": 3, "nzmin": 4, "nzsec": 5, "nzmsec": 678}


def mseed(values=COUNTS, reclen=512, **stats):
    file = io.BytesIO()
    obspy.Trace(values, {"delta": 0.01, **stats}).write(file, "MSEED", reclen=reclen)
    return file.getvalue()


def sac(values=COUNTS, order="little", **words):
    file = io.BytesIO()
    SACTrace(data=values.astype("f4"), **{"delta": 0.01, **words}).write(file, byteorder=order)
    return file.getvalue()


@pytest.mark.parametrize("words", [{"b": -0.0125}, {"b": 0.3}, {"b": -1.5}, {"b": 0, "o": 0}, {"b": 0, "dist": 0.1}])
def test_sac_times_count_from_a_shot_between_whole_seconds(words):
    (block,) = quietly(sac(**SHOT, **words)).blocks
    assert block.start_times[0] == words["b"]
    assert to_obspy(block)[0].stats.starttime == obspy.UTCDateTime("2020-02-29T03:04:05.678") + words["b"]


def test_a_continuous_sac_recording_keeps_its_clock():
    (block,) = quietly(sac(**SHOT, b=0)).blocks
    assert (block.headers["sec"][0], block.start_times[0]) == (5, 0.678)
    assert "delay=-0.5" in attempt(sac(**SHOT, b=1, o=1.5)).warnings[0]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("stored", "dt"), [(62.5e-6, 62.5e-6), (4e-10, 4e-10), (0.040000003, 0.04), (1 / 3, 1 / 3)])
def test_the_sac_interval_is_kept(stored, dt):
    assert quietly(sac(delta=stored)).blocks[0].dt == pytest.approx(dt, rel=4e-8, abs=0)
    if dt > 1e-6:
        assert from_obspy(obspy.read(io.BytesIO(sac(delta=stored)))).dt == pytest.approx(dt, rel=4e-8)


def test_sac_version_7_has_a_footer():
    data = bytearray(sac() + struct.pack("<22d", 0.01, *[-12345] * 21))
    data[304] = 7
    assert np.array_equal(quietly(bytes(data)).samples, [COUNTS])


def test_many_sac_files_appear_all_or_none(tmp_path, monkeypatch):
    (tmp_path / "a-0001.sac").write_text("old")
    room = iter(range(3))

    def fill_up(_):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fill_up)
    with pytest.raises(OSError, match=r"a-0004\.sac"):
        write_sac(str(tmp_path / "a.sac"), [noise(6, 50)], 0.004, "XX", "")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a-0001.sac", "old")]


def test_miniseed_keeps_the_order_of_the_file():
    stations = "BABCAB"
    outcome = quietly(b"".join(mseed(COUNTS + at, station=station) for at, station in enumerate(stations)))
    assert (outcome.samples[:, 0] - COUNTS[0]).tolist() == [0, 1, 2, 3, 4, 5]
    assert outcome.headers["tracf"].tolist() == [1, 2, 1, 3, 2, 1]


@pytest.mark.parametrize("lost", [1, 512, 1024, 4000])
def test_a_cut_last_record_is_noticed_among_shorter_ones(lost):
    data = mseed(channel="HHN") + mseed(reclen=4096, channel="HHZ")
    assert len(quietly(data).samples) == len(quietly(data + bytes(1000)).samples) == 2
    assert "cut" in attempt(data[:-lost]).error


def test_a_log_channel_is_left_out_with_a_word():
    log = mseed(np.frombuffer(b"GPS locked\n", "S1").copy(), channel="LOG", delta=0)
    outcome = attempt(log + mseed())
    assert np.array_equal(outcome.samples, [COUNTS]) and "LOG" in outcome.warnings[0]
    assert "no waveform" in attempt(log).error


def test_components_and_auxiliaries_are_told_from_channel_codes():
    trids = {"DPZ": 12, "HHE": 13, "HHN": 14, "GP1": 14, "GP2": 13, "BHT": 16, "BHR": 17, "EDH": 11, "Z": 12}
    trids |= {"VMZ": 9, "LCQ": 9, "VEP": 9, "": 1, "001": 1, "GEO": 1}
    assert quietly(b"".join(mseed(channel=code) for code in trids)).headers["trid"].tolist() == list(trids.values())
    assert quietly(b"".join(mseed(channel=f"CH{n}") for n in (1, 2, 3))).headers["trid"].tolist() == [1, 1, 1]
    assert [rg16_trid({"sensor_type": code}) for code in range(5)] == [1, 11, 12, 14, 13]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["SAC", "WAV", "AH", "GCF", "MSEED"])
def test_a_signature_outranks_bytes_that_look_like_segy(tmp_path, name):
    path = tmp_path / "a.AH"
    stats = {"delta": 0.01, "station": "ABCD", "channel": "HHZ", "starttime": obspy.UTCDateTime(2020, 1, 1)}
    options = {"MSEED": {"encoding": "INT32"}, "WAV": {"framerate": 100}}.get(name, {})
    obspy.Trace(COUNTS, stats).write(str(path), name, **options)
    data = bytearray(path.read_bytes())
    data[3224:3226] = b"\0\5"  # SEG-Y's code for IEEE floats
    assert signature(Source(io.BytesIO(data))) == name
    if name != "GCF":  # whose checksum no longer holds
        assert np.array_equal(quietly(bytes(data)).samples, quietly(bytes(data), format=name.lower()).samples)
    with pytest.raises(DataError, match="is " + name.replace("MSEED", "miniSEED")):
        read_su(io.BytesIO(data))


def test_a_signature_outranks_a_size_that_fits_su():
    data = sac(np.ones((240 + 4 * 0x40C6 - 632) // 4))  # an unset SAC word lies where SU has ns
    assert quietly(data).samples.shape == (1, 16484)
    with pytest.raises(DataError, match="is SAC"):
        read_su(io.BytesIO(data))


@pytest.mark.parametrize("order", ["big", "little"])
def test_no_trace_number_passes_for_a_signature(order):
    for number in (6, 21, 80, 1100, 0x3A55, 0x553A, 0x1000C, 0x30001, 0x10101, 0x8058):
        traces = noise(3, 196, tracl=number, tracr=number, fldr=number, tracf=257)
        assert np.array_equal(quietly(su_bytes(traces, order)).samples, traces.samples), number


def test_a_large_stream_is_not_read_ahead_to_be_recognised():
    for data in segy(np.ones((2000, 200))), su_bytes(noise(2000, 200)):
        file = io.BytesIO(data)
        next(open_any(Source(file), "file", Overrides(), print).blocks)
        assert file.tell() < 700_000 < len(data) / 2


def test_a_date_out_of_all_range_is_not_fatal():
    outcome = attempt(sac(**SHOT, b=1e18))
    assert np.array_equal(outcome.samples, [COUNTS]) and "date" in outcome.warnings[0]


@pytest.mark.parametrize("name", ["SEISAN", "WIN", "DMX", "REFTEK130", "ALSEP_PSE", "Y", "KINEMETRICS_EVT", "RG16"])
def test_signatures_agree_with_the_samples_that_obspy_ships(name):
    is_format = buffered_load_entry_point("obspy", f"obspy.plugin.waveform.{name}", "isFormat")
    folder = Path(sys.modules[is_format.__module__].__file__).parent / "tests" / "data"
    paths = [path for path in sorted(folder.glob("*")) if path.is_file() and is_format(str(path))]
    if not paths:
        pytest.skip("this ObsPy comes without its samples")
    assert {signature(Source(io.BytesIO(path.read_bytes()))) for path in paths} == {name}
