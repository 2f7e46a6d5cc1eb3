"""Fitted layers as a section: depths under the geophones, their errors, and what could lie hidden."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.dsp.interpolation import shares_of
from su_py.methods.layering.choice import equations_with
from su_py.methods.layering.fitting import Fit
from su_py.methods.layering.layers import Layers, delay_rates, ramps
from su_py.methods.layering.rays import Rays

# What the fit leaves out, and the errors must not: a velocity's drift along the line, and a share of any depth.
_DRIFT, _DRIFT_KNOTS, _OF_DEPTH = 0.04, 12, 0.02
_INDEPENDENT = 4  # picks that count as one, since neighbours share a picker's errors
_SEEN_FROM = 1.5  # spacings from a ray


class LayeredSection(NamedTuple):
    """Layers under the geophones at `x`, in metres and seconds. Errors are standard errors.

    `velocity`, `depth` and their errors are (layers, geophones). `depth` is measured straight down from the
    `elevation` to the layer's top, and is NaN where no ray passes. `misfit` is the rms of picked less computed times.
    """

    x: Array
    elevation: Array
    velocity: Array
    velocity_error: Array
    depth: Array
    depth_error: Array
    misfit: float


def section_of(fit: Fit[Layers]) -> LayeredSection:
    ground, picks, x = fit.model.ground, fit.picks, fit.picks.stations
    elevation, velocity = picks.surface_at(x), 1 / ground.slowness[:, ground.cell(x)]
    depth = np.array([np.interp(x, ground.nodes, ground.tops[0] - top) for top in ground.tops])
    of_tops, of_logs = _errors(fit)
    depth_error = np.hypot([np.interp(x, ground.nodes, each) for each in of_tops], _OF_DEPTH * depth)
    unseen = ~_reached(Rays(ground, picks), x, _SEEN_FROM * max(picks.spacing, np.median(np.diff(ground.nodes))))
    depth[unseen] = depth_error[unseen] = np.nan
    return LayeredSection(x, elevation, velocity, velocity * of_logs[:, ground.cell(x)], depth, depth_error, fit.rms)


def _errors(fit: Fit[Layers]) -> tuple[Array, Array]:
    """Of each top's height at the nodes, and of the logarithm of each cell's slowness."""
    model, nodes = fit.model, fit.model.ground.nodes
    drift = _DRIFT * ramps(nodes, _DRIFT_KNOTS)
    loose = Fit(model, fit.picks, fit.delays)
    loose.scatter *= np.sqrt(_INDEPENDENT)
    # Waves interfere in a way that goes with the offset, so a picker errs alike on every shot there.
    reach = np.log1p(fit.picks.distances / (2 * fit.picks.spacing))
    habits = fit.picks.usual_error * shares_of(np.linspace(0, reach.max(), _DRIFT_KNOTS), reach)
    normal, _, new = equations_with(loose, [drift] * model.nlayer, habits)
    variances = np.diag(np.linalg.inv(normal + np.diag(new)))
    heights, patterns = model.ground.tops[1:].size, model.patterns()
    logs = np.split(variances[heights:], np.cumsum([each.shape[1] for each in patterns]))
    of_tops = np.append(0 * nodes, variances[:heights]).reshape(model.nlayer, -1)
    return np.sqrt(of_tops), np.sqrt([each @ own for each, own in zip(patterns, logs, strict=False)])


def _reached(rays: Rays, x: Array, within: float) -> Array:
    """Whether a ray meets each layer's top near each position, from within its own stretch of first arrivals."""
    count = len(rays.ground.tops)
    reached = np.ones((count, len(x)), bool)
    for top in range(1, count):
        met = np.concatenate([legs[top] for layer in range(top, count) for legs, _ in rays.paths(layer)])
        reached[top] = np.abs(x[:, np.newaxis] - met).min(axis=1, initial=np.inf) <= within
    return reached


class Hidden(NamedTuple):
    """A layer of this velocity and thickness on the deepest refractor would put that so much `deeper`."""

    velocity: float
    thickness: float
    deeper: float


def hidden_layer(model: Layers) -> Hidden | None:
    """The thickest layer, midway in velocity, whose head wave would just fail to come first."""
    slowness, intercepts = model.lines()
    if model.nlayer < 2 or (np.diff(slowness) >= 0).any():
        return None
    intercepts, new = np.median(intercepts, axis=1), np.sqrt(slowness[-1] * slowness[-2])
    own = intercepts[-2] + (intercepts[-1] - intercepts[-2]) * (slowness[-2] - new) / (slowness[-2] - slowness[-1])
    without = np.linalg.solve(delay_rates(slowness)[1:], intercepts[1:])
    within = np.linalg.solve(delay_rates(np.insert(slowness, -1, new))[1:], np.insert(intercepts, -1, own)[1:])
    return Hidden(float(1 / new), float(within[-1]), float(within.sum() - without.sum()))
