"""What the first breaks say against the layers that were fitted to them."""

import numpy as np

from su_py.errors import joined, listed
from su_py.methods.layering.choice import FASTEST_ROCK, LEAST_ARRIVALS, Choice, arrivals
from su_py.methods.layering.fitting import Fit
from su_py.methods.layering.layers import LEAST_CONTRAST, Layers
from su_py.methods.layering.section import LayeredSection
from su_py.methods.traveltimes import Traveltimes

_ERRORS, _OF_TIME = 2.0, 0.03  # the misfit that passes: in the picks' errors, and as a share of the usual time
_OFF_TIME = 4.0  # usual errors of a shot's own delay
_LOOSE = 0.1  # a velocity's relative error
_SPAN = 25  # usual errors of time through which a layer must bring the first arrival, to give its velocity
_EXACT = 0.7  # of the usual error
_OTHER_DEPTH = 0.1  # the share by which a rival's deepest refractor must differ to be worth a word


def misfit_doubt(picks: Traveltimes, rms: float, advice: str) -> list[str]:
    if rms < np.hypot(_ERRORS * picks.usual_error, _OF_TIME * np.median(picks.times)):
        return []
    return [
        f"the model does not fit: its times are {1e3 * rms:.2g} ms rms off picks that are good to "
        f"{1e3 * picks.usual_error:.2g} ms; look at the picks with supickedit, {advice}"
    ]


def doubts_about(choice: Choice, section: LayeredSection) -> list[str]:
    fit, picks = choice.fit, choice.fit.picks
    doubts = misfit_doubt(picks, fit.raw_misfit, "or try sutomo")
    if choice.is_smooth:
        doubts.append(
            "a smooth rise of velocity with depth fits as well, so these boundaries may not exist; use sutomo"
        )
    else:
        # On real ground a further layer always fits a little more. It matters where it leaves next to nothing.
        is_exact = choice.rival and min(choice.rival.raw_misfit, fit.raw_misfit) < _EXACT * picks.usual_error
        doubts += (rival_note(choice) if is_exact else []) + _unmeasured(fit, section)
    if (late := np.abs(fit.delays.shots) > _OFF_TIME).any():
        places, most = np.unique(picks.sx[late[picks.shot]]), picks.usual_error * np.abs(fit.delays.shots).max()
        doubts.append(
            f"the shots at {joined(places)} m are up to {1e3 * most:.2g} ms "
            "off the others' time, which is allowed for; check their triggers and depths"
        )
    if section.velocity.max() > FASTEST_ROCK:
        doubts.append(f"no rock has {section.velocity.max():.0f} m/s; check the units of the positions and times")
    return doubts


def rival_note(choice: Choice) -> list[str]:
    if not choice.rival or abs(_deepest(choice.rival) - _deepest(choice.fit)) <= _OTHER_DEPTH * _deepest(choice.fit):
        return []
    other = choice.rival.model.nlayer
    deepest = f", with the deepest refractor at about {_deepest(choice.rival):.3g} m" * (other > 1)
    return [f"nlayer={other} is nearly as likely{deepest}; a borehole would tell"]


def _deepest(fit: Fit[Layers]) -> float:
    tops = fit.model.ground.tops
    return float(np.median(tops[0] - tops[-1]))


def _unmeasured(fit: Fit[Layers], section: LayeredSection) -> list[str]:
    counts, (slowness, intercepts) = arrivals(fit), fit.model.lines()
    if fit.model.nlayer == 1:
        return [
            f"the first breaks show one velocity and no refractor; one that is twice as fast would lie below about "
            f"{fit.picks.distances.max() / (2 * np.sqrt(3)):.2g} m, and needs longer offsets"
        ]
    is_loose = (counts < LEAST_ARRIVALS) | (np.median(section.velocity_error / section.velocity, axis=1) > _LOOSE)
    # A thin layer's wave is never clear of its neighbours', which bias its picks.
    crossovers = np.median(np.diff(intercepts, axis=0), axis=1) / np.maximum(-np.diff(slowness), 1e-9)
    is_loose[1:-1] |= np.diff(crossovers) * slowness[1:-1] < _SPAN * fit.picks.usual_error
    if loose := [layer + 1 for layer in np.flatnonzero(is_loose).tolist() if not fit.model.given[layer]]:
        return [
            f"too few first arrivals measure the velocity of layer {listed(loose)}, so the depths are rough; "
            f"give {listed(f'v{layer}=' for layer in loose)}"
        ]
    if unseen := [layer + 1 for layer in range(1, len(counts)) if counts[layer] < LEAST_ARRIVALS]:
        return [f"layer {listed(unseen)} brings almost no first arrivals, so its depth is a guess"]
    if (alike := np.flatnonzero(slowness[:-1] < LEAST_CONTRAST * slowness[1:])).size:
        return [f"layer {alike[0] + 2} is no faster than the one above, so its depth means nothing; lower nlayer="]
    return []
