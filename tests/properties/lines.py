"""Refraction lines and fibre records from formulas, with the faults of field work."""

import numpy as np

from su_py import Traces
from su_py.traces import concatenate
from tests.properties.records import blow, centimetres, clock, column, ricker


def flat_times(offsets, velocities, thicknesses):
    """The first arrival over flat layers, by the intercept times of the textbooks."""
    v, far = np.asarray(velocities, float), np.abs(offsets)
    intercepts = [2 * np.sum(thicknesses[:n] * np.sqrt(v[:n] ** -2 - v[n] ** -2)) for n in range(len(v))]
    return np.min([intercept + far / speed for intercept, speed in zip(intercepts, v, strict=True)], axis=0)


def coloured(random, count, ns, period):
    """Noise of unit rms, most of it in and under the arrival's band. `period` is in samples."""
    spectra = np.fft.rfft(random.standard_normal((count, ns))) / np.hypot(1, (np.fft.rfftfreq(ns) * period / 2) ** 2)
    noise = np.fft.irfft(spectra, ns)
    return noise / noise.std()


def line(seed=0, shots=7, channels=36, noise=0.02, triggers=None, moves=None, rolls=False, sources=None):
    """Traces, and their true first breaks. `noise` is against the farthest first arrival.

    `triggers` and `moves` give, by shot from 0, the seconds that a shot came late, and the spacings that it lay
    further along than its headers say.
    """
    random = np.random.default_rng(seed)
    dx, f, v1 = random.choice([1, 2, 3, 5]), random.uniform(40, 110), random.uniform(300, 700)
    velocities = v1 * np.cumprod([1, *random.uniform(1.8, 2.8, 2)])
    thicknesses = dx * np.array([random.uniform(1, 2), random.uniform(2, 4)])
    stations = dx * np.arange(channels * (2 if rolls else 1))
    statics = np.convolve(random.standard_normal(len(stations)), np.hanning(7) / 2, "same") * 0.04 / f
    sources = np.linspace(-0.5, len(stations) - 0.5, shots).round() - 0.5 if sources is None else np.array(sources)
    dt = 0.00025 if f > 70 else 0.0005
    ns = int((flat_times(stations[-1], velocities, thicknesses) + 8 / f + 0.03) / dt)
    gathers, truths = [], []
    for number, stated in enumerate(dx * sources):
        source = stated + dx * (moves or {}).get(number, 0)
        first = int(np.clip(stated / dx - channels / 2, 0, len(stations) - channels))
        rows = slice(first, first + channels)
        far = np.abs(stations[rows] - source)
        delays = (statics[rows] + np.interp(source, stations, statics)) * np.minimum(far / (3 * dx), 1)
        true = flat_times(far, velocities, thicknesses) + delays
        t = clock(ns, dt) - (triggers or {}).get(number, 0)
        waves = blow(t - column(true), f) + 2 * blow(t - column(far / v1 + delays), f)
        waves += 8 * blow(t - column(far / (0.45 * v1) + 1 / f), f / 2.5)
        samples = waves * column((channels * dx + dx) / (far + dx)) + noise * coloured(random, channels, ns, 1 / f / dt)
        words = {"fldr": number + 1, "tracf": 1 + np.arange(channels)} | centimetres(sx=stated, gx=stations[rows])
        gathers.append(Traces.from_samples(samples, dt, **words))
        truths.append(true)
    return concatenate(gathers), np.concatenate(truths)


def fibre(seed=0, channels=300, noise=1.0, ns=400, dt=0.001):
    """A direct wave of height 1 on channels a metre apart under white noise, and the times of its peak."""
    random = np.random.default_rng(seed)
    true = 0.08 + np.cumsum(1 / np.linspace(random.uniform(1800, 2500), random.uniform(2500, 4000), channels))
    waves = ricker(clock(ns, dt) - column(true), random.uniform(35, 70))
    return waves + noise * random.standard_normal((channels, ns)), true
