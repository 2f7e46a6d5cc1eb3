"""Public files, checked against segyio and ObsPy."""

import numpy as np
import obspy
import pytest
import segyio

from su_py.traces.geometry import scaled
from tests.formats.reading import attempt
from tests.support import fails, run, shared

pytestmark = pytest.mark.filterwarnings("ignore")


def imported(name, options="", quiet=True):
    return run(f"suimport {shared(name)} {options}", quiet=quiet).traces


@pytest.mark.parametrize(
    "name",
    [
        *(f"formats/Format{code}.sgy" for code in ("1lsb", "1msb", "2msb", "3lsb", "5msb", "8msb")),
        *(f"formats/{name}.sgy" for name in ("multi-text", "delay-scalar", "junk-scalco")),
        "field/alaska-31-81.sgy",
    ],
)
def test_segy_agrees_with_segyio(name):
    traces = imported(name, quiet="Format" not in name and "multi" not in name)
    with segyio.open(shared(name), ignore_geometry=True, endian="little" if "lsb" in name else "big") as file:
        assert np.array_equal(traces.samples, file.trace.raw[:])
        assert np.array_equal(traces.headers["cdp"], file.attributes(21)[:])
        assert traces.start_times[0] * 1e3 == file.samples[0]


@pytest.mark.parametrize(
    "name",
    [
        *("formats/small.su", "formats/small-lsb.su", "field/safod-vsp.su", "field/land-shot.su"),
        *("field/marine-shot.su", "field/marine-cmps.su"),
    ],
)
def test_su_agrees_with_segyio(name):
    order = "little" if "lsb" in name or "safod" in name else "big"
    with segyio.su.open(shared(name), ignore_geometry=True, endian=order) as file:
        assert np.array_equal(imported(name).samples, file.trace.raw[:])


@pytest.mark.parametrize(
    "name",
    [
        *("formats/smartseis_20180307.seg2", "formats/dmt_vipa_20130107.seg2", "field/hammer-shot.dat"),
        *(f"field/refraction-a/200{shot}.dat" for shot in range(1, 6)),
        *(f"field/refraction-b/Rec_000{shot}.seg2" for shot in ("01", "17", "34")),
    ],
)
def test_seg2_agrees_with_obspy(name):
    traces = imported(name, "delay=-0.2" * ("Rec" in name), quiet="dmt" not in name)
    stream = obspy.read(shared(name), "SEG2")
    expected = [trace.data * (float(trace.stats.seg2.get("DESCALING_FACTOR", 1)) or 1) for trace in stream]
    assert np.allclose(traces.samples, expected, rtol=2e-7, atol=0)
    assert traces.dt == pytest.approx(stream[0].stats.delta)


def test_nodes_agree_with_obspy():
    name = "formats/three_chans_six_traces.fcnt"
    assert np.array_equal(imported(name).samples, [trace.data for trace in obspy.read(shared(name), "RG16")])


def test_files_that_other_readers_refuse():
    assert imported("formats/geores_File010690.dat", quiet=False).samples.shape == (96, 2000)
    name = "formats/stanzas-unknown-count.sgy"
    assert imported(name, quiet=False).samples.shape == (6, 4)
    name = "formats/ieee-labelled-ibm.sgy"
    assert np.array_equal(imported(name, "sample=ieee").samples[0], np.fromfile(shared(name), "<f4", offset=3840))


@pytest.mark.parametrize(
    ("name", "trids"),
    [("dmt_vipa_20130107.seg2", [14, 13, 12]), ("geores_File010690.dat", [14, 13, 1])],
)
def test_components_are_marked_as_the_recorder_states_them(name, trids):
    assert attempt(shared(f"formats/{name}").read_bytes()).headers["trid"][:3].tolist() == trids


def test_segd_is_refused_by_name():
    fails(f"suimport {shared('formats/3stomp_test.segd')}", 1, "SEG-D")


def test_a_survey_gets_its_positions_and_time_zero_from_its_own_tables():
    folder = shared("field/refraction-b")
    chain = "suimport Rec_*.seg2 delay=-0.2 | sugeometry shots=shots.geo receivers=receivers.geo"
    assert "shotkey=" in run(chain, cwd=folder, quiet=False).stderr
    traces = run(f"{chain} shotkey=ep", cwd=folder).traces
    assert np.allclose(scaled(traces.headers, "sx")[::60], np.loadtxt(folder / "shots.geo")[[0, 15, 30], 1])
    assert np.allclose(scaled(traces.headers, "gx")[120:], np.loadtxt(folder / "receivers.geo")[:60, 1])
    assert traces.start_times.tolist() == [-0.2] * 180
