"""The simplest layers that the first breaks allow: each further layer, and each fault, must earn its place."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, progress, report
from su_py.methods.layering.fitting import Fit
from su_py.methods.layering.gradient import fit_gradient
from su_py.methods.layering.layers import (
    LEAST_CONTRAST,
    Layers,
    derivatives_of,
    lines_with_one_more,
    mean_lines,
    stripped,
)
from su_py.methods.layering.rays import Rays
from su_py.methods.traveltimes import Traveltimes

MOST_LAYERS, MOST_FAULTS = 4, 6
LEAST_ARRIVALS = 4  # from a refractor, for it to count as seen
FASTEST_ROCK = 8500.0
_TRIAL_TURNS, _TURNS = 4, 20
_SEARCHED = 2000  # picks; more would only slow the search, and all are fitted at the end
# A change must lessen the logarithm of the squared misfit by the first, plus the second over the number of picks.
_NEW_LAYER, _NEW_FAULT, _NEW_DRIFT = (0.25, 60.0), (0.1, 20.0), (0.03, 10.0)
_MOST_KNOTS = 12
_LEAST_STEP = 0.08  # in the logarithm of velocity at a fault; less may be a change of dip
_LEAST_STRETCH, _MOST_PLACES = 4, 60  # cells between faults, and places that are tried in a layer
_NEARLY = 0.8  # of the gain that is needed
_AS_WELL = 1.08  # the ratio of misfits that tells no model from another


class Choice(NamedTuple):
    """`rival` has a layer more or less and is nearly as likely. `is_smooth` if a gradient fits as well as layers."""

    fit: Fit[Layers]
    rival: Fit[Layers] | None
    is_smooth: bool


def choose(picks: Traveltimes, counts: range, given: Sequence[float], is_flat: bool = False) -> Choice:
    """Of these numbers of layers."""
    some = picks
    if len(picks.times) > _SEARCHED:
        # Those near the source are few, and alone show the upper layers.
        odds = np.random.default_rng(0).random(len(picks.times)) * np.sqrt(picks.distances + picks.spacing)
        some = picks.take(np.sort(np.argsort(odds)[:_SEARCHED]))
        some = some._replace(shot=np.unique(some.shot, return_inverse=True)[1])
    fits: list[Fit[Layers]] = []
    best = rival = None
    for count in range(1, counts.stop):
        progress(count - 1, counts.stop, "model")
        fits.append(fit := _best_with(count, some, fits[-1] if fits else None, given, is_flat))
        if count < counts.start:
            continue
        if not is_flat and count > 1:
            fits[-1] = fit = fit if given[0] else _with_drift(fit)
            fit = _with_faults(fit)
        report(
            f"nlayer={count} leaves a misfit of {1e3 * fit.raw_misfit:.3g} ms" + " and is not seen" * (not is_seen(fit))
        )
        merit = _merit(fit, best, _NEW_LAYER) * is_seen(fit) if best else math.inf
        if merit > 1:
            best, rival = fit, best if merit < 1 / _NEARLY else None
        else:
            rival = fit if merit > _NEARLY and not rival else rival
            if count > 2:
                break
    assert best is not None
    # Far shots alone fit any overburden, so there a gradient must do better than the layers.
    as_well = _AS_WELL if picks.reaches_source else _AS_WELL**-2
    is_smooth = best.model.nlayer > 1 and fit_gradient(some).misfit < as_well * best.misfit
    return Choice(Fit(best.model.afresh(), picks).refined(_TURNS) if some is not picks else best, rival, is_smooth)


def _merit(fit: Fit[Layers], simpler: Fit[Layers], needed: tuple[float, float]) -> float:
    """The gain in misfit, as a share of what is needed."""
    return 2 * math.log(simpler.misfit / fit.misfit) / (needed[0] + needed[1] / len(fit.times))


def arrivals(fit: Fit[Layers]) -> Array:
    """How many first arrivals each layer brings."""
    return np.bincount(Rays(fit.model.ground, fit.picks).layers, minlength=fit.model.nlayer)


def is_seen(fit: Fit[Layers]) -> bool:
    """Whether every refractor is faster than the layer above, and brings first arrivals."""
    slowness = fit.model.lines()[0]
    return bool((slowness[:-1] > LEAST_CONTRAST * slowness[1:]).all() and (arrivals(fit)[1:] >= LEAST_ARRIVALS).all())


def _best_with(
    count: int, picks: Traveltimes, fewer: Fit[Layers] | None, given: Sequence[float], is_flat: bool
) -> Fit[Layers]:
    starts = [*filter(None, [mean_lines(picks, count)]), *(lines_with_one_more(fewer.model, picks) if fewer else ())]
    if not starts:
        raise DataError("the first breaks do not come later away from the shots; check the geometry with suscan")
    trials = [Fit(stripped(picks, slope, at, given, is_flat), picks).refined(_TRIAL_TURNS) for slope, at in starts]
    trials = [fit.refined(_TRIAL_TURNS) for fit in sorted(trials, key=lambda fit: fit.raw_misfit)[:2]]
    best = min(trials, key=lambda fit: fit.raw_misfit * (1 if is_seen(fit) else _AS_WELL))
    return Fit(best.model.afresh(), picks, best.delays).refined(_TURNS)


def _with_drift(fit: Fit[Layers]) -> Fit[Layers]:
    """Only near the shots is the top layer's velocity measured, so there are as many knots as shots."""
    knots = min(len(np.unique(fit.picks.sx)), len(fit.picks.stations) // _LEAST_STRETCH, _MOST_KNOTS)
    if knots < 2:
        return fit
    trial = Fit(fit.model._replace(knots=knots), fit.picks, fit.delays).refined(_TURNS)
    return trial if _merit(trial, fit, _NEW_DRIFT) > 1 else fit


def _with_faults(fit: Fit[Layers]) -> Fit[Layers]:
    for _ in range(MOST_FAULTS):
        if (found := _likeliest_fault(fit)) is None:
            break
        trial = _with_fault(fit, *found)
        # The first guess at its place was made with a ground that had been bent to do without it.
        others = [node for node in trial.model.faults[found[0]] if node != found[1]]
        if (again := _likeliest_fault(trial, found)) and again != found:
            moved = Fit(trial.model.with_faults(found[0], [*others, again[1]]), fit.picks, fit.delays).refined(_TURNS)
            trial = min(trial, moved, key=lambda each: each.raw_misfit)
        slowness = trial.model.ground.slowness
        is_rock = slowness.min() > 1 / FASTEST_ROCK and (slowness[:-1] > slowness[1:]).all()
        steps = np.abs(np.diff(np.log(slowness[found[0]])))
        if not is_rock or steps[steps > 1e-9].min(initial=1) < _LEAST_STEP or _merit(trial, fit, _NEW_FAULT) < 1:
            break
        fit = trial
    return fit


def _with_fault(fit: Fit[Layers], layer: int, node: int) -> Fit[Layers]:
    model = fit.model.with_faults(layer, [*fit.model.faults[layer], node])
    return Fit(model, fit.picks, fit.delays).refined(_TURNS)


def _likeliest_fault(fit: Fit[Layers], near: tuple[int, int] | None = None) -> tuple[int, int] | None:
    """The layer and node at which a step in velocity would gain most, with all else free to follow."""
    model, picks = fit.model, fit.picks
    nodes, cells = model.ground.nodes, np.arange(len(model.ground.nodes) - 1)
    inside = np.flatnonzero((nodes >= picks.stations[0]) & (nodes <= picks.stations[-1]))[
        _LEAST_STRETCH:-_LEAST_STRETCH
    ]
    places = []
    for layer, own in enumerate(model.faults):
        if near:
            places.append(
                inside[(np.abs(inside - near[1]) < _LEAST_STRETCH) & (inside != near[1]) & (layer == near[0])]
            )
        else:
            free = inside[:: max(len(inside) // _MOST_PLACES, 1)][: 0 if model.given[layer] or not layer else None]
            places.append(free[(np.abs(free[:, np.newaxis] - own) >= _LEAST_STRETCH).all(axis=1)])
    if not (listed := [(layer, int(node)) for layer, own in enumerate(places) for node in own]):
        return None
    normal, wanted, new = equations_with(fit, [1.0 * (cells[:, np.newaxis] >= own) for own in places])
    solved = np.linalg.solve(normal[np.ix_(~new, ~new)], np.column_stack([normal[np.ix_(~new, new)], wanted[~new]]))
    left = np.diag(normal)[new] - np.sum(normal[np.ix_(~new, new)] * solved[:, :-1], axis=0) + 1
    pull = wanted[new] - normal[np.ix_(new, ~new)] @ solved[:, -1]
    gains = pull**2 / left * (np.abs(pull / left) > _LEAST_STEP / 2)
    least = 0 if near else (_NEW_FAULT[0] * len(fit.times) + _NEW_FAULT[1]) / 4
    return listed[int(gains.argmax())] if gains.max() > least else None


def equations_with(
    fit: Fit[Layers], patterns: list[Array], by_pick: "Array | None" = None
) -> tuple[Array, Array, Array]:
    """The normal equations with these further changes of each layer's slowness as unknowns, and which those are.

    `by_pick` holds the derivatives by yet more unknowns.
    """
    others = np.zeros((len(fit.times), 0)) if by_pick is None else by_pick
    rays = Rays(fit.model.ground, fit.picks)
    own, more = derivatives_of(rays, fit.model.patterns()), derivatives_of(rays, patterns)
    heights = fit.model.ground.tops[1:].size
    normal, wanted = fit.with_prior(
        *fit.equations(lambda rows: np.hstack([own(rows), more(rows)[:, heights:], others[rows]]))
    )
    first = heights + sum(each.shape[1] for each in fit.model.patterns())
    index = np.arange(len(wanted))
    return normal, wanted, (index >= first) & (index < first + sum(each.shape[1] for each in [*patterns, others]))
