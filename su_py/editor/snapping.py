"""Move a click to the onset, peak or trough beside it. Places and periods are in samples."""

import numpy as np

from su_py.arrays import Array

SNAPS = ("onset", "peak", "trough", "none")
_ONSET_REACH, _LOBE_REACH = 0.2, 0.5  # periods
_BEFORE, _AFTER = 0.75, 0.3  # the periods of quiet and of arrival that show an onset
_VISIBLE = 0.03  # of the arrival: a swing below this counts as quiet
_LEAST = 3


def snap(trace: Array, click: float, period: float, feature: str) -> float:
    """The click itself if there is no such feature within reach."""
    if feature == "onset":
        return _onset(trace, click, period)
    if feature == "none":
        return click
    return _crest(trace if feature == "peak" else -trace, click, max(_LOBE_REACH * period, _LEAST))


def _crest(trace: Array, click: float, reach: float) -> float:
    """The highest, with the nearer favoured, so that neither a ripple nor the next and larger lobe takes the pick."""
    near = np.arange(max(int(np.ceil(click - reach)), 1), min(int(click + reach) + 1, len(trace) - 1))
    crests = near[(trace[near] > trace[near - 1]) & (trace[near] >= trace[near + 1])]
    if not len(crests):
        return click
    best = crests[np.argmax((trace[crests] - trace[near].min()) * (1 - np.abs(crests - click) / reach))]
    before, top, after = trace[best - 1 : best + 2].astype(np.float64)
    return float(best + 0.5 * (before - after) / (before - 2 * top + after))


def _onset(trace: Array, click: float, period: float) -> float:
    """The second look is centred on the first one's answer, so that clicks round one onset agree."""
    reach = max(_ONSET_REACH * period, _LEAST)
    found = click
    for _ in range(2):
        found = _change_point(trace, found, period, click - reach, click + reach)
    return found


def _change_point(trace: Array, middle: float, period: float, earliest: float, latest: float) -> float:
    """The likeliest parting into quiet and a louder swing about the quiet's level, by Akaike's criterion."""
    first = max(round(middle - max(_BEFORE * period, 3 * _LEAST)), 0)
    piece = trace[first : max(round(middle + max(_AFTER * period, 2 * _LEAST)) + 1, 0)].astype(np.float64)
    quiet = np.arange(2, len(piece) - 1)
    quiet = quiet[(first + quiet - 1 >= earliest) & (first + quiet - 1 <= latest)]
    if not len(quiet) or not np.ptp(piece):
        return middle
    piece = (piece - piece[0]) / np.ptp(piece)
    sums, squares, loud = np.cumsum(piece), np.cumsum(piece**2), len(piece) - quiet
    level = sums[quiet - 1] / quiet
    before = squares[quiet - 1] / quiet - level**2
    after = (squares[-1] - squares[quiet - 1] - 2 * level * (sums[-1] - sums[quiet - 1])) / loud + level**2
    cost = quiet * np.log(before + _VISIBLE**2) + loud * np.log(after + _VISIBLE**2)
    rises = after > before
    return float(first + quiet[rises][np.argmin(cost[rises])] - 1) if rises.any() else middle
