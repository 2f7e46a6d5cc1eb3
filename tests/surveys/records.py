"""Small records from formulas, whose right answers are known."""

import warnings

import numpy as np

from su_py import Traces
from su_py.dsp.wavelets import ricker
from su_py.surveys.inspection import Inspection
from su_py.traces import concatenate

DT, VELOCITY = 0.002, 2500.0
DEPTHS = 150.0 + 25 * np.arange(16)


def pulses(times, ns=300, f=40):
    return ricker(DT * np.arange(ns) - np.asarray(times)[:, np.newaxis], f)


def well(offset=0.0, source=0.0, **words):
    """A direct wave through uniform rock, and a reflection from 600 m."""
    direct, mirrored = (np.hypot(z - source, offset) / VELOCITY for z in (DEPTHS, 1200 - DEPTHS))
    usual = {"fldr": 1, "tracf": 1 + np.arange(16), "gelev": -DEPTHS, "offset": offset}
    return Traces.from_samples(pulses(direct) + 0.2 * pulses(mirrored), DT, **usual | words)


def shot(offsets, speed=500.0, seed=0, **words):
    """A refraction under a slow wave that spreads from the source, with a little noise."""
    far = np.abs(offsets)
    ns = 450
    waves = 0.3 * pulses(0.04 + far / 2000, ns) + pulses(0.08 + far / speed, ns, 15)
    noise = 0.003 * np.random.default_rng(seed).standard_normal(waves.shape)
    usual = {"fldr": 1, "tracf": 1 + np.arange(len(far)), "offset": offsets}
    return Traces.from_samples(waves / np.sqrt(1 + far[:, np.newaxis] / 20) + noise, DT, **usual | words)


def interleaved(*parts):
    return concatenate(parts)[np.arange(len(parts) * len(parts[0])).reshape(len(parts), -1).T.ravel()]


def doubts(traces):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        inspection = Inspection()
        inspection.add(traces)
        inspection.finish()
    return "\n".join(dict.fromkeys(str(warning.message) for warning in caught))
