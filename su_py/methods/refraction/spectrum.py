"""Coherence along straight lines through a panel of the velocity-analysis section."""

import math

import numpy as np

from su_py.arrays import Array, as_traces, divide, unit_peak
from su_py.dsp import fourier
from su_py.dsp.period import dominant_period
from su_py.dsp.running import running_sum
from su_py.dsp.shift import shift
from su_py.errors import DataError, ParameterError, report
from su_py.options import Options, option

MOST_VELOCITIES = 2000
_GATE_POINTS = 7  # enough for a quarter period, and the eigenvalues' cost goes as the cube of this
# Between the windowed arrivals a panel is silent, and there any two stray samples would be perfectly coherent.
_QUIET = 0.05
_SILENT_DIVISOR = 10  # a gate this far under that floor is not worth its eigenvalues
_WATER_LEVEL = 0.03  # of the spectrum's peak: lower narrows the event more, and lifts more noise
_BASE_DIVISOR = 4  # slopes are taken over this part of the line, long enough to span relief
_FASTEST, _SLOWEST, _BULK = 3, 4, (90, 10)  # factors from the median slope, and percentiles, that shut out wild ones
_BELOW, _ABOVE, _ROWS = 0.7, 1.4, 150  # room for the outer peaks' flanks, and about the most velocities to try


class Coherence(Options):
    measure: str = option("the measure of coherence", "covariance", choices=("covariance", "semblance"))
    vmin: float | None = option("least velocity", unit="m/s", low=10, unset="from the first panel")
    vmax: float | None = option("greatest velocity", unit="m/s", low=10, unset="from the first panel")
    dv: float | None = option("velocity step", unit="m/s", low=0.01, unset="about a hundredth of the range")
    gate: float | None = option("time to measure over", unit="s", above=0, unset="a quarter period", duration=True)
    whiten: bool = option("narrow the event first, which parts close velocities", True)


def trial_velocities(traces: Array, dt: float, distances: Array, options: Coherence) -> Array:
    low, high, step = options.vmin, options.vmax, options.dv
    if low is None or high is None:
        found = velocity_range(traces, dt, distances)
        step = step or (found[2] if low is None and high is None else None)
        low, high = low or found[0], high or found[1]
    if low >= high:
        raise ParameterError(f"vmin={low:g} must be below vmax={high:g}")
    step = step or (high - low) / 100
    count = int((high - low) / step + 1e-6) + 1
    if not 2 <= count <= MOST_VELOCITIES:
        raise ParameterError(
            f"dv={step:g} gives {count} velocities from {low:g} to {high:g}; 2 to {MOST_VELOCITIES} can be tried"
        )
    report(f"vmin={low:g} vmax={high:g} dv={step:g}")
    return low + step * np.arange(count)


def velocity_range(traces: Array, dt: float, g: Array) -> tuple[float, float, float]:
    """Round figures for the least velocity, the greatest and the step, which span the event's slopes."""
    times = dt * np.argmax(traces, axis=1)
    step = max(len(g) // _BASE_DIVISOR, 1)
    slopes = divide(times[step:] - times[:-step], g[step:] - g[:-step])
    if np.median(slopes) <= 0:
        raise DataError("the event does not rise along the line, so it gives no velocity; give vmin=, vmax= and dv=")
    middle = 1 / np.median(slopes)
    slow, fast = 1 / np.percentile(np.clip(slopes, 1 / (_FASTEST * middle), _SLOWEST / middle), _BULK)
    rough = (_ABOVE * fast - _BELOW * slow) / _ROWS
    decade = 10.0 ** math.floor(math.log10(rough))
    dv = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= rough)
    return max(5 * dv * math.floor(_BELOW * slow / dv / 5), dv), 5 * dv * math.ceil(_ABOVE * fast / dv / 5), dv


def grm_spectrum(
    section: Array, dt: float, distances: Array, velocities: Array, options: Coherence, start: float = 0
) -> Array:
    """A row for each velocity, of the coherence along t = intercept + distance / velocity.

    Intercepts run from 0 to the end of the section, whose first sample is at `start`. Coherence is measured over
    `gate` seconds, by default a quarter period of the event. "semblance" lies between 0 and 1.
    "covariance" is the largest eigenvalue of the traces' covariance matrix, less the mean of the others,
    against that mean and for one trace: a signal-to-noise ratio. The event is a peak, so lines along its side
    troughs count as nothing. `whiten` first narrows it, which parts stretches of like velocity.
    """
    measure, gate = options.measure, options.gate
    traces = unit_peak(as_traces(section))[0]
    traces = _whitened(traces) if options.whiten else traces
    traces = divide(traces, np.linalg.norm(traces, axis=1, keepdims=True))
    live = traces.any(axis=1)
    if live.sum() < 2:
        raise DataError("a velocity spectrum needs two live traces or more in each panel")
    traces, distances = traces[live], distances[live]
    count, ns = len(traces), max(traces.shape[1] + round(start / dt), 1)
    half = max(round((gate / dt if gate else dominant_period(traces) / 4) / 2), 1)
    floor = _QUIET * running_sum(traces**2, half, half).max(axis=1).sum()
    spectrum = np.zeros((len(velocities), ns), np.float32)
    for row, velocity in enumerate(velocities):
        flat = shift(traces, (start - distances / velocity) / dt, ns)
        energy = running_sum(np.sum(flat**2, axis=0), half, half)
        stack = flat.sum(axis=0)
        peaks = running_sum(np.maximum(stack, 0) ** 2, half, half)
        if measure == "semblance":
            spectrum[row] = peaks / (count * (energy + floor))
        else:
            spectrum[row] = _eigenvalue_ratio(flat, half, np.flatnonzero(energy > floor / _SILENT_DIVISOR), floor)
            spectrum[row] *= divide(peaks, running_sum(stack**2, half, half))
    return spectrum * np.float32(1 + _QUIET) if measure == "semblance" else spectrum


def _whitened(traces: Array) -> Array:
    """Flat where the traces' mean amplitude spectrum is strong, with no change of phase."""
    nfft = fourier.fast_length(2 * traces.shape[1])
    size = np.abs(fourier.forward(traces, nfft)).mean(axis=0)
    return fourier.apply_response(traces, divide(size, size**2 + (_WATER_LEVEL * size.max()) ** 2), nfft)


def _eigenvalue_ratio(flat: Array, half: int, columns: Array, floor: float) -> Array:
    count, ns = flat.shape
    points = np.unique(np.rint(np.linspace(0, 2 * half, _GATE_POINTS)).astype(int))
    gates = fourier.padded(np.pad(flat, ((0, 0), (half, 0))), ns + 2 * half).T[columns[:, np.newaxis] + points]
    # The matrix over the gate's few samples has the same eigenvalues as that over the many traces.
    matrices = gates @ gates.transpose(0, 2, 1) * ((2 * half + 1) / len(points))
    largest = np.linalg.eigvalsh(matrices)[:, -1]
    rest = (np.trace(matrices, axis1=1, axis2=2) - largest) / (count - 1)
    ratio = np.zeros(ns)
    ratio[columns] = (largest - rest) / (count * rest + floor)
    return ratio
