"""What the rest of the survey says of a page's picks: reciprocal times, neighbouring curves, and doubts."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array
from su_py.editor.page import Page, like
from su_py.surveys.spread import along_line

NEIGHBOURS = ("by geophone", "by offset", "off")
_BESIDE = 0.25  # of the geophones' spacing: a shot this near to one stands at it
_IN_LINE = 1.2  # the longest way from one geophone to the next through a shot that stands between them
_NEAREST = 6


def reciprocals(page: Page, pages: Sequence[Page]) -> Array:
    """Rows of a place on this page where another shot stands, and that shot's time at this shot's place."""
    found, receivers = [], page.receivers[:, :2]
    if not page.in_well:
        spacing = _spacing(receivers)
        low, high = receivers.min(axis=0) - spacing, receivers.max(axis=0) + spacing
        for other in like(page, pages):
            source = other.source
            if not other.in_well and (source != page.source).any() and ((low <= source) & (source <= high)).all():
                place = _value_at(source, receivers, page.places)
                found.append((place, _value_at(page.source, other.receivers[:, :2], other["time"])))
    rows = np.array(found).reshape(-1, 2)
    return np.asarray(rows[np.isfinite(rows).all(axis=1)])


def _spacing(receivers: Array) -> float:
    return float(np.median(np.hypot(*np.diff(receivers, axis=0).T))) if len(receivers) > 1 else 0.0


def _value_at(point: Array, receivers: Array, values: Array) -> float:
    """That of the geophone at a point, or between those of the two on either side of it; else NaN."""
    gaps, spacing = np.hypot(*(receivers - point).T), _spacing(receivers)
    if not spacing:
        return np.nan
    near, far = np.argsort(gaps)[:2]
    if gaps[near] <= _BESIDE * spacing:
        return float(values[near])
    way = gaps[near] + gaps[far]
    if way > _IN_LINE * min(np.hypot(*(receivers[near] - receivers[far])), 2 * spacing):
        return np.nan
    return float((values[near] * gaps[far] + values[far] * gaps[near]) / way)


def neighbours(page: Page, pages: Sequence[Page], mode: str) -> list[tuple[Array, Array]]:
    """The places and times of the shots before and after this one along the line; empty where there is none."""
    others = like(page, pages)
    order = np.argsort(along_line(*np.array([other.source for other in others]).T), kind="stable").tolist()
    here = order.index(page.gather)
    return [
        _curve(page, others[order[index]], mode) if 0 <= index < len(order) else (np.zeros(0), np.zeros(0))
        for index in (here - 1, here + 1)
    ]


def _curve(page: Page, other: Page, mode: str) -> tuple[Array, Array]:
    if mode == "off" or other.axis != page.axis:
        return np.zeros(0), np.zeros(0)
    if mode == "by offset" or page.in_well or not np.ptp(page.receivers[:, :2], axis=0).any():
        return other.places, other["time"]
    theirs = dict(zip(map(tuple, other.receivers[:, :2].round(2).tolist()), other["time"].tolist(), strict=True))
    return page.places, np.array([theirs.get(tuple(at), np.nan) for at in page.receivers[:, :2].round(2).tolist()])


def doubts(page: Page) -> Array:
    """Each automatic pick's error, or failing that how far it is off its neighbours' line. NaN for the rest."""
    times, places = page["time"], page.places
    known, off_line = np.flatnonzero(np.isfinite(times)), np.zeros(len(times))
    before, middle, after = known[:-2], known[1:-1], known[2:]
    share = (places[middle] - places[before]) / (places[after] - places[before])
    off_line[middle] = np.abs(times[middle] - times[before] - share * (times[after] - times[before]))
    doubt = np.where(np.isfinite(page["error"]), page["error"], off_line)
    return np.where(np.isfinite(times) & (page["manual"] == 0) & ~page.dead, doubt, np.nan)


def manual_error(page: Page, trace: int, fallback: float) -> float:
    """The typical error of the picks round a trace."""
    errors = page["error"]
    known = np.flatnonzero(errors > 0)
    nearest = known[np.argsort(np.abs(known - trace), kind="stable")[:_NEAREST]]
    return float(np.median(errors[nearest])) if len(nearest) else fallback
