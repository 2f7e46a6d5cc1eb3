"""The wavelet and the absorption from the data alone, and the deconvolution that follows."""

import re

import numpy as np
import pytest

from su_py import DataWarning, Traces, estimate_q, estimate_wavelet, inverse_q, read_su, write_su
from su_py.dsp.running import running_sum
from su_py.models.section import seismogram
from tests.properties.records import csv_columns, gaussian, misfit
from tests.support import fails, run, shared, signal_to_error

DT, NS = 0.002, 1000


def spikes(seed, count=32):
    return gaussian(seed, count, NS) * (np.random.default_rng(seed + 1).random((count, NS)) < 0.08)


def source(rotation=None, f=30):
    """A difference of two decays, which has all its zeros inside the circle; or its spectrum with a constant phase."""
    t = DT * np.arange(128)
    pulse = np.exp(-np.pi * f * t) * (t + DT) * (1 - np.pi * f * (t + DT) / 2.1)
    if rotation is None:
        return pulse, 0
    return np.roll(np.fft.irfft(np.abs(np.fft.rfft(pulse, 512)) * np.exp(1j * np.radians(rotation))), 64)[:129], 64


def section(seed, rotation=None, q=None, noise=0.03):
    clean = seismogram(spikes(seed), *source(rotation), q, True)
    return Traces.from_samples(clean + noise * clean.std() * gaussian(seed + 2, *clean.shape), DT)


def likeness(result, reflectivity):
    """Their correlation from 0.2 to 1.8 s, in one band and under one gain."""
    band = np.interp(np.fft.rfftfreq(2 * NS, DT), [5, 10, 60, 72], [0, 1, 1, 0])
    both = np.fft.irfft(np.fft.rfft([result, reflectivity], 2 * NS) * band)[..., :NS]
    both /= np.sqrt(running_sum(np.mean(both**2, axis=1, keepdims=True), 50, 50))
    return abs(np.corrcoef(both[..., 100:900].reshape(2, -1))[0, 1])


@pytest.mark.parametrize("rotation", [-70, 0, 35])
def test_a_constant_phase_is_found_within_its_error(rotation):
    found = estimate_wavelet(section(1, rotation).samples, DT)
    assert found.phase == "constant" and abs(found.rotation - rotation) < min(3 * found.rotation_error + 0.5, 5)


def test_minimum_phase_is_recognised_and_the_wavelet_goes_to_sudecon(tmp_path):
    said = run("suwavest verbose=1 plot=sheet.svg >wavelet.su", section(2), tmp_path, quiet=False).stderr
    assert "phase=minimum" in said and "Kurtosis" in (tmp_path / "sheet.svg").read_text()
    result = run(f"sudecon wavelet=wavelet.su {re.search('pnoise=[^ ]+$', said.strip())[0]}", section(2), tmp_path)
    assert likeness(result.samples, spikes(2)) > 0.95


@pytest.mark.parametrize(
    "method",
    ["", *(f"method={name}" for name in ("lsq", "wiener", "fourier", "division", "exact")), "method=sparse niter=100"],
)
def test_every_method_works_with_no_wavelet(method):
    assert likeness(run(f"sudecon {method}", section(3, 50)).samples, spikes(3)) > 0.97


def test_the_damping_follows_the_noise():
    quiet, loud = (estimate_wavelet(section(3, 50, noise=noise).samples, DT).pnoise for noise in (0.03, 0.5))
    assert quiet < 0.04 and loud == pytest.approx(0.25, rel=0.4)


def test_gaussian_reflectivity_holds_no_phase():
    with pytest.warns(DataWarning, match="hold no phase"):
        found = estimate_wavelet(seismogram(gaussian(4, 32, NS), *source(60)), DT)
    assert found.phase == "zero" and found.rotation_error > 45


def test_a_well_gives_the_sign_the_shift_and_the_trace(tmp_path):
    write_su(tmp_path / "well.su", Traces.from_samples(np.roll(spikes(5)[7], -11), DT))
    result = run("suwavest reflectivity=well.su verbose=1 plot=tie.png", section(5, 150), tmp_path, quiet=False)
    correlation, shift, phase = map(
        float, re.search(r"of (\S+), a shift of (\S+) ms.* of (\S+) ±", result.stderr).groups()
    )
    assert correlation > 0.98 and shift == pytest.approx(22, abs=1) and phase == pytest.approx(150, abs=10)
    first = round(result.traces.start_times[0] / DT) - 11 + 64
    assert (
        "trace 8 " in result.stderr
        and misfit(result.samples[0], np.pad(source(150)[0], 200)[200 + first :][: result.traces.ns]) < 0.1
    )
    assert "tie is poor" in run("suwavest reflectivity=well.su", section(6, 150), tmp_path, quiet=False).stderr


def test_a_sonic_log_ties_to_its_own_synthetic(tmp_path):
    table = np.c_[5.0 * np.arange(400), 2500 * np.exp(0.1 * gaussian(0, 400))]
    np.savetxt(tmp_path / "log.txt", table, header="depth velocity", comments="")
    found = run("susyntrace log=log.txt multiples=0 ntr=1 f=35 | suwavest log=log.txt", cwd=tmp_path).traces
    assert found.samples.max() == pytest.approx(1, abs=0.03) and found.samples.argmax() == round(
        -found.start_times[0] / DT
    )


@pytest.mark.parametrize(("q", "rotation", "least"), [(30, None, 0.7), (80, 45, 0.9), (200, None, 0.95)])
def test_absorption_is_measured_and_undone(q, rotation, least):
    """At Q = 30, 60 Hz has lost 55 dB by 1 s and is under the noise."""
    record = section(7, rotation, q)
    found = estimate_q(record.samples, DT)
    assert found.q[0] == pytest.approx(q, rel=0.1) and abs(found.q[0] - q) < 4 * found.error[0]
    assert likeness(run("suinvq | sudecon", record).samples, spikes(7)) > least


def test_the_inverse_of_a_given_q_by_its_parts_and_on_a_late_record():
    plain, whole, lossy = (seismogram(spikes(8, 4), *source(0), *q) for q in ((), (150, True), (150, False)))
    assert misfit(inverse_q(whole, DT, q=150, gain=80)[:, 50:900], plain[:, 50:900]) < 0.05
    assert misfit(inverse_q(whole, DT, q=150, mode="phase")[:, 50:900], lossy[:, 50:900]) < 0.05
    assert misfit(inverse_q(lossy, DT, q=150, mode="amplitude", gain=80)[:, 50:900], plain[:, 50:900]) < 0.05
    late = run("suinvq q=150", Traces.from_samples(whole[:, 301:], DT, 0.602)).samples
    assert misfit(late[:, 100:], inverse_q(whole, DT, q=150)[:, 401:]) < 0.01


def test_the_gain_is_limited_the_reference_keeps_its_time_and_mutes_stay():
    t = DT * np.arange(2000)
    tones = np.sin(2 * np.pi * np.outer([20, 40, 60, 90], t))
    assert np.abs(inverse_q(tones, DT, q=40, gain=20)[:, 100:1800]).max(axis=1) == pytest.approx(10, rel=0.05)
    assert misfit(inverse_q(tones, DT, q=40, mode="phase", fref=40)[1, 200:1700], tones[1, 200:1700]) < 0.01
    assert not inverse_q(tones * (t > 1), DT, q=40)[:, t <= 1].any()


def test_intervals_go_through_the_table(tmp_path):
    record = section(9, 0, 60)
    table = csv_columns(run("suqest intervals=2 plot=q.png | tee q.csv", record, tmp_path).text)
    assert table["q"] == pytest.approx(60, rel=0.2)
    given = run(f"suinvq q={table['q'][0]},{table['q'][1]} tq={table['tmin'][1]}", record)
    assert run("suinvq table=q.csv", record, tmp_path).stdout == given.stdout
    (tmp_path / "later.csv").write_text("# su_py absorption, version 2\ntmin,q\n0,50\n")
    fails("suinvq table=later.csv", 1, "version 2", stdin=record, cwd=tmp_path)


@pytest.mark.parametrize(("q", "model"), [(40, "dz=25"), (150, "preset=eleven type=ricker snr=45")])
def test_q_in_a_well(q, model):
    table = csv_columns(run(f"susynvsp {model} q={q} | suqest").text)
    assert table["q"] == pytest.approx(q, rel=0.15) and table["zmax"] > 1200


def test_what_has_no_absorption_or_has_lost_the_evidence_says_so():
    result = run("suinvq", section(10, 20), quiet=False)
    assert "no absorption" in result.stderr and signal_to_error(section(10, 20).samples, result.samples) > 100
    assert "whitening" in run("sutvsw f=8,80 | suqest", section(10, 20, 60), quiet=False).stderr
    assert "AGC" in run("supy sugain agc=1 wagc=0.1 | suqest", section(10, 20, 60), quiet=False).stderr


@pytest.mark.parametrize(("program", "remedy"), [("sudecon", "suwavest"), ("suinvq", "suqest")])
def test_an_estimate_is_refused_in_a_split_run_and_does_not_depend_on_the_blocks(program, remedy):
    record = section(11, 40, 80)
    fails(program, 2, "split run", remedy, stdin=record, SU_PY_SPLIT_KEY="fldr")
    assert run(program, record, quiet=False).stdout == run(program, record, quiet=False, SU_PY_BLOCK=5).stdout


@pytest.mark.parametrize(
    ("name", "least", "said"),
    [
        ("rotated", 0.97, "constant, (5[5-9]|6[0-5])"),
        ("minimum", 0.95, "=minimum"),
        ("q50", 0.88, r"q=(4[5-9]|5[0-4])"),
    ],
)
def test_the_independent_synthetics(name, least, said):
    result = run("suinvq verbose=1 | sudecon verbose=1", shared(f"rough/blind-{name}.su"), quiet=False)
    assert likeness(result.samples, read_su(shared("rough/blind.reflectivity.su")).samples) > least
    assert re.search(said, result.stderr)


def test_the_halves_of_a_field_line_agree():
    line = run(f"suimport {shared('field/alaska-31-81.sgy')}", quiet=False).traces
    one, other = (estimate_q(half, line.dt) for half in np.split(line.samples, 2))
    assert abs(one.q - other.q) < 2 * np.hypot(one.error, other.error)


def test_a_delayed_record_has_the_same_q_between_later_times():
    samples = section(9, 0, 60).samples
    early, late = (estimate_q(samples, DT, start=start, intervals=2) for start in (0, 0.5))
    assert late.q == pytest.approx(early.q) and late.times[1:] == pytest.approx(early.times[1:] + 0.5)


def test_q_in_a_well_whose_record_starts_late():
    t, f = np.linspace(0.6, 1.2, 20)[:, None], np.fft.rfftfreq(600, DT)
    levels = np.fft.irfft(f**2 * np.exp(-((f / 40) ** 2) - np.pi * f * t / 60 - 2j * np.pi * f * (t - 0.4)))
    assert estimate_q(levels, DT, start=0.4, times=t[:, 0]).q == pytest.approx(60, rel=0.1)
