"""Gains by powers of time and of amplitude, as SU defines them."""

import numpy as np

from su_py.arrays import Array


def power_gain(ns: int, dt: float, starts: Array, reductions: Array, tpow: float, epow: float, etpow: float) -> Array:
    """(t + reduction)^tpow exp(epow t^etpow): a row for each trace, or one row if they are all alike."""
    distinct, rows = np.unique(starts + 1j * reductions, return_inverse=True)
    times = distinct.real[:, np.newaxis] + dt * np.arange(ns)
    curves = np.exp(epow * _power(times, etpow, dt)) if epow else np.ones_like(times)
    if tpow:
        times[:, 1:] += distinct.imag[:, np.newaxis]  # SU leaves the first sample's time as it is
        curves *= _power(times, tpow, dt)
    return curves.astype(np.float32)[rows if len(distinct) > 1 else slice(None)]


def _power(times: Array, exponent: float, dt: float) -> Array:
    """Zero at time zero, and before it too where the power has no real value."""
    defined = (np.abs(times) if float(exponent).is_integer() else times) > 1e-6 * dt
    return np.asarray(np.power(times, exponent, out=np.zeros_like(times), where=defined))


def signed_power(traces: Array, exponent: float) -> Array:
    """The power of each magnitude, with its sign. Zeros stay zero."""
    magnitudes = np.abs(traces)
    if exponent > 0:
        magnitudes **= exponent
    else:
        np.power(magnitudes, exponent, out=magnitudes, where=traces != 0)
    return np.asarray(np.copysign(magnitudes, traces, out=magnitudes))
