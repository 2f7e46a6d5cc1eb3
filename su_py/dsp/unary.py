"""Operations on one trace at a time, under the names that suop gives them."""

from collections.abc import Callable

import numpy as np

from su_py.arrays import Array, divide, peaks, rms
from su_py.dsp.median import running_median
from su_py.dsp.running import running_sum


def _signs(x: Array) -> Array:
    """Zero counts as positive."""
    return 1 - 2 * (x < 0).astype(np.float32)


def _signed_log(log: Callable[[Array], Array], scale: float = 1) -> Callable[[Array], Array]:
    return lambda x: np.copysign(np.float32(scale), x) * log(np.abs(x) + (x == 0))


def _unit_pairs(x: Array) -> Array:
    pairs = x[:, : x.shape[1] // 2 * 2].reshape(len(x), -1, 2)
    units = divide(pairs, np.hypot(pairs[..., :1], pairs[..., 1:])).reshape(len(x), -1)
    return np.hstack([units, x[:, units.shape[1] :]])


def _inside(x: Array, before: int, inner: Array, ends: "Array | None" = None) -> Array:
    """`inner` from the sample `before` on, and elsewhere `ends`, or zeros."""
    whole = np.zeros_like(x) if ends is None else ends.copy()
    whole[:, before : before + inner.shape[1]] = inner
    return whole


def _is_extreme(x: Array) -> Array:
    early, middle, late = x[:, :-2], x[:, 1:-1], x[:, 2:]
    return np.asarray(((middle > early) & (middle > late)) | ((middle < early) & (middle < late)))


def _spikes_held(x: Array) -> Array:
    latest = np.maximum.accumulate(_is_extreme(x) * np.arange(1, x.shape[1] - 1, dtype=np.int32), axis=1)
    return _inside(x, 1, np.take_along_axis(x, latest, axis=1) * (latest > 0))


def _mean(x: Array, half: int) -> Array:
    sums = running_sum(x, half, half)[:, half + 1 : max(x.shape[1] - half, 0)]
    return _inside(x, half + 1, sums / (2 * half + 1))


def _median(x: Array, half: int) -> Array:
    """As in SU, the first window's own sample takes the last window's median."""
    medians = running_median(np.ascontiguousarray(x.T), 2 * half + 1)
    medians[min(half, len(medians) - 1)] = medians[-1]
    return medians.T


def _variance(x: Array, half: int) -> Array:
    x = x.astype(np.float64)
    return np.maximum(_mean(x * x, half) - _mean(x, half) ** 2, 0)


PLAIN: dict[str, Callable[[Array], Array]] = {
    "abs": np.abs,
    "avg": lambda x: x - x.mean(axis=1, keepdims=True),
    "ssqrt": lambda x: np.copysign(np.sqrt(np.abs(x)), x),
    "sqr": np.square,
    "ssqr": lambda x: x * np.abs(x),
    "sgn": _signs,
    "exp": np.exp,
    "sexp": lambda x: _signs(x) * np.exp(np.abs(x)),
    "slog": _signed_log(np.log),
    "slog2": _signed_log(np.log2),
    "slog10": _signed_log(np.log10),
    "db": _signed_log(np.log10, 20),
    **{name: getattr(np, name) for name in ("cos", "sin", "tan", "cosh", "sinh", "tanh")},
    "cnorm": _unit_pairs,
    "norm": lambda x: divide(x, peaks(x)),
    "neg": np.negative,
    "posonly": lambda x: np.maximum(x, 0),
    "negonly": lambda x: np.minimum(x, 0),
    "sum": lambda x: np.cumsum(x, axis=1),
    "integ": lambda x: np.cumsum(x, axis=1),
    "refl": lambda x: _inside(x, 1, divide(np.diff(x), x[:, 1:] + x[:, :-1])),
    "mod2pi": lambda x: np.mod(x, 2 * np.pi),
    "inv": lambda x: divide(1, x),
    "rmsamp": lambda x: _inside(x, 0, rms(x)),
    "s2v": lambda x: divide(1e6, x),
    "s2vm": lambda x: divide(0.3048e6, x),
    "d2m": lambda x: 1000 * x,
    "spike": lambda x: _inside(x, 1, x[:, 1:-1] * _is_extreme(x)),
    "saf": _spikes_held,
    "nop": lambda x: x,
}
WITH_INTERVAL: dict[str, Callable[[Array, float], Array]] = {
    "diff": lambda x, dt: np.gradient(x, dt, axis=1) if x.shape[1] > 1 else 0 * x,
    "drv2": lambda x, dt: _inside(x, 1, (x[:, :-2] - x[:, 1:-1]) / (2 * dt), x),
    "drv4": lambda x, dt: _inside(x, 2, (8 * (x[:, 1:-3] - x[:, 3:-1]) + x[:, 4:] - x[:, :-4]) / (12 * dt), x),
}
# These take the samples that a window reaches each way.
IN_WINDOWS: dict[str, Callable[[Array, int], Array]] = {
    "mean": _mean,
    "despike": _median,
    "std": lambda x, half: np.sqrt(_variance(x, half)),
    "var": _variance,
}
