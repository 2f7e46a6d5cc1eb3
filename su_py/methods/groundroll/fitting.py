"""Fit the modes to a gather, starting from what is known of the noise, with the geophones' flaws as part of the fit."""

import math
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, divide, fade_in
from su_py.dsp import fourier
from su_py.dsp.running import triangle_sum
from su_py.dsp.solvers import conjugate_gradients, inner
from su_py.methods.groundroll.design import Design
from su_py.methods.groundroll.geophones import Estimator, Geophones
from su_py.methods.groundroll.operator import KEPT, NOISE, LocalWaves
from su_py.methods.groundroll.sparsity import reweight
from su_py.methods.groundroll.spread import Spread
from su_py.methods.picking.curves import local_median

LAST_RUN = 4  # times niter. The early runs only find the weights; what the last leaves unfitted stays in the output
_PARTED = 2  # the run after which signal and noise are well enough apart for each to have its own statics
_NOISE_HANDICAP = 0.88  # what a noise mode and a kept one explain equally well is kept
_INWARD, _OUTSIDE, _ABOVE_BAND = 0.5, 0.15, 0.02  # the weights of noise that the cone does not lead one to expect
_SIGNAL_POWER = 0.15  # of the signal's share of each frequency, as a weight on the kept modes
_EXPLAINED, _SCATTERED = 0.75, 0.7  # the squared likeness above which nothing is incoherent; that share in a rough cone
_FAINT, _AROUND = 0.02, 4  # a trace so far under those so many stations around it holds no waves
_ROUGH_REWEIGHTINGS = 3  # more would make scattered noise no sparser, and only follow its chance features
_SOONER = 2.5  # damping for incoherent waves lets the solver settle this much sooner, for each unit of it


class Gather(NamedTuple):
    """Balanced traces in the order of their `spread`, with the time of each one's first sample."""

    traces: Array
    dt: float
    spread: Spread
    starts: Array

    def estimator(self, traces: Array, span: tuple[float, float], fmax: float) -> Estimator:
        return Estimator(traces, self.dt, self.spread, self.starts - self.starts.min(), span, fmax)

    def times(self) -> Array:
        return np.asarray(self.starts[:, np.newaxis] + self.dt * np.arange(self.traces.shape[1]), np.float32)


class Fitted(NamedTuple):
    """The filters under the operator's final weights, each run's misfit, and the statics of each kind of mode."""

    model: Array
    misfits: list[float]
    of_kept: Geophones
    of_noise: Geophones


def first_geophones(gather: Gather, design: Design, is_clean: bool, levels: Array) -> tuple[Geophones, float]:
    """From all the waves together; and how like its neighbours the usual trace then is."""
    sound = Geophones.sound(len(gather.traces))
    if not design.options.statics or not design.options.nreweight:
        return sound, 1.0
    sound.gains[levels < _FAINT * local_median(levels, _AROUND, np.ones(len(levels)))] = 0
    slowest = 1 / design.vcut if is_clean else design.slownesses[-1]
    estimator = gather.estimator(
        gather.traces, (design.slownesses[0] if design.is_blind else -0.5 / design.vcut, slowest), design.fmax
    )
    return estimator.survey(sound), float(np.median(estimator.likeness))


def fit(operator: LocalWaves, gather: Gather, design: Design, geophones: Geophones, likeness: float) -> Fitted:
    options, data = design.options, gather.traces * (geophones.gains != 0)[:, np.newaxis]
    # Waves that no slope explains must not be taken for slow ones, or the cone would be left a hole.
    incoherent = _SCATTERED if design.is_scattered else max(_EXPLAINED / max(likeness, 0.5) ** 2 - 1, 0)
    if design.is_scattered:  # such waves time no geophone
        geophones = Geophones(0 * geophones.statics, 1.0 * (geophones.gains != 0))
    of_kept = of_noise = geophones
    in_time, in_band = _expected_times(operator, gather, design), _expected_bands(operator, gather, design)
    operator.time_weights, operator.spectral_weights = (
        operator.time_weights * in_time,
        operator.spectral_weights * in_band,
    )
    probe, misfits = np.random.default_rng(0).standard_normal(data.shape, np.float32), []
    last = min(options.nreweight, _ROUGH_REWEIGHTINGS) if design.is_scattered else options.nreweight
    for run in range(last + 1):
        operator.set_geophones(of_kept.firm(design.period / 2), of_noise.firm(design.period))
        damping, is_last = options.damp, run == last
        if incoherent:
            model = operator.adjoint(probe)
            damping += incoherent * inner(model, model) / probe.size / (2 * design.fmax * gather.dt)
        iterations = math.ceil(options.niter * (LAST_RUN if is_last and run else 1) / (1 + _SOONER * incoherent))
        model, own = conjugate_gradients(operator, data, iterations, damping)
        misfits += own[-1:]
        if is_last:
            break
        if run == _PARTED and options.statics and not design.is_scattered:
            kept, noise = (operator.forward(model, (kind,)) for kind in (KEPT, NOISE))
            fast, slow = (-0.5 / design.vcut, 1 / design.vcut), (-0.5 / design.vcut, design.slownesses[-1])
            if design.is_blind:
                fast, slow = (-fast[1], fast[1]), (design.slownesses[0], slow[1])
            of_kept = gather.estimator(data - noise, fast, design.signal_top).refine(of_kept, 3)
            of_noise = gather.estimator(data - kept, slow, 0.7 * design.fmax).refine(of_noise, 2)
        reweight(operator, model)
        operator.time_weights *= in_time
        operator.time_weights[:, design.noisy] *= _NOISE_HANDICAP
        operator.spectral_weights *= in_band
    return Fitted(model, misfits, of_kept, of_noise)


def _expected_times(operator: LocalWaves, gather: Gather, design: Design) -> Array:
    """Noise of each slowness comes no sooner than it can travel, and no later than the cone's inner edge."""
    if not (cone := design.cone):
        return np.ones((len(operator.windows), 1, 1), np.float32)
    span = operator.nfft * gather.dt
    times = np.arange(operator.nt) * span / operator.nt
    times = times - span * (times > (operator.ns * gather.dt + span) / 2) + gather.starts.min()
    centres, slownesses = np.reshape([window.centre for window in operator.windows], (-1, 1, 1)), design.slownesses
    soonest = 0.7 * np.minimum(np.abs(slownesses), 0.6 / cone.vmin)[:, np.newaxis] * centres
    weights = fade_in((times - soonest).astype(np.float32) / design.period + 2) * design.before_end(times, centres)
    weights = np.maximum(weights, _OUTSIDE) * np.where(slownesses < 0, _INWARD, 1)[:, np.newaxis]
    weights[:, ~design.noisy] = 1
    return np.asarray(weights, np.float32)


def _expected_bands(operator: LocalWaves, gather: Gather, design: Design) -> Array:
    """No operator tells a slow wave from a flat one at the lowest frequencies, but the signal seldom has those."""
    freqs, weights = operator.freqs, np.ones((len(design.slownesses), len(operator.freqs)), np.float32)
    if design.options.cone and design.options.nreweight:
        times, far = gather.times(), gather.spread.distances[:, np.newaxis]
        inside = np.float32(design.after_start(times, far) * design.before_end(times, far, 2 * design.slownesses[-1]))
        noise, signal = (
            triangle_sum(
                np.sum(np.abs(fourier.forward(gather.traces * gate, operator.nfft)) ** 2, axis=0), len(freqs) // 30 + 2
            )[: len(freqs)]
            / (np.sum(gate**2) + 1)
            for gate in (inside, 1 - inside)
        )
        if (share := divide(signal, signal + noise)).any():
            weights[~design.noisy] = (share / share.max()) ** _SIGNAL_POWER
    if design.cone and not design.options.fmax:
        weights[design.noisy] = fade_in((1.1 - freqs / design.cone.fmax) / 0.3) + _ABOVE_BAND
    if design.is_scattered:  # with no ridge to go by, what looks like a reflection is taken for one
        cycles = gather.spread.dx * np.outer(design.slownesses[design.noisy], freqs)
        width = gather.spread.dx * freqs / design.vcut / 3 + 0.5 / design.half
        weights[design.noisy] *= fade_in(np.abs(cycles - np.rint(cycles)) / width - 0.5) + _ABOVE_BAND
    return weights
