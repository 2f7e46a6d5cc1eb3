"""The swings of an arrival: which of them is the first, and where one begins."""

from functools import cache
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, divide, peaks, rms
from su_py.dsp.lags import refine_peaks
from su_py.dsp.running import running_sum
from su_py.methods.picking.record import BLUR, STEPS, Record, balanced, window_axis
from su_py.methods.picking.tracking import Track

_FIRST, _LAST = -3.0, 2.5  # the window, in periods from the rough time
_EARLIEST, _LATEST = 2 * STEPS, 17 * STEPS // 4  # the points of it between which a first swing is sought
_SPAN = STEPS // 6  # points over which a change is taken: longer sees more drift, shorter more ripple
_GAP = STEPS // 4  # points that a swing takes to rise, and so that part it from the noise before
_NOISE, _AHEAD, _COMING = 5 * _GAP, 3 * _GAP, 5 * _GAP  # points of noise, of a swing's own energy, and of its sequel
_LEADS = (3 * _GAP, _SPAN)  # points from a swing back to its noise: well clear of it, then close once it is found
_LONGEST_RISE = STEPS // 3  # points from mid-flank, for a swing that runs into the next with no top
_STACKED = 5  # neighbours each way: more average the noise down, fewer follow a changing waveform
_LOUD, _CLEAR, _TOE = 3, 5, 0.05  # times the noise, on a stack and on one trace; and a toe's least share of its swing
_LONGEST_TOE = 0.25  # periods; more follows a gentler start, and drift too
_TOE_WINDOW, _QUIET = (-2.0, 0.25), 1.5  # periods round a knee, and the first of them that hold only noise
_SIZE_CAP, _ENERGY_CAP = 3, 2  # where log ratios level off, so that a loud swing gains little on a clear one
_BONUS, _WRONG_SIGN = 1, 1.5  # merits: for picking a trace at all, and against a swing that opposes the first motion
_CHANCE, _FORESTALLED = 0.8, 1.2  # an earlier merit above the first is taken for a swing, and costs the second times it
_LEAST_NOISE = 1e-3  # of the peak, so that a noiseless trace has a finite clarity
_FAINT = 0.04  # of the swings just after: anything weaker is a precursor, such as the air wave
_FLANK = 0.8  # the share of a swing's height up to which its flank is straight
_FITTED = 0.5  # periods up to there that a ramp is fitted to
_CORNERS = (-0.35, -0.02, 0.05 / STEPS)  # from, to and by, in periods; they leave some level before a ramp
_KEPT = 5  # swings for each trace; the path's cost goes as the cube of this


class Swings(NamedTuple):
    """Candidates for the first swing, as (traces, candidates) arrays.

    Each has the time of its knee, the time from there to its top, its sign, its size over what
    precedes it, and a merit, which is -inf where a trace has fewer candidates.
    """

    knees: Array
    rise_times: Array
    signs: Array
    clarity: Array
    merits: Array


def first_motions(record: Record, track: Track) -> Array:
    """The sign of the first swing on the stack round each trace, where the noise is weaker than on any one."""
    change = _changes(track.pilots(balanced(record.windows(track.times, _FIRST, 1.0)), _STACKED))
    index = np.arange(change.shape[1])
    steepest = peaks(change[:, _EARLIEST:])
    main = risen = np.argmax((np.abs(change) >= steepest / 2) & (index >= _EARLIEST), axis=1, keepdims=True)
    for back in _LEADS:
        noise = rms(np.take_along_axis(change, np.maximum(risen - back - np.arange(_NOISE), 0), axis=1))
        loud = np.abs(change) >= np.clip(_LOUD * noise, _FAINT * steepest, steepest / 2)
        after_lull = loud & (running_sum(loud.astype(np.int8), _GAP, 0) == 1) & (index <= main)
        risen = (after_lull * index).max(axis=1, keepdims=True)
    return np.where(np.take_along_axis(change, risen, axis=1)[:, 0] < 0, -1.0, 1.0)


def find_swings(record: Record, rough: Array, motions: Array) -> Swings:
    """The swings near each rough time that best stand out from what precedes. `motions` are the expected signs."""
    pieces = balanced(record.windows(rough, _FIRST, _LAST))
    change = _changes(pieces)
    index, size = np.arange(change.shape[1]), np.abs(change)
    noise = np.sqrt(np.roll(running_sum(change**2, STEPS, 0) / (STEPS + 1), _GAP, axis=1) + 1e-12)
    ahead = np.sqrt(running_sum(change**2, 0, _AHEAD) / _AHEAD)
    coming = np.max([np.roll(size, -step, axis=1) for step in range(0, _COMING + 1, 2)], axis=0)
    floor = np.hypot(noise, _FAINT / 2 * coming)
    merit = _SIZE_CAP * np.tanh(np.log(size / floor + 1e-6) / _SIZE_CAP)
    merit += np.tanh(np.log(ahead / floor + 1e-6) / _ENERGY_CAP)
    earlier = np.roll(np.maximum.accumulate(merit * (index >= _EARLIEST - _GAP), axis=1), _GAP, axis=1)
    merit += (
        _BONUS - _FORESTALLED * np.maximum(earlier - _CHANCE, 0) - _WRONG_SIGN * (change * motions[:, np.newaxis] < 0)
    )
    crest = (size >= np.roll(size, 1, axis=1)) & (size > np.roll(size, -1, axis=1))
    merit = np.where(crest & (index >= _EARLIEST) & (index <= _LATEST), merit, -np.inf)

    places = np.argsort(-merit, axis=1, kind="stable")[:, :_KEPT]
    clarity = size / np.hypot(noise, _LEAST_NOISE * peaks(change))
    signs, clarity, merit = (np.take_along_axis(values, places, axis=1) for values in (np.sign(change), clarity, merit))
    upward = np.repeat(pieces, _KEPT, axis=0) * signs.reshape(-1, 1)
    knees, tops = (record.period * values.reshape(places.shape) for values in _knees(upward, places.ravel()))
    return Swings(rough[:, np.newaxis] + record.period * _FIRST + knees, tops - knees, signs, clarity, merit)


def toes(record: Record, knees: Array, signs: Array) -> Array:
    """A swing that starts gently may be well clear of the noise at its knee; then it began where it left the noise."""
    pieces = record.windows(knees, *_TOE_WINDOW) * signs[:, np.newaxis]
    knee, quiet = round(-_TOE_WINDOW[0] * STEPS), round(_QUIET * STEPS)
    basis = np.vander(np.arange(pieces.shape[1]), 2)
    pieces -= np.einsum("ik,jk->ij", pieces[:, :quiet], basis @ np.linalg.pinv(basis[:quiet]))
    noise = rms(pieces[:, :quiet])
    pieces -= pieces[:, quiet - _SPAN : quiet].mean(axis=1, keepdims=True)
    above = (pieces - np.maximum(_CLEAR * noise, _TOE * peaks(pieces[:, knee:])))[:, knee : quiet - 1 : -1]
    rows, back = np.arange(len(above)), np.argmax(above <= 0, axis=1)
    steps = back - divide(above[rows, back], above[rows, back] - above[rows, back - 1])
    return knees - np.where(back > 0, np.minimum(steps / STEPS, _LONGEST_TOE), 0) * record.period


def _changes(pieces: Array) -> Array:
    """The change over the last sixth of a period, which is blind to drift and to ripple alike."""
    smooth = running_sum(np.pad(pieces, ((0, 0), (_SPAN + 1, 1)), mode="edge"), 1, 1)[:, 1:-1] / 3
    change = smooth[:, _SPAN:] - smooth[:, :-_SPAN]
    return change - np.median(change[:, :_EARLIEST], axis=1, keepdims=True)


def _knees(pieces: Array, steepest: Array) -> tuple[Array, Array]:
    """In periods from each row's start: the corner of the broken line that fits its rise at `steepest`, and the top."""
    rows, index = np.arange(len(pieces)), np.arange(pieces.shape[1])
    middle = np.maximum(steepest - _SPAN // 2, 0)[:, np.newaxis]
    rising = np.diff(pieces, axis=1, append=-np.inf) > 0
    top = np.argmax(~rising & (index > middle) | (index >= middle + _LONGEST_RISE), axis=1)
    foot = np.where((index >= middle - _GAP) & (index <= middle), pieces, np.inf).min(axis=1)
    level = foot + _FLANK * (pieces[rows, top] - foot)
    past = np.argmax((pieces >= level[:, np.newaxis]) & (index >= middle), axis=1)
    over = divide(pieces[rows, past] - level, pieces[rows, past] - pieces[rows, past - 1])
    end = (past - np.clip(over, 0, 1)) / STEPS
    fitted = Record(pieces, 1 / STEPS, np.zeros(len(pieces)), 1.0).windows(end, -_FITTED, 0)
    corners, ramps = _ramps()
    return end + corners[np.argmax(np.einsum("ik,jk->ij", fitted, ramps), axis=1)], refine_peaks(pieces, top) / STEPS


@cache
def _ramps() -> tuple[Array, Array]:
    """Trial corners, and unit ramps that start there, smoothed as the traces are and less any straight line."""
    axis, corners = window_axis(-_FITTED, 0), np.arange(*_CORNERS)
    nodes = np.linspace(-3, 3, 49)  # the smoothing's Gaussian, to three standard deviations
    since = axis[:, np.newaxis] + BLUR * nodes - corners[:, np.newaxis, np.newaxis]
    ramps = np.maximum(since, 0) @ np.exp(-(nodes**2) / 2)
    lines = np.linalg.qr(np.vander(axis, 2))[0]
    ramps -= ramps @ lines @ lines.T
    return corners, ramps / np.linalg.norm(ramps, axis=1, keepdims=True)
