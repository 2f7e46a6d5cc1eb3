"""The whole wavelet, sign and delay included, by least squares between a trace and the reflectivity at a well."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, divide
from su_py.dsp import fourier
from su_py.dsp.convolution import window
from su_py.dsp.lags import refine_peaks
from su_py.dsp.spectrum import cosine_taper
from su_py.errors import DataError, report, warn
from su_py.methods.deconvolution.estimate import EstimatedWavelet, usual_half

_DAMPING = 1e-3
_LEAST_LENGTHS = 2  # wavelets that the log and the trace must have in common
_POOR = 0.6


class Tie(NamedTuple):
    """The trace in `row` fits best. Its `synthetic` has this `correlation` with it, less what chance would give.

    `shift` is the time in seconds from a reflector of the log to the peak of its envelope on the trace.
    """

    wavelet: EstimatedWavelet
    row: int
    shift: float
    correlation: float
    trace: Array
    synthetic: Array


def tie(traces: Array, dt: float, reflectivity: Array, length: float | None, reach: float) -> Tie:
    """`reflectivity` is on the traces' time axis, and zero where there is no log."""
    from scipy.linalg import convolution_matrix

    half, ns, logged = usual_half(traces, dt, length), traces.shape[1], np.flatnonzero(reflectivity)
    if len(logged) < 2 or logged[-1] - logged[0] < 2 * _LEAST_LENGTHS * half:
        raise DataError(
            f"the log and the traces have under {2 * _LEAST_LENGTHS * half * dt:.2g} s in common; "
            "check the log's units and the traces' time zero, or give a shorter length="
        )
    most, traces = round(reach / dt), traces.astype(np.float64)
    matches = window(fourier.correlate(traces, reflectivity), ns - 1 - most - half, 2 * (most + half) + 1)
    strengths = divide(fourier.envelope(matches), np.linalg.norm(traces, axis=1, keepdims=True))[:, half:-half]
    lag = int(strengths.max(axis=0).argmax()) - most
    span = slice(max(logged[0] + lag, 0), min(logged[-1] + lag + 1, ns))
    matrix = convolution_matrix(window(reflectivity[np.newaxis], -lag - half, ns + 2 * half)[0], 2 * half + 1, "valid")[
        span
    ]
    normal = matrix.T @ matrix
    # More damping toward the ends, which tapers the wavelet.
    inverse = np.linalg.inv(
        normal + np.diag(_DAMPING * normal.diagonal().mean() / cosine_taper(2 * half + 1, 0.6) ** 2)
    )
    wavelets = traces[:, span] @ matrix @ inverse
    unexplained = divide(
        np.sum((traces[:, span] - wavelets @ matrix.T) ** 2, axis=1), np.sum(traces[:, span] ** 2, axis=1)
    )
    row = int(np.where(traces[:, span].any(axis=1), unexplained, np.inf).argmin())
    freedom = float(np.sum(inverse * normal)) / len(matrix)
    noise, wavelet = float(min(unexplained[row] / (1 - freedom), 1)), wavelets[row]
    analytic = wavelet + 1j * fourier.quadrature(wavelet)
    peak = float(refine_peaks(np.abs(analytic)[np.newaxis], np.array([np.abs(analytic).argmax()]))[0])
    rotation = np.degrees(np.interp(peak, np.arange(len(wavelet)), np.unwrap(np.angle(analytic))) + np.pi) % 360 - 180
    error = np.degrees(np.sqrt(noise / max(1 - noise, 1e-3) * freedom / 2))
    found = EstimatedWavelet(
        wavelet, half - lag, "tied", float(rotation), float(error), float(f"{max(noise, 0.003):.2g}")
    )
    result = Tie(found, row, dt * (lag + peak - half), float(np.sqrt(1 - noise)), traces[row, span], matrix @ wavelet)
    report(describe(result) + f"; length={2 * half * dt:g} pnoise={found.pnoise:g}")
    if result.correlation < _POOR:
        warn(
            f"the tie is poor, with a correlation of {result.correlation:.2f}; "
            "check the log's depths and the well's place, or raise maxshift="
        )
    return result


def describe(found: Tie) -> str:
    return (
        f"the tie has a correlation of {found.correlation:.2f}, a shift of {1e3 * found.shift:+.1f} ms, "
        f"and a phase of {round(found.wavelet.rotation)} ± {found.wavelet.rotation_error:.0f} degrees"
    )
