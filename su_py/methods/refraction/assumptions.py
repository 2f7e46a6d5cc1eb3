"""The GRM assumes one layer on one refractor. Layers that are fitted to the first breaks put that to the test."""

from collections.abc import Sequence

import numpy as np

from su_py.errors import DataError
from su_py.methods.layering.choice import arrivals, choose
from su_py.methods.layering.fitting import Fit
from su_py.methods.layering.layers import Layers
from su_py.methods.refraction.arrivals import Shot
from su_py.methods.refraction.options import Refractor
from su_py.methods.traveltimes import Traveltimes


def checked(shots: Sequence[Shot], options: Refractor) -> tuple[Refractor, list[str]]:
    """The options, with no faults unless the ground bears them out or the user gave them; and the doubts."""
    try:
        choice = choose(_first_breaks(shots), range(2, 4), [0, 0, 0])
    except DataError:  # the GRM will name the cause more nearly
        return options, []
    model, doubts = choice.fit.model, []
    if choice.is_smooth:
        doubts.append(
            "a smooth rise of velocity with depth fits as well, so there may be no refractor; use surefrac or sutomo"
        )
    elif model.nlayer > 2 and _shows_three(choice.fit) and not (options.crossover and options.v1):
        velocities = ", ".join(f"{1 / slowness:.0f}" for slowness in model.lines()[0])
        doubts.append(
            f"the first breaks show more than two layers ({velocities} m/s), so these depths are wrong; use surefrac"
        )
    has_faults = model.faults[-1] and not doubts
    return options if has_faults or options.fault_counts() else options.but(nfault=0), doubts


def _shows_three(fit: Fit[Layers]) -> bool:
    """Far shots see no top layer, and the few arrivals at their near ends may bend for other reasons."""
    counts = arrivals(fit)
    return bool(fit.picks.reaches_source or counts[1] > counts.sum() / 4)


def _first_breaks(shots: Sequence[Shot]) -> Traveltimes:
    receivers, times, heights = np.concatenate([(shot.geophones, shot.picks, shot.elevation) for shot in shots], axis=1)
    sources, depths = np.repeat(
        [(shot.position, shot.burial) for shot in shots], [len(shot.picks) for shot in shots], axis=0
    ).T
    order = np.argsort(receivers)
    return Traveltimes.of(
        sources, receivers, times, None, np.interp(sources, receivers[order], heights[order]), heights, depths
    )
