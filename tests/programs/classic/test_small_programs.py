"""The namesakes of a few lines, against arithmetic."""

import numpy as np
import pytest

from su_py import Traces
from tests.support import fails, noise, run, su_bytes, through_supy

X = np.array([4.0, -1, 0, 2, 8, 4, -2, -16])


def samples(line, traces, cwd=None):
    return run(through_supy(line), traces, cwd).samples


@pytest.mark.parametrize(
    ("op", "expected"),
    [
        ("slog2", [2, 0, 0, 1, 3, 2, -1, -4]),
        ("inv", [0.25, -1, 0, 0.5, 0.125, 0.25, -0.5, -0.0625]),
        ("diff", [-500, -200, 150, 400, 100, -500, -1000, -1400]),
        ("saf", [0, -1, -1, -1, 8, 8, 8, 0]),
        ("mean nw=3", [0, 0, 1 / 3, 10 / 3, 14 / 3, 10 / 3, -14 / 3, 0]),
        ("var nw=3", [0, 0, *(np.var(X[at : at + 3]) for at in range(1, 6)), 0]),
    ],
)
def test_suop(op, expected):
    assert samples(f"suop op={op}", Traces.from_samples(X, 0.01))[0] == pytest.approx(expected, rel=1e-5)


def test_suhtmath_and_its_division_by_zero():
    traces = Traces.from_samples([X, X], 0.01, offset=[10, 30])
    assert samples("suhtmath key=offset op=div scale=0.1 const=1", traces).tolist() == [list(X / 2), list(X / 4)]
    fails("supy suhtmath key=offset op=div const=-30", 1, "trace 2", "zero", stdin=traces)


def test_the_spectra_of_a_delayed_spike():
    spike = Traces.from_samples(3 * np.eye(70)[5], 0.004)
    spectrum = run("supy suspecfx", spike).traces
    assert spectrum.samples[0] == pytest.approx([1.5] + [3] * 35) and spectrum.dt == pytest.approx(1 / 0.28)
    ramp = 2 * np.pi * 5 * np.arange(36) / 70
    assert samples("sufft | suamp mode=suphase trend=0", spike)[0] == pytest.approx(ramp, abs=1e-4)
    assert samples("sufft sign=-1 | suamp mode=imag", spike)[0] == pytest.approx(-3 * np.sin(ramp), abs=1e-5)
    assert np.abs(samples("sufft | suamp mode=ouphase smooth=1", spike)).max() < 0.1
    fails("supy suamp", 1, "sufft", stdin=spike)


def test_a_plane_wave_lies_at_its_frequency_and_wavenumber():
    t, x = 0.004 * np.arange(80), 10.0 * np.arange(16)[:, np.newaxis]
    found = run("supy suspecfk dx=10", Traces.from_samples(np.cos(2 * np.pi * (25 * t - 0.0125 * x)), 0.004)).traces
    k, f = np.unravel_index(found.samples.argmax(), found.samples.shape)
    header = found.headers[0]
    assert (f * header["d1"], header["f2"] + k * header["d2"]) == pytest.approx((25, 0.0125))
    assert found.samples.max() == pytest.approx(80 * 16 / 2)


@pytest.mark.parametrize(("there", "back"), [(1, -1), (0, 0), (2, 2), (3, 3)])
def test_a_flip_is_undone(there, back):
    record = noise(ntr=70, ns=130)
    assert not np.array_equal(samples(f"suflip flip={there}", record), record.samples)
    assert np.array_equal(samples(f"suflip flip={there} | suflip flip={back}", record), record.samples)


def test_suvlength_evens_traces_out():
    found = samples("suvlength", su_bytes(noise(2, 10)) + su_bytes(noise(1, 6)) + su_bytes(noise(1, 20)))
    assert found.shape == (4, 10) and not found[2, 6:].any() and np.array_equal(found[3], noise(1, 20).samples[0, :10])


def test_sunormalize_warns_where_its_rms_misleads():
    assert samples("sunormalize", noise()).std(axis=1) == pytest.approx(1, abs=0.01)
    assert "pbal" in run("supy sunormalize", noise().with_samples(1e-4 * noise().samples), quiet=False).stderr


def test_statics_from_elevations_and_from_files(tmp_path):
    spikes = Traces.from_samples([np.eye(100)[50]] * 4, 0.002, selev=100, gelev=[100, 104, 108, 96], sdel=90)
    found = run("supy sustatic v1=1000", spikes).traces
    assert found.samples.argmax(axis=1).tolist() == [60, 62, 64, 58] and abs(found.headers["tstat"][1] + 24) <= 1
    np.float32([2, 4]).tofile(tmp_path / "s")
    np.float32([0, 10, 20]).tofile(tmp_path / "r")
    files = "sou_file=s rec_file=r"
    assert samples(f"sustatic hdrs=2 no=2 {files}", spikes, tmp_path).argmax(axis=1).tolist() == [49, 44, 43, 38]
    fails(f"supy sustatic hdrs=2 no=4 {files}", 1, "trace 4", "rec_file", stdin=spikes, cwd=tmp_path)
    fails("supy sustatic", 1, "v1=", stdin=spikes)


def test_semblance_peaks_at_the_velocity_whatever_gathers_are_beside_it():
    t, offsets = 0.004 * np.arange(400), 100 * np.arange(1, 13)
    waves = [np.sinc(60 * (t - np.hypot(0.8, offsets / v)[:, np.newaxis])) for v in (2000, 2600, 2300)]
    line = Traces.from_samples(np.vstack(waves), 0.004, offset=np.tile(offsets, 3), cdp=np.repeat([1, 2, 3], 12))
    found = run("supy suvelan", line).traces
    at_event = found.samples.reshape(3, 50, -1)[:, :, 40]
    assert (1500 + 50 * at_event.argmax(axis=1)).tolist() == [2000, 2600, 2300] and 0.95 < at_event.max() <= 1.0001
    assert np.array_equal(samples("suvelan", line[12:24]), found.samples[50:100]) and found.dt == 0.02


def test_sums_and_differences(tmp_path):
    (tmp_path / "a.su").write_bytes(su_bytes(noise()))
    assert np.array_equal(samples("susum a.su a.su | sudiff - a.su", b"", tmp_path), noise().samples)


def test_text_to_floats_and_back(tmp_path):
    typed = "\ufeff1.5\t-2\r\n\r\n3e2 4".encode()
    assert run("supy a2b outpar=n", typed, tmp_path).stdout == np.float32([1.5, -2, 300, 4]).tobytes()
    assert (tmp_path / "n").read_text() == "n2=2\n"
    many = " ".join(map(str, range(300_000))).encode()
    assert np.array_equal(np.frombuffer(run("supy a2b n1=3", many).stdout, np.float32), np.arange(300_000))
    assert run("supy a2b | supy b2a outpar=/dev/null", b"1 2").text == "1.0000000000e+00 2.0000000000e+00 \n"
    fails("supy a2b", 1, "line 2", "point", stdin=b"1 2\n3,5 4\n")
    fails("supy a2b", 1, "3 numbers", stdin=b"1 2 3")


def test_supaste_needs_a_header_for_each_trace(tmp_path):
    bare = run("supy sustrip head=headers outpar=/dev/null", noise(cdp=7), tmp_path).stdout
    assert su_bytes(run("supy supaste ns=500", bare, tmp_path).traces) == su_bytes(noise(cdp=7))
    fails("supy supaste ns=250", 1, "only 6 headers", stdin=bare, cwd=tmp_path)


@pytest.mark.parametrize(("words", "code"), [("", 1), ("conv=0", 5), ("format=5 endian=0", 5)])
def test_segy_through_the_side_files_is_read_by_another_library(words, code, tmp_path):
    import obspy

    record = noise(cdp=np.arange(6), d2=12.5)
    run(f"supy segyhdrs lino=31 | supy segywrite tape=a.sgy {words}", record, tmp_path)
    theirs = obspy.read(tmp_path / "a.sgy", "SEGY")
    binary = theirs.stats.binary_file_header
    assert (binary.line_number, binary.data_sample_format_code) == (31, code)
    assert np.array([trace.data for trace in theirs]) == pytest.approx(record.samples, rel=1e-6)
    back = run("supy segyread tape=a.sgy hfile=h bfile=b trmin=2 trmax=4 remap=sx byte=21l endian=0", cwd=tmp_path)
    assert back.traces.headers["sx"].tolist() == [1, 2, 3] and back.traces.headers["d2"][0] == 12.5
    assert (tmp_path / "h").read_bytes() == (tmp_path / "header").read_bytes()
    assert not run("supy segyclean", back.stdout).traces.headers["d2"].any()
    run("supy segyread tape=a.sgy | supy segywrite tape=b.sgy", cwd=tmp_path)
    assert (tmp_path / "a.sgy").read_bytes() == (tmp_path / "b.sgy").read_bytes()


def test_an_edited_text_header_and_stale_side_files(tmp_path):
    run("supy segyhdrs ns=9 dt=1000; echo 'C 1 LINE 7' >header", cwd=tmp_path)
    assert "ns=9" in run("supy segywrite tape=a.sgy", noise(), tmp_path, quiet=False).stderr
    assert (tmp_path / "a.sgy").read_bytes()[:80].decode("cp037").rstrip() == "C 1 LINE 7"
    assert run("suimport a.sgy", cwd=tmp_path).traces.ns == 500
