"""Deconvolution by a known wavelet, by the spectrum, by prediction in time, and by prediction across traces."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from su_py import (
    Traces,
    deconvolve,
    deconvolve_separable,
    fx_deconvolve,
    predictive_deconvolve,
    shape_wavelet,
    spectral_deconvolve,
    write_su,
)
from tests.properties.records import (
    band_level,
    clock,
    column,
    gains,
    gaussian,
    misfit,
    parameters,
    ragged,
    ricker,
    rms,
    seeds,
    shuffled,
    stretches,
)
from tests.support import run

NS, DT = 500, 0.004
METHODS = ["lsq", "wiener", "fourier", "division", "exact", "sparse"]
MINIMUM = np.convolve([1, 0.6], [1, -0.5, 0.3])
MIXED = np.convolve([0.5, 1], [1, -0.5, 0.3])
SPIKE = np.eye(1, NS, 200)[0]


def reflectivity(seed, count=3, ns=160):
    return gaussian(seed, count, ns) * (gaussian(seed + 1, count, ns) > 1.3) * (np.abs(np.arange(ns) / ns - 0.5) < 0.4)


def convolved(series, wavelet, origin=0):
    return np.array([np.convolve(row, wavelet)[origin : origin + len(row)] for row in np.atleast_2d(series)])


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=4)
@given(seed=seeds, gain=gains, size=st.sampled_from([-3.0, 0.02, 500.0]), origin=st.integers(0, 3))
def test_reflectors_come_back_at_their_times_and_sizes_whatever_the_units(method, seed, gain, size, origin):
    wavelet, truth = size * (MINIMUM if method == "division" else MIXED), gain * reflectivity(seed)
    found = deconvolve(convolved(truth, wavelet, origin), wavelet, origin=origin, method=method, keep_mutes=False)
    assert misfit(found, truth) < (1e-6 if method in ("exact", "division") else 0.05)


@pytest.mark.parametrize("method", ["lsq", "wiener", "fourier"])
@settings(max_examples=4)
@given(pnoise=st.floats(0.01, 1), size=st.floats(0.1, 10))
def test_damping_gives_wieners_response(method, pnoise, size):
    wavelet = size * MIXED
    power = np.abs(np.fft.rfft(wavelet, NS)) ** 2
    expected = np.fft.irfft(np.fft.rfft(SPIKE) * power / (power + pnoise * (wavelet @ wavelet)))
    assert misfit(deconvolve(convolved(SPIKE, wavelet)[0], wavelet, method=method, pnoise=pnoise), expected) < 0.01


@settings(max_examples=8)
@given(origin=st.floats(-6, 10), zeros=st.integers(0, 3))
def test_the_wavelets_time_zero_may_lie_between_its_samples_or_outside_them(origin, zeros):
    t = clock(NS, DT)
    record = sum(tap * ricker(t - 1 - (lag - origin) * DT, 20) for lag, tap in enumerate(MIXED))
    found = deconvolve(record, np.pad(MIXED, (zeros, 0)), origin=origin + zeros, method="exact")
    assert misfit(found, ricker(t - 1, 20)) < 1e-3


def test_a_separable_kernel_is_undone_about_its_centre():
    truth = np.pad(gaussian(0, 8, 30), 4)
    blurred = convolved(convolved(truth, MIXED, 2).T, [1, 3, 0.5], 1).T
    assert misfit(deconvolve_separable(blurred, np.outer([1, 3, 0.5], MIXED), origin=(1, 2)), truth) < 1e-6
    across = parameters(method="exact", w=MIXED, wstart=-2 * DT, wx=[1, 3, 0.5], xstart=-1)
    assert misfit(run(f"sudecon {across}", Traces.from_samples(blurred, DT, 0.2)).samples, truth) < 1e-4


def test_sudecon_takes_time_zero_from_each_wavelets_header(tmp_path):
    truth, origins, wavelets = reflectivity(5), np.array([0, 3, 1]), np.array([MINIMUM, MIXED, -2 * MIXED])
    write_su(tmp_path / "w.su", Traces.from_samples(wavelets, DT, -DT * origins))
    record = np.vstack([convolved(*each) for each in zip(truth, wavelets, origins, strict=True)])
    start = ragged(3, 0.1, 0.3)
    result = run("sudecon wavelet=w.su method=exact", Traces.from_samples(record, DT, start), tmp_path).traces
    assert misfit(result.samples, truth) < 1e-4
    assert result.start_times == pytest.approx(start)


def test_sudecon_designs_the_wiener_filter_that_was_asked_for():
    length, delay, pnoise = 7, 4, 0.05
    matrix = np.array([np.convolve(row, MIXED) for row in np.eye(length)])
    inverse = np.linalg.solve(matrix @ matrix.T + pnoise * (MIXED @ MIXED) * np.eye(length), matrix[:, delay])
    record = convolved(reflectivity(6), MIXED)
    options = parameters(
        method="wiener", w=[0, *MIXED], wstart=-DT, nf=length, delay=(delay + 1) * DT, pnoise=pnoise, keep_mutes=False
    )
    result = run(f"sudecon {options}", Traces.from_samples(record, DT)).samples
    assert misfit(result, convolved(record, inverse, delay)) < 1e-3


def test_sudecon_stops_the_sparse_iteration_when_asked():
    record = Traces.from_samples(convolved(reflectivity(6), MIXED), DT)
    few = run(f"sudecon method=sparse niter=4 {parameters(w=MIXED)}", record).samples
    assert misfit(few, deconvolve(record.samples, MIXED, method="sparse", niter=4)) < 1e-4
    assert misfit(few, deconvolve(record.samples, MIXED, method="sparse")) > 1e-3


# Each takes the samples, and the factor by which time is stretched.
BLIND = {
    "zero phase": lambda x, k=1: spectral_deconvolve(x, DT * k, f=(8 / k, 70 / k), smooth=6 / k),
    "minimum phase": lambda x, k=1: spectral_deconvolve(x, DT * k, f=(8 / k, 70 / k), phase="minimum", tmin=0.3 * k),
    "spiking": lambda x, k=1: predictive_deconvolve(x, DT * k, design=(0.2 * k, 1.6 * k)),
    "gapped": lambda x, k=1: predictive_deconvolve(x, DT * k, minlag=0.024 * k, maxlag=0.2 * k),
    "f-x": lambda x, k=1: fx_deconvolve(x, DT * k, fmin=6.1 / k, twlen=0.8 * k, taper=0.2 * k),
}


@pytest.mark.parametrize("name", BLIND)
@settings(max_examples=4)
@given(seed=seeds, gain=gains, stretch=stretches)
def test_the_result_follows_a_record_that_is_scaled_stretched_or_reordered(name, seed, gain, stretch):
    # Across traces only a mirror keeps the neighbours, and 21 traces put the filters at mirrored places.
    method, record = BLIND[name], convolved(gaussian(seed, 21, NS), MINIMUM) + 5 * ricker(clock(NS, DT) - 1, 25)
    order = np.arange(21)[::-1] if name == "f-x" else shuffled(seed, 21)
    plain = method(record)
    assert misfit(method(gain * record), gain * plain) < 1e-3
    assert misfit(method(record, stretch), plain) < 0.01
    assert misfit(method(record[order]), plain[order]) < (0.3 if name == "f-x" else 1e-4)


@pytest.mark.parametrize("phase", ["zero", "minimum"])
def test_spectral_deconvolution_turns_a_wavelet_of_its_phase_into_a_spike(phase):
    wavelet, origin = (MINIMUM, 0) if phase == "minimum" else (np.array([0.3, 1, 0.3]), 1)
    found = spectral_deconvolve(convolved(SPIKE, wavelet, origin)[0], DT, f=(0, 125), phase=phase, smooth=2)
    assert misfit(found, np.linalg.norm(wavelet) * SPIKE) < 0.03


def test_spectral_deconvolution_flattens_its_band_and_removes_the_rest():
    found = spectral_deconvolve(convolved(SPIKE, MINIMUM), DT, f=(15, 20, 70, 80))
    levels = np.array([band_level(found, DT, *band) for band in ((0, 12), (22, 40), (50, 68), (85, 125))])
    assert levels / levels[1] == pytest.approx([0, 1, 1, 0], abs=0.03)


def test_spectral_deconvolution_smooths_by_a_bell_and_adds_noise_by_the_mean_power():
    echo, lag, smooth, pnoise = 0.6, 0.04, 12.0, 0.3
    record = SPIKE + echo * np.roll(SPIKE, round(lag / DT))
    ripple = np.exp(-((np.pi * smooth * lag) ** 2) / np.log(16)) * np.cos(2 * np.pi * np.fft.rfftfreq(NS, DT) * lag)
    expected = np.fft.irfft(np.fft.rfft(record) / np.sqrt((1 + echo**2) * (1 + pnoise) + 2 * echo * ripple))
    options = {"f": (0, 125), "smooth": smooth, "pnoise": pnoise}
    for found in (
        spectral_deconvolve(record, DT, **options),
        run(f"suspecdecon {parameters(**options)}", Traces.from_samples(record, DT)).samples[0],
    ):
        assert misfit(found, expected * rms(record) / rms(expected)) < 0.005


def test_the_design_window_is_in_time_from_the_shot():
    start = ragged(5, 0.06, 0.5)
    spikes = {at: 1.0 * np.isclose(clock(NS, DT, start), at) for at in (1.0, 1.5, 2.0)}
    record = convolved(spikes[1.5], MINIMUM) + convolved(spikes[1.0] + spikes[2.0], [1, -0.9])
    inside = np.abs(clock(NS, DT, start) - 1.5) < 0.2
    options = {"f": (0, 125), "phase": "minimum", "smooth": 2, "tmin": 1.3, "tmax": 1.7, "keep_mutes": False}
    for found in (
        spectral_deconvolve(record, DT, start=start, **options),
        run(f"suspecdecon {parameters(**options)}", Traces.from_samples(record, DT, start)).samples,
    ):
        assert misfit(found[inside] / found[inside].max(), spikes[1.5][inside]) < 0.03


@settings(max_examples=10)
@given(period=st.integers(8, 20), bottom=st.floats(-0.6, 0.6), delay=st.integers(-150, 0))
def test_a_gapped_filter_removes_a_water_layers_ringing_and_keeps_the_wavelet(period, bottom, delay):
    ringing = np.zeros(NS)
    ringing[::period] = (-bottom) ** np.arange(len(ringing[::period]))
    primary = convolved(np.roll(SPIKE, delay), MIXED)
    found = predictive_deconvolve(convolved(primary, ringing), DT, minlag=period * DT, maxlag=(period + 4) * DT)
    assert misfit(found, primary) < 0.02


@settings(max_examples=10)
@given(echo=st.floats(-0.9, 0.9), pnoise=st.floats(0, 0.5), share=st.floats(0, 1))
def test_a_filter_of_one_lag_is_the_ratio_of_the_mixed_autocorrelations(echo, pnoise, share):
    record = np.vstack([SPIKE, convolved(SPIKE, [1, echo])])
    record[:, 300:302] = 5
    found = predictive_deconvolve(record, DT, maxlag=DT, pnoise=pnoise, design=(0.6, 1.0), mix=(1, share))
    assert misfit(found[1:], convolved(record[1], [1, -echo / ((1 + echo**2 + share) * (1 + pnoise))])) < 1e-4


def test_shaping_replaces_one_wavelet_by_another_in_place():
    truth = reflectivity(7)
    found = shape_wavelet(convolved(truth, 3 * MINIMUM), 3 * MINIMUM, MIXED, length=40)
    assert misfit(found, convolved(truth, MIXED)) < 0.01


def crossing_events(dip, start=0.0):
    t, x = clock(NS, DT, start), column(np.arange(40) - 20)
    return ricker(t - 1 - dip * x, 25) - 0.7 * ricker(t - 1.1 + 0.003 * x, 25)


@settings(max_examples=6)
@given(dip=st.floats(0, 0.012), seed=seeds, twlen=st.sampled_from([None, 0.8]))
def test_prediction_across_traces_keeps_straight_events_of_any_dip_and_not_noise(dip, seed, twlen):
    events, noise = crossing_events(dip), gaussian(seed, 40, NS)
    options = {"fmin": 0, "fmax": 90, "ntrw": 20, "twlen": twlen}
    assert misfit(fx_deconvolve(events, DT, **options), events) < 0.05
    assert rms(fx_deconvolve(noise, DT, **options)) < 0.4


def test_prediction_across_traces_removes_what_lies_outside_its_band():
    events = crossing_events(0.002)
    found = fx_deconvolve(events, DT, fmin=20, fmax=40)
    kept = [band_level(found, DT, *band) / band_level(events, DT, *band) for band in ((5, 17), (23, 37), (43, 70))]
    assert kept == pytest.approx([0, 1, 0], abs=0.05)


def test_sufxdecon_lines_up_traces_that_start_at_different_times():
    start = ragged(40, 0.013, 0.2)[shuffled(0, 40)]
    events = crossing_events(0.004, start)
    assert misfit(run("supy sufxdecon fmin=0 fmax=90", Traces.from_samples(events, DT, start)).samples, events) < 0.05


def test_every_option_of_sufxdecon_reaches_the_method():
    record = Traces.from_samples(gaussian(8, 30, NS), DT)
    options = {"fmin": 15, "fmax": 50, "twlen": 0.6, "taper": 0.25, "ntrw": 14, "ntrf": 2}
    result = run(f"supy sufxdecon {parameters(**options)}", record).samples
    assert misfit(result, fx_deconvolve(record.samples, DT, **options)) < 1e-4
