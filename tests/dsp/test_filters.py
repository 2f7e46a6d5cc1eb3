import numpy as np
import pytest

from su_py import bandpass
from su_py.dsp import filters
from tests.support import noise, run

DT = 0.002


def gain_at(frequency, **options):
    """Measured on a long sine, away from its ends."""
    sine = np.sin(2 * np.pi * frequency * DT * np.arange(20000) + 0.3)
    middle = slice(8000, 12000)
    filtered = bandpass(sine, DT, **options)[middle]
    gain = filtered @ sine[middle] / (sine[middle] @ sine[middle])
    assert np.allclose(filtered, gain * sine[middle], atol=0.01), "the phase has changed"
    return gain


def test_the_corners_of_the_thesis_bank():
    assert np.allclose(
        filters.bank_corners(10, 175, 5),
        [
            [6.25, 10, 40, 43.75],
            [40, 43.75, 73.75, 77.5],
            [73.75, 77.5, 107.5, 111.25],
            [107.5, 111.25, 141.25, 145],
            [141.25, 145, 175, 178.75],
        ],
    )


@pytest.mark.parametrize("shape", ["gauss", "trapezoid", "smooth"])
@pytest.mark.parametrize("low", [0, 10])
def test_a_bank_sums_to_one_across_its_band_and_to_nothing_outside(shape, low):
    freqs = np.linspace(0, 250, 1001)
    total = filters.bank_responses(freqs, filters.bank_corners(low, 175, 5), shape).sum(axis=0)
    assert np.allclose(total[(freqs >= 1.1 * low) & (freqs <= 173)], 1, atol=1e-6)
    assert np.allclose(total[(freqs < 0.5 * low) | (freqs > 181)], 0, atol=1e-6)


@pytest.mark.parametrize("shape", filters.SHAPES)
@pytest.mark.parametrize(
    ("kind", "f", "passed", "stopped"),
    [
        ("low", [40], [3, 30], [70]),
        ("high", [40], [60, 230], [15]),
        ("band", [30, 60], [45], [10, 100]),
        ("stop", [30, 60], [10, 100], [45]),
        ("notch", [50], [44, 56, 100], [50]),
    ],
)
def test_each_kind_passes_and_stops(shape, kind, f, passed, stopped):
    gains = [gain_at(frequency, f=f, type=kind, shape=shape) for frequency in passed + stopped]
    assert np.allclose(gains, [1] * len(passed) + [0] * len(stopped), atol=0.03)


def test_a_trapezoid_flank_is_straight():
    assert gain_at(12.5, f=[10, 20, 60, 80], shape="trapezoid") == pytest.approx(0.25, abs=0.002)


def test_harmonics():
    assert np.allclose([gain_at(f, f=[60], type="notch", harmonics=2) for f in (60, 120, 180)], [0, 0, 1], atol=0.01)
    assert gain_at(240, f=[60], type="notch", harmonics=0) == pytest.approx(0, abs=0.01)


def test_nothing_wraps_round():
    spike = np.zeros(512)
    spike[-1] = 1
    filtered = bandpass(spike, DT, f=[10, 60])
    assert np.abs(filtered[:20]).max() < 1e-3 * filtered.max()


def test_the_program_is_the_function_and_keeps_mutes():
    traces = noise()
    traces.samples[0, :100] = traces.samples[1] = traces.samples[2, 200:260] = 0
    result = run("subandpass type=stop f=20,30 shape=gauss", traces).samples
    assert np.array_equal(result, bandpass(traces.samples, 0.004, f=[20, 30], type="stop", shape="gauss"))
    assert np.array_equal(result == 0, traces.samples == 0)
    assert run("subandpass f=20,30 keepmute=0", traces).samples[0, :100].all()


def test_a_notch_removes_steady_hum_to_the_ends_of_a_short_record():
    times = 0.001 * np.arange(470)
    signal = np.sin(2 * np.pi * 25 * times) * np.hanning(470)
    hum = 300 * np.sin(2 * np.pi * 60 * times + 1) + 50 * np.cos(2 * np.pi * 180 * times)
    assert np.abs(bandpass(signal + hum, 0.001, f=[60], type="notch", harmonics=3) - signal).max() < 0.01
