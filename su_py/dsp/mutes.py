"""Find muted samples, so that a filter can leave them zero."""

import numpy as np

from su_py.arrays import Array, peaks
from su_py.dsp.running import running_sum
from su_py.options import option

KEEP_MUTES = option("keep muted samples zero", True, key="keepmute")
_SHORTEST_WAVEFORM = 16
_SHORTEST_INNER_MUTE = 16
_FADED = 1e-6


def muted(traces: Array) -> "Array | None":
    """True at muted samples, or None if there is no mute.

    A mute is a run of zeros at either end of a trace, or a long one inside it. Not every such run is one:
    a trace of lone spikes has none, nor has one whose waveform fades to zero by itself, as a synthetic's does.
    """
    zero = traces == 0
    rows = np.flatnonzero(zero.any(axis=1))
    if not len(rows):
        return None
    zero = zero[rows]
    ns = traces.shape[1]
    runs = _in_runs(zero, _SHORTEST_INNER_MUTE)
    leading, trailing = np.argmin(zero, axis=1), np.argmin(zero[:, ::-1], axis=1)
    place = np.arange(ns, dtype=np.int32)
    runs |= place < leading.astype(np.int32)[:, np.newaxis]
    runs |= place >= (ns - trailing).astype(np.int32)[:, np.newaxis]

    edge_rows, edges = np.nonzero(runs[:, 1:] != runs[:, :-1])
    beside = np.abs(traces[rows[edge_rows], edges] + traces[rows[edge_rows], edges + 1])
    is_cut = np.zeros(len(rows), bool)
    is_cut[edge_rows[beside > _FADED * peaks(traces)[rows[edge_rows], 0]]] = True
    is_cut &= _in_runs(~zero, _SHORTEST_WAVEFORM).any(axis=1)
    if not is_cut.any():
        return None
    mask = np.zeros(traces.shape, bool)
    mask[rows[is_cut]] = runs[is_cut]
    return mask


def _in_runs(flags: Array, length: int) -> Array:
    starts = running_sum(flags.view(np.uint8), 0, length - 1) == length
    return np.asarray(running_sum(starts.view(np.uint8), length - 1, 0) > 0)


def keep_mutes(original: Array, result: Array) -> Array:
    """Zero `result`, in place, wherever `original` is muted."""
    mask = muted(original)
    if mask is not None:
        np.copyto(result, 0, where=mask)
    return result
