"""Cut the refracted arrivals out of a shot, as balanced zero-phase pulses that peak at their onsets."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, divide, fade_in, rms, unit_peak
from su_py.dsp import fourier
from su_py.dsp.lags import lags
from su_py.dsp.period import settled_period
from su_py.dsp.shift import shift
from su_py.methods.refraction.lines import smooth_times

LEAST_WINDOW = 4  # samples; fewer hold no waveform
_MARGIN = 16  # samples, faded out, on which a fractional shift may ring
_GUESS_DIVISOR = 5  # the first period tried is the usual first break over this; short, since the search can grow
_PASSES, _SEARCHES = 6, (1, 2)  # of matching; those that search widely need a pilot first, and refining after
_LEAST_LIKENESS = 0.6  # lower keeps more noisy traces, and more wrong times
_TRUSTED = 0.2  # how far under the median likeness a trace may be, for its pick to place the onset
_REVERSAL_MARGIN, _OFF_GUIDE = 0.1, 0.3  # costs in likeness: of turning a trace over, and of a period's move
_OUTLIER = 4  # times the median miss
_MEDIAN_ERROR = 1.86  # for normal scatter: 1.483 from median deviation to standard, times 1.253 for a median's error
_WEAK_SPECTRUM = 0.1  # of the peak; below it the pilot's phase is mostly noise
# In periods of the arrival.
_MEASURED = 1.25  # a longer window gives a steadier period, but takes in later waves
_LEAD, _TAPER = 0.5, 0.4  # before the onset, and at each end: enough that a mistimed window cuts nothing off sharply
_WILD, _SEARCH, _NUDGE = 0.25, 0.35, 0.125  # a pick's stray, a search and a pass's move: all short of the next lobe
_ASTRAY = 0.1  # a miss that is always allowed, however well the rest agree


class Shot(NamedTuple):
    """One record, with its geophones by rising position. `picks` are onsets in seconds, NaN for none."""

    position: float
    geophones: Array
    samples: Array
    start: Array
    picks: Array
    elevation: Array
    burial: float = 0.0

    def take(self, rows: Array) -> "Shot":
        arrays = (self.geophones, self.samples, self.start, self.picks, self.elevation)
        geophones, samples, start, picks, elevation = (values[rows] for values in arrays)
        return Shot(self.position, geophones, samples, start, picks, elevation, self.burial)

    def in_order(self) -> "Shot":
        """The first live trace at each position, by rising position."""
        live = np.flatnonzero(self.samples.any(axis=1))
        return self.take(live[np.unique(self.geophones[live], return_index=True)[1]])


class Arrivals(NamedTuple):
    """The middle sample of each of the `pulses` lies at its time in `times`.

    `likeness` is each arrival's correlation with the shot's mean waveform. `reversed` and `rejected`
    are the positions of the traces that were turned over, and of those too unlike it to use.
    """

    geophones: Array
    elevation: Array
    times: Array
    pulses: Array
    likeness: Array
    calibration_error: float
    reversed: Array
    rejected: Array


def cut(shot: Shot, dt: float, times: Array, before: int, after: int) -> Array:
    """Samples round a time on each trace, which lands on sample `before`, less the level that precedes it."""
    place = (times - shot.start) / dt
    index = np.rint(place).astype(int)[:, np.newaxis] + np.arange(-before - _MARGIN, after + _MARGIN + 1)
    pieces = np.take_along_axis(shot.samples, np.clip(index, 0, shot.samples.shape[1] - 1), axis=1).astype(np.float64)
    pieces -= np.median(pieces[:, _MARGIN : _MARGIN + before + 1], axis=1, keepdims=True)
    pieces[:, :_MARGIN] *= np.linspace(0, 1, _MARGIN)
    pieces[:, -_MARGIN:] *= np.linspace(1, 0, _MARGIN)
    return shift(pieces, np.rint(place) - place)[:, _MARGIN:-_MARGIN]


def arrival_period(shots: list[Shot], dt: float) -> float:
    """Of the first cycles, in seconds."""
    guides = [smooth_times(shot.geophones, shot.picks) for shot in shots]

    def first_cycles(period: float) -> Array:
        length = round(_MEASURED * period)
        lead = length // 3  # only to find the level before the onset
        return np.concatenate([cut(s, dt, t, lead, length)[:, lead:] for s, t in zip(shots, guides, strict=True)])

    guess = float(np.median(np.concatenate(guides))) / dt / _GUESS_DIVISOR
    return dt * settled_period(first_cycles, guess, LEAST_WINDOW, shots[0].samples.shape[1] // 2)


class _Match(NamedTuple):
    times: Array
    pulses: Array
    likeness: Array
    polarity: Array
    kept: Array
    calibration_error: float


def extract(shot: Shot, dt: float, window: float) -> Arrivals:
    """Window each trace round its first arrival, for `window` seconds from the onset.

    Near the crossover a later wave spoils the end of that window, so a trace that fails is tried on the first half.
    """
    times, pulses, likeness, polarity, kept, error = _match(shot, dt, window)
    doubtful = ~kept | (polarity < 0)
    if doubtful.any() and window / 2 >= LEAST_WINDOW * dt:
        short = _match(shot, dt, window / 2)
        saved, both = doubtful & short.kept & (short.polarity > 0), ~doubtful & short.kept
        if both.any():
            margin = (pulses.shape[1] - short.pulses.shape[1]) // 2
            pulses[saved] = np.pad(short.pulses[saved], ((0, 0), (margin, margin)))
            times[saved] = short.times[saved] + np.median((times - short.times)[both])
            likeness[saved], polarity[saved] = np.minimum(short.likeness[saved], np.median(likeness[both])), 1
            kept = kept | saved
    # Two waves that interfere can mimic a reversed one, but they spoil its neighbours too.
    sound = np.pad(~doubtful | (kept & (polarity < 0)), 1, constant_values=True)
    kept = kept & ((polarity > 0) | (sound[:-2] & sound[2:]))
    turned, rejected = shot.geophones[kept & (polarity < 0)], shot.geophones[~kept]
    geophones, elevation = shot.geophones[kept], shot.elevation[kept]
    return Arrivals(geophones, elevation, times[kept], pulses[kept], likeness[kept], error, turned, rejected)


def _match(shot: Shot, dt: float, window: float) -> _Match:
    """Move each window to where its trace is most like the mean waveform.

    The picks only start the search, and their median then says where on that waveform the onset is.
    """
    after = max(round(window / dt), LEAST_WINDOW)
    before = round(_LEAD * after)
    lag = np.arange(-before, after + 1) / after
    taper = fade_in(np.minimum(lag + _LEAD, 1 - lag) / _TAPER + 1 / after)

    def windows(times: Array) -> Array:
        pieces = unit_peak(cut(shot, dt, times, before, after))[0] * taper
        return divide(pieces, rms(pieces))

    guide = smooth_times(shot.geophones, shot.picks)
    picks = np.where(np.isfinite(shot.picks), shot.picks, guide)
    times = np.where(np.abs(picks - guide) < _WILD * window, picks, guide)
    polarity, weight = np.ones(len(times)), np.ones(len(times))
    for step in range(_PASSES):
        pilot = (windows(times) * (polarity * weight)[:, np.newaxis]).mean(axis=0)
        if step in _SEARCHES:
            times, polarity = _search(shot, dt, picks, guide, pilot, taper, before)
        delay, likeness = lags(windows(times) * polarity[:, np.newaxis], pilot, max(_NUDGE * after, 1))
        times = times + delay * dt
        weight = np.maximum(likeness, 0) ** 2
        trusted = np.isfinite(shot.picks) & (likeness >= np.median(likeness) - _TRUSTED)
        late = (picks - times)[trusted] if trusted.any() else picks - times
        times += np.median(late)

    # Where a later wave or noise overlaps the arrival, the best match may lie far from any first break.
    astray = np.minimum(np.abs(times - picks), np.abs(times - guide))
    kept = (likeness >= _LEAST_LIKENESS) & (astray <= max(_ASTRAY * window, _OUTLIER * np.median(astray)))
    pieces = windows(times) * polarity[:, np.newaxis]
    pulses = _zero_phase(pieces, (pieces * weight[:, np.newaxis]).mean(axis=0))
    error = _MEDIAN_ERROR * np.median(np.abs(late - np.median(late))) / np.sqrt(len(late))
    return _Match(times, pulses, likeness, polarity, kept, float(error))


def _search(
    shot: Shot, dt: float, picks: Array, guide: Array, pilot: Array, taper: Array, before: int
) -> tuple[Array, Array]:
    """The time and polarity at which each trace is most like the pilot, near its pick or its neighbours'."""
    after = len(pilot) - before - 1
    reach = max(round(_SEARCH * after), 1)
    scores, times = [], []
    for centre in (picks, guide):
        pieces = unit_peak(cut(shot, dt, centre, before + reach, after + reach))[0]
        valid = slice(len(pilot) - 1, len(pilot) + 2 * reach)
        energy = np.maximum(fourier.correlate(pieces**2, taper**2)[:, valid], 1e-9) * np.sum(pilot**2)
        scores.append(divide(fourier.correlate(pieces, pilot * taper)[:, valid], np.sqrt(energy)))
        times.append(centre[:, np.newaxis] + dt * np.arange(-reach, reach + 1))
    score, time = np.hstack(scores), np.hstack(times)
    # Half a cycle on, a ringing arrival looks reversed too, so the neighbours' time has the benefit of the doubt.
    cost = _OFF_GUIDE * np.abs(time - guide[:, np.newaxis]) / (after * dt)
    best = np.arange(len(score)), np.argmax(np.maximum(score, -score - _REVERSAL_MARGIN) - cost, axis=1)
    return time[best], np.where(score[best] < 0, -1.0, 1.0)


def _zero_phase(pieces: Array, pilot: Array) -> Array:
    """Take out the pilot's phase. A causal wavelet's delay would otherwise double in a convolution."""
    half = len(pilot)
    nfft = fourier.fast_length(4 * half)
    spectrum = fourier.forward(pilot, nfft)
    size = np.abs(spectrum)
    response = divide(spectrum.conj(), np.hypot(size, _WEAK_SPECTRUM * size.max()))
    pulses = np.roll(fourier.inverse(fourier.forward(pieces, nfft) * response, nfft), half, axis=1)[:, : 2 * half + 1]
    pulses *= np.hanning(2 * half + 1) ** 0.5
    return divide(pulses, np.sqrt(np.sum(pulses**2, axis=1, keepdims=True)))
