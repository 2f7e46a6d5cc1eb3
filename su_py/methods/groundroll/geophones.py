"""Each geophone's static, gain and sign, from how its trace differs from what its neighbours predict.

At each frequency, the local slant stacks give a covariance across a window of traces. The corrections are those under
which the traces are likeliest. It uses the true offsets, and aliasing does not trouble it.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from su_py.arrays import Array, divide
from su_py.dsp import fourier
from su_py.dsp.running import triangle_sum
from su_py.methods.groundroll.spread import Spread

_HALF = 8  # stations each way
_MOST_LINES, _MOST_SLOWNESSES = 64, 160
_SMOOTHING, _SHARPENING = 2, 2.0  # lines that share a spectrum of slowness, and the power to which it is raised
_LEAST_FLOOR = 1e-3  # of a line's power, which no plane wave explains
_USUAL_STATIC, _USUAL_GAIN = 0.06, 0.2  # in periods, and as a logarithm
_STATIC_NOISE, _GAIN_NOISE = 0.004, 0.04  # likewise
_LONGEST_STEP = 0.12  # periods
_LONGEST_JUMP, _STATIC_COST = 0.75, 0.4  # periods, and the correlation that a squared period of static costs
_MOST_REVERSED = 0.25  # of the traces
_FIRST_TURNS, _MOST_JUMPS = 6, 2  # the latter before each step
_UNLIKE, _SOUND = 0.35, 0.9  # the correlations of a trace that holds no waves, and of those around it
_ALIKE, _WORTH = 0.55, 0.1  # the correlation with its prediction that a jump must give a trace, and gain it


class Geophones(NamedTuple):
    """Each trace's delay in seconds, and its gain: negative if it is reversed, and 0 if it holds no waves."""

    statics: Array
    gains: Array

    @classmethod
    def sound(cls, count: int) -> "Geophones":
        return cls(np.zeros(count), np.ones(count))

    @property
    def logs(self) -> Array:
        return np.asarray(np.log(np.abs(self.gains) + (self.gains == 0)))

    def firm(self, period: float) -> "Geophones":
        """Without what is no more than the estimate's own noise, which would do harm on sound ground."""

        def shrunk(values: Array, noise: float) -> Array:
            sizes = np.maximum(np.std(np.diff(values, 2)) / np.sqrt(6), np.abs(values) / 4) / noise
            return np.asarray(values * sizes**4 / (1 + sizes**4))

        return Geophones(
            shrunk(self.statics, _STATIC_NOISE * period), np.sign(self.gains) * np.exp(shrunk(self.logs, _GAIN_NOISE))
        )

    def response(self, freqs: Array) -> Array:
        """(freqs, traces)."""
        return np.asarray(fourier.phasors(-np.outer(freqs, self.statics)) * self.gains.astype(np.float32))


class Estimator:
    """For waves of these slownesses, in the band up to `fmax`. `delays` are the traces' start times."""

    def __init__(
        self, traces: Array, dt: float, spread: Spread, delays: Array, span: tuple[float, float], fmax: float
    ) -> None:
        nfft = fourier.fast_length(traces.shape[1])
        freqs, spectra = np.fft.rfftfreq(nfft, dt), fourier.forward(traces, nfft).T
        power = np.sum(np.abs(spectra) ** 2, axis=1) * (freqs <= fmax) * (freqs > 0)
        # Lines are spent where the energy is, but the weak top of the band times a trace best.
        spent = np.cumsum(np.sqrt(power) * (power > 1e-3 * power.max()))
        lines = np.unique(np.searchsorted(spent, spent[-1] * (np.arange(_MOST_LINES) + 0.5) / _MOST_LINES))
        self._freqs, self._period = freqs[lines], 1 / max(np.median(freqs[lines]), freqs[1])
        self._spectra = spectra[lines] * fourier.phasors(-np.outer(self._freqs, delays))
        count = np.clip(np.ceil(1.5 * (span[1] - span[0]) * self._freqs[-1] * _HALF * spread.dx), 8, _MOST_SLOWNESSES)
        self._slownesses, self._distances = np.linspace(*span, int(count)), spread.distances
        self._windows = [each for each in spread.windows(_HALF, 0.5, _HALF) if len(each.taper) > 3]
        self.likeness = np.ones(len(traces))  # each trace's correlation with its prediction, at the last turn
        self._steering: dict[tuple[float, ...], Array] = {}

    def survey(self, known: Geophones) -> Geophones:
        """From no estimate at all. The first turns take the low lines, on which no static passes for a reversal."""
        first = known
        for turn in range(_FIRST_TURNS):
            known = self._turn(
                known, slice(max(round(len(self._freqs) * (turn + 3) / _FIRST_TURNS), 1)), True, turn % 2 == 0
            )
        if _MOST_REVERSED < np.mean(known.gains < 0) < 1 - _MOST_REVERSED:
            return first  # the signs only bend some wave that is not among these slownesses into one that is
        beside = sliding_window_view(np.pad(self.likeness, _HALF // 2, "reflect"), _HALF + 1)
        is_dead = (self.likeness < _UNLIKE) & (np.median(beside, axis=1) > _SOUND)
        return self.refine(Geophones(known.statics * ~is_dead, known.gains * ~is_dead), 2) if is_dead.any() else known

    def refine(self, known: Geophones, turns: int) -> Geophones:
        for turn in range(turns):
            known = self._turn(known, slice(None), False, turn == 0)
        return known

    def _turn(self, known: Geophones, lines: slice, with_signs: bool, may_jump: bool) -> Geophones:
        for attempt in range(_MOST_JUMPS + 1):
            normals, pulls, cross = self._equations(known, lines)
            self.likeness = cross.real.sum(axis=0)
            jumped = (
                self._jumped(known, cross, self._freqs[lines], with_signs)
                if may_jump and attempt < _MOST_JUMPS
                else None
            )
            if not jumped:
                break
            known = jumped
        priors = 0.5 / np.array([_USUAL_STATIC * self._period, _USUAL_GAIN]) ** 2
        statics, logs = (
            np.linalg.solve(normal + prior * np.eye(len(values)), pull - prior * values)
            for normal, pull, values, prior in zip(normals, pulls, (known.statics, known.logs), priors, strict=True)
        )
        reach = _LONGEST_STEP * self._period
        return Geophones(known.statics + statics.clip(-reach, reach), known.gains * np.exp(logs.clip(-0.5, 0.5)))

    def _precision(self, places: Array, taper: Array, data: Array, lines: slice) -> Array:
        """The inverse covariance of a window's (lines, traces) data."""
        shape = tuple(places.round(3))
        if shape not in self._steering:
            self._steering = self._steering if len(self._steering) < 4 else {}
            self._steering[shape] = fourier.phasors(-np.multiply.outer(self._freqs, np.outer(shape, self._slownesses)))
        steering, power = self._steering[shape][lines], np.mean(np.abs(data) ** 2, axis=1, keepdims=True) + 1e-20
        stacks = np.abs((data.conj() * taper / taper.sum())[:, np.newaxis] @ steering)[:, 0] ** 2 / power
        stacks = (triangle_sum(stacks.T.copy(), _SMOOTHING).T ** _SHARPENING).astype(np.float32)
        stacks = divide(stacks, stacks.sum(axis=1, keepdims=True))
        covariance = (steering * stacks[:, np.newaxis]) @ steering.conj().swapaxes(1, 2)
        floor, eye = np.full((len(data), 1, 1), 0.1), np.eye(data.shape[1])
        for _ in range(2):  # what the plane waves leave unexplained sets the floor
            unexplained = floor * np.linalg.solve(covariance + floor * eye, data[..., np.newaxis])
            shares = np.mean(np.abs(unexplained) ** 2, axis=(1, 2)) / power[:, 0]
            floor = (
                2
                * (triangle_sum(shares, _SMOOTHING) / triangle_sum(np.ones(len(shares)), _SMOOTHING))[
                    :, np.newaxis, np.newaxis
                ]
                + _LEAST_FLOOR
            )
        return np.asarray(np.linalg.inv(covariance + floor * eye) / power[..., np.newaxis])

    def _equations(self, known: Geophones, lines: slice) -> tuple[Array, Array, Array]:
        """Those of the statics and of the gains' logarithms; and each trace's cross-spectrum with its prediction."""
        count, speeds = len(known.gains), 2 * np.pi * self._freqs[lines]
        spectra = divide(self._spectra[lines], known.response(self._freqs[lines]))
        normals, pulls, products = (
            np.zeros((2, count, count)),
            np.zeros((2, count)),
            np.zeros((3, len(speeds), count), complex),
        )
        for window in self._windows:
            live = known.gains[window.rows] != 0
            rows = np.arange(count)[window.rows][live]
            data = spectra[:, rows]
            if len(rows) < 4 or not data.any():
                continue
            inverse = self._precision(self._distances[rows] - window.centre, window.taper[live], data, lines)
            weighted = (inverse @ data[..., np.newaxis])[..., 0]
            # A line counts as far as this window has its energy there.
            power = np.mean(np.abs(data) ** 2, axis=1)
            trust = power / (power + 0.03 * power.mean()) / 2
            pairs, own = (data.conj()[..., np.newaxis] * inverse * data[:, np.newaxis]).real, data.conj() * weighted
            normals[:, rows[:, np.newaxis], rows] += np.tensordot([trust * speeds**2, trust], pairs, 1)
            pulls[:, rows] += [-(trust * speeds) @ own.imag, trust @ (own.real - own.real.mean(axis=1, keepdims=True))]
            predicted = data - weighted / np.einsum("fii->fi", inverse).real
            weights = np.outer(trust / (power + 1e-20), window.taper[live])
            products[:, :, rows] += weights * [data * predicted.conj(), np.abs(data) ** 2, np.abs(predicted) ** 2]
        return normals, pulls, divide(products[0], np.sqrt(products[1:].real.sum(axis=1).prod(axis=0)))

    def _jumped(self, known: Geophones, cross: Array, freqs: Array, with_signs: bool) -> Geophones | None:
        """Steps cannot cross to another lobe of a trace's correlation with its prediction, so those are searched."""
        lags = self._period * np.linspace(-_LONGEST_JUMP, _LONGEST_JUMP, 61)
        matches = (fourier.phasors(np.outer(lags, freqs)) @ cross).real
        statics = (known.statics + lags[:, np.newaxis]) / self._period
        merits = (np.abs(matches) if with_signs else matches) - _STATIC_COST * statics**2
        best = merits.argmax(axis=0), np.arange(len(known.gains))
        gains = merits[best] - merits[len(lags) // 2] + np.abs(self.likeness) * with_signs * 2 * (self.likeness < 0)
        gains *= (np.abs(matches[best]) > _ALIKE) & (
            (matches[best] < 0) | (np.abs(lags[best[0]]) > _LONGEST_STEP * self._period)
        )
        # Its neighbours' predictions are spoilt by it, so only the worst of them moves.
        moves = (gains > _WORTH) & (gains >= np.maximum(np.append(gains[1:], 0), np.append(0, gains[:-1])))
        if not moves.any():
            return None
        return Geophones(
            known.statics + lags[best[0]] * moves, known.gains * np.where(moves, np.sign(matches[best]), 1)
        )


def relative_gains(levels: Array, spread: Spread) -> Array:
    """Each trace's level over the local line through its neighbours' logarithms, since waves fade with offset."""
    logs, gains = np.log(levels + (levels == 0)), np.zeros((2, len(levels)))
    for window in spread.windows(_HALF // 2, 1.0, _HALF):
        weights = window.taper * (levels[window.rows] > 0)
        design = np.column_stack([np.ones(len(weights)), np.log(spread.distances[window.rows] + spread.dx)])
        line = np.linalg.lstsq(design * weights[:, np.newaxis], logs[window.rows] * weights, rcond=None)[0]
        gains[:, window.rows] += [weights * (logs[window.rows] - design @ line), weights]
    return np.asarray(np.exp(divide(*gains)) * (levels > 0))
