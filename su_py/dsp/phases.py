"""The phase of (traces, frequencies) spectra, made continuous."""

import numpy as np

from su_py.arrays import Array, divide


def integrated_phase(spectra: Array) -> Array:
    """The integral of the phase's derivative, Im(z' / z), from 0 Hz (Oppenheim and Schafer, 1975)."""
    slopes = divide(np.gradient(spectra, axis=1), spectra).imag
    return np.asarray(np.cumsum(slopes, axis=1) - (slopes + slopes[:, :1]) / 2)


def without_trend(phases: Array, zero_mean: bool) -> Array:
    """Less the best straight line; and then zero at 0 Hz, or else on average."""
    places = np.arange(phases.shape[1]) - (phases.shape[1] - 1) / 2
    rest = phases - places * np.sum(phases * places, axis=1, keepdims=True) / np.sum(places**2)
    return np.asarray(rest - (rest.mean(axis=1, keepdims=True) if zero_mean else rest[:, :1]))


def smoothed(phases: Array, damping: float) -> Array:
    """The least-squares fit in which each step between neighbours costs `damping` times its square."""
    from scipy.linalg import solveh_banded

    bands = np.outer([-damping, 1 + 2 * damping], np.ones(phases.shape[1]))
    bands[1, [0, -1]] -= damping
    return np.asarray(solveh_banded(bands, phases.T).T)
