"""Sums over a sliding window along the last axis."""

import numpy as np

from su_py.arrays import Array


def running_sum(values: Array, before: int, after: int) -> Array:
    """At each sample, the sum from `before` samples earlier to `after` later; zeros lie beyond the ends.

    Windows double in length at each pass. Unlike a cumulative sum this never subtracts, so a quiet
    stretch after a loud one keeps its precision in float32, and it is several times faster.
    """
    ns = values.shape[-1]
    before, after = min(before, ns - 1), min(after, ns - 1)
    width, stride = before + after + 1, ns + max(before, after)
    size = values.size // ns * stride
    # Laid end to end with zeros between them, all traces take each pass as one addition.
    spans = np.zeros(size + width, values.dtype)
    spans[before : before + size].reshape(-1, stride)[:, :ns] = values.reshape(-1, ns)
    spare = np.empty_like(spans)
    total = None
    span, covered, valid = 1, 0, len(spans)
    while True:
        if width & span:
            part = spans[covered : covered + size]
            total = part.copy() if total is None else np.add(total, part, out=total)
            covered += span
        if covered == width:
            break
        valid -= span
        np.add(spans[:valid], spans[span : span + valid], out=spare[:valid])
        spans, spare, span = spare, spans, 2 * span
    assert total is not None
    return total.reshape(*values.shape[:-1], stride)[..., :ns]


def triangle_sum(values: Array, half: int) -> Array:
    """A running sum under a triangle that reaches `half` samples each way."""
    early, late = half // 2, half - half // 2
    return running_sum(running_sum(values, early, late), late, early)


def triangle_mean(values: Array, half: int) -> Array:
    return triangle_sum(values, half) / triangle_sum(np.ones(values.shape[-1]), half)
