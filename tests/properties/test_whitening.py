"""Whitening, the zero-phase filters and the gains."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from su_py import Traces, bandpass, level, whiten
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

NS, DT = 1000, 0.002
T = clock(NS, DT)
# Each takes the samples, and the factor by which time is stretched.
METHODS = {
    "band": lambda x, k=1: bandpass(x, DT * k, f=(12 / k, 60 / k)),
    "notch": lambda x, k=1: bandpass(x, DT * k, f=[50 / k], type="notch", width=2 / k, harmonics=2),
    "whiten": lambda x, k=1: whiten(x, DT * k, f=(10 / k, 80 / k), window=0.4 * k, nfilt=6),
    "whiten by agc": lambda x, k=1: whiten(x, DT * k, f=(10 / k, 80 / k), window=0.4 * k, nfilt=6, gain="agc"),
    "whiten to rms": lambda x, k=1: whiten(x, DT * k, f=(10 / k, 80 / k), window=0.4 * k, nfilt=6, level="rms"),
    "whiten to input": lambda x, k=1: whiten(x, DT * k, f=(10 / k, 80 / k), window=0.4 * k, nfilt=6, level="input"),
    "envelope": lambda x, k=1: level(x, DT * k, window=0.3 * k),
    "agc": lambda x, k=1: level(x, DT * k, gain="agc"),
}
KEEP_SIZE = {"band", "notch", "whiten to rms", "whiten to input"}


def red(seed, count=4):
    """Noise whose spectrum falls by 20 dB from 10 to 70 Hz."""
    spectra = np.fft.rfft(gaussian(seed, count, NS)) * 10 ** (-np.fft.rfftfreq(NS, DT) / 60)
    return np.fft.irfft(spectra)


@pytest.mark.parametrize("name", METHODS)
@settings(max_examples=4)
@given(seed=seeds, gain=gains, stretch=stretches)
def test_the_result_follows_a_record_that_is_scaled_stretched_reordered_or_reversed(name, seed, gain, stretch):
    method, record, order = METHODS[name], red(seed), shuffled(seed, 4)
    plain = method(record)
    assert misfit(method(gain * record), plain * (gain if name in KEEP_SIZE else np.sign(gain))) < 1e-3
    assert misfit(method(record, stretch), plain) < 0.01
    assert misfit(method(record[order]), plain[order]) < 1e-4
    # Only a zero-phase filter with centred windows cannot tell which way time runs.
    assert misfit(method(record[:, ::-1]), plain[:, ::-1]) < 0.01


@pytest.mark.parametrize("shape", ["trapezoid", "smooth", "gauss"])
@pytest.mark.parametrize(
    "kind, f, passed",
    [
        ("band", (20, 40, 80, 120), {10: 0, 30: 0.5, 60: 1, 100: 0.5, 140: 0}),
        ("stop", (20, 40, 80, 120), {10: 1, 30: 0.5, 60: 0, 100: 0.5, 140: 1}),
        ("low", (60,), {50: 1, 70: 0.5, 90: 0}),
        ("high", (60,), {30: 0, 50: 0.5, 70: 1}),
        ("notch", (50,), {45: 1, 49: 0.5, 50: 0, 51: 0.5, 100: 1}),
    ],
)
def test_a_tone_passes_whole_on_the_plateau_and_by_half_in_the_middle_of_a_flank(kind, f, passed, shape):
    tones = np.cos(2 * np.pi * column(list(passed)) * clock(4 * NS, DT) + 1)
    error = bandpass(tones, DT, f=f, type=kind, shape=shape) - column(list(passed.values())) * tones
    assert np.abs(error[:, NS:-NS]).max() < 0.02


@settings(max_examples=10)
@given(delay=st.floats(-0.5, 0.5))
def test_a_filter_delays_its_answer_with_the_pulse_even_by_part_of_a_sample(delay):
    pulse = ricker(T - 1 - delay, 30)
    assert misfit(bandpass(pulse, DT, f=[120], type="low"), pulse) < 1e-3


@pytest.mark.parametrize("gain, height", [("envelope", 1), ("agc", np.pi / 2)])
def test_a_fading_tone_is_levelled_to_the_height_that_its_measure_implies(gain, height):
    tone = np.cos(2 * np.pi * 31 * T)
    levelled = level(tone * np.exp(-1.5 * T), DT, gain=gain, window=0.2)
    assert misfit(levelled[:, 100:-100], height * tone[:, 100:-100]) < 0.03


@settings(max_examples=10)
@given(after=st.integers(30, 170))
def test_a_loud_sample_dims_its_neighbours_for_half_a_window(after):
    record = np.ones(NS)
    record[500] = 202
    levelled = level(record, DT, gain="agc", window=200 * DT)
    assert levelled[[500 - after, 500 + after]] == pytest.approx(0.5 if after <= 100 else 1, rel=0.01)


@pytest.mark.parametrize("shape", ["gauss", "trapezoid", "smooth"])
@pytest.mark.parametrize("gain", ["envelope", "agc"])
def test_whitening_leaves_a_flat_band_of_rms_one_at_all_times(gain, shape):
    white = whiten(red(1, 24) * np.exp(-1.5 * T), DT, f=(10, 80), gain=gain, shape=shape)
    assert [rms(white[:, 100:400]), rms(white[:, 600:900])] == pytest.approx([1, 1], rel=0.12)
    low, high, outside = (band_level(white, DT, *band) for band in ((15, 35), (55, 75), (110, 250)))
    assert high == pytest.approx(low, rel=0.2)
    assert outside < 0.02 * low


def test_whitening_can_keep_each_traces_rms_or_its_decay():
    record = red(2, 12) * np.exp(-1.5 * T) * column(np.geomspace(1, 3, 12))
    kept = whiten(record, DT, f=(10, 80), level="rms")
    assert list(map(rms, kept)) == pytest.approx(list(map(rms, record)), rel=1e-4)
    kept = whiten(record, DT, f=(10, 80), level="input")
    for part in (slice(100, 400), slice(600, 900)):
        assert rms(kept[:, part]) == pytest.approx(rms(record[:, part]), rel=0.15)


def pulses_and_their_gain(start, alpha, beta):
    """Pulses that lie well inside 10 to 80 Hz, and what t^alpha exp(-beta t) makes of them."""
    t = clock(NS, DT, start)
    pulses = sum(np.exp(-(((t - at) / 0.06) ** 2)) * np.cos(2 * np.pi * 40 * t) for at in (0.9, 1.4))
    return pulses, pulses * np.maximum(t, 0) ** alpha * np.exp(-beta * t)


@settings(max_examples=10)
@given(least=st.floats(-0.2, 0.3), alpha=st.floats(0.5, 3), beta=st.floats(-1, 1))
def test_the_time_gain_counts_from_the_shot_and_not_from_the_first_sample(least, alpha, beta):
    start = ragged(5, 0.04, least)
    pulses, gained = pulses_and_their_gain(start, alpha, beta)
    options = {"gain": "time", "alpha": alpha, "beta": beta, "start": start}
    assert misfit(level(pulses, DT, **options), gained) < 1e-4
    assert misfit(whiten(pulses, DT, f=(10, 80), **options), gained) < 1e-3


@pytest.mark.parametrize("program", ["sulevel", "sutvsw f=10,80"])
def test_the_programs_take_each_traces_start_from_its_header(program):
    start = ragged(7, 0.0605, -0.1)
    pulses, gained = pulses_and_their_gain(start, 1.5, 0.7)
    result = run(f"{program} gain=time alpha=1.5 beta=0.7", Traces.from_samples(pulses, DT, start)).traces
    assert misfit(result.samples, gained) < 1e-3
    assert result.start_times == pytest.approx(start)


@pytest.mark.parametrize(
    "program, function, options",
    [
        ("sutvsw", whiten, {"f": (12, 70), "nfilt": 4, "shape": "trapezoid", "flank": 0.3, "keep_mutes": False}),
        ("sutvsw", whiten, {"gain": "agc", "window": 0.15, "level": "input"}),
        ("sulevel", level, {"gain": "agc", "window": 0.11}),
        ("subandpass", bandpass, {"f": (20, 40), "type": "stop", "shape": "gauss", "width": 3, "keep_mutes": False}),
        ("subandpass", bandpass, {"f": [16], "type": "notch", "width": 4, "harmonics": 3}),
    ],
)
def test_every_option_of_a_program_reaches_the_method(program, function, options):
    record = Traces.from_samples(red(3) * (T > 0.2), DT)
    result = run(f"{program} {parameters(**options)}", record).samples
    assert misfit(result, function(record.samples, DT, **options)) < 1e-4
    assert result[:, :90].any() == ("keep_mutes" in options)


@pytest.mark.parametrize(
    "option", [{"nfilt": 3}, {"shape": "smooth"}, {"flank": 0.4}, {"gain": "agc"}, {"window": 0.1}], ids=str
)
def test_every_option_of_the_whitening_has_an_effect(option):
    usual = {"f": (10, 80), "nfilt": 6, "window": 0.4}
    assert misfit(whiten(red(4), DT, **usual | option), whiten(red(4), DT, **usual)) > 0.01
