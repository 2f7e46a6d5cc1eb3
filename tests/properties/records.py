"""Waves from formulas, so that no expected value comes from su_py, and the measures to compare them by."""

import numpy as np
from hypothesis import strategies as st

seeds = st.integers(0, 10_000)
# From volts to counts, with either polarity.
gains = st.sampled_from([-1.0, 3.7e-12, 0.013, -41.0, 5.9e11])
# From a laboratory's records to a crustal survey's.
stretches = st.sampled_from([0.01, 0.3, 2.5, 40.0])


def clock(ns, dt, start=0.0):
    """The time of each sample, with a row for each start."""
    return np.reshape(start, (-1, 1)) + dt * np.arange(ns)


def column(values):
    return np.reshape(values, (-1, 1))


def ricker(t, f):
    """A zero-phase pulse of height 1 at time zero."""
    squared = (np.pi * f * t) ** 2
    return (1 - 2 * squared) * np.exp(-squared)


def blow(t, f):
    """A causal pulse that sets in at time zero."""
    cycles = f * np.maximum(t, 0)
    return np.sin(2 * np.pi * cycles) * np.exp(-1.5 * cycles) * (1 - np.exp(-20 * cycles))


def gaussian(seed, *shape):
    return np.random.default_rng(seed).standard_normal(shape)


def shuffled(seed, count):
    return np.random.default_rng(seed).permutation(count)


def ragged(count, step, least=0.0):
    """Start times that differ from each trace to the next by a few steps."""
    return least + step * (np.arange(count) * 3 % 7)


def rms(values):
    return float(np.sqrt(np.mean(np.square(values, dtype=np.float64))))


def misfit(found, expected):
    """The rms difference, as a share of what was expected."""
    assert np.shape(found) == np.shape(expected)
    return rms(np.subtract(found, expected, dtype=np.float64)) / rms(expected)


def band_level(samples, dt, low, high):
    """The rms of the spectrum between two frequencies."""
    freqs = np.fft.rfftfreq(samples.shape[-1], dt)
    spectra = np.fft.rfft(samples * np.hanning(samples.shape[-1]))
    return rms(np.abs(spectra[..., (freqs >= low) & (freqs <= high)]))


def parameters(**options):
    """Keyword arguments as a command line has them."""
    texts = {name: ",".join(map(str, np.atleast_1d(value))) for name, value in options.items()}
    words = {"True": "1", "False": "0"}
    return " ".join(f"{name.replace('keep_mutes', 'keepmute')}={words.get(text, text)}" for name, text in texts.items())


def centimetres(**metres):
    """Header words for positions, under both scalars."""
    return {"scalco": -100, "scalel": -100} | {key: np.rint(np.multiply(value, 100)) for key, value in metres.items()}


def csv_columns(text):
    names, *rows = (line.split(",") for line in text.splitlines() if not line.startswith("#"))
    return dict(zip(names, np.array(rows, dtype=float).T, strict=True))
