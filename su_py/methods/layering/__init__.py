"""Layers under a line, from the first breaks of all its shots."""

import itertools

from su_py.arrays import ArrayLike
from su_py.errors import DataError, ParameterError, warn
from su_py.methods.layering.choice import MOST_LAYERS, Choice, choose
from su_py.methods.layering.doubts import doubts_about
from su_py.methods.layering.section import LayeredSection, section_of
from su_py.methods.traveltimes import Traveltimes
from su_py.options import Options, option


def _velocity(layer: str) -> float | None:
    return option(f"velocity of the {layer} layer", None, "m/s", low=10, unset="from the data")  # type: ignore[no-any-return]


class Layering(Options):
    nlayer: int | None = option("number of layers", low=1, high=MOST_LAYERS, unset="chosen by the misfit")
    v1: float | None = _velocity("top")
    v2: float | None = _velocity("second")
    v3: float | None = _velocity("third")
    v4: float | None = _velocity("fourth")
    flat: bool = option("give each layer one thickness and velocity, which even one shot can measure", False)

    @property
    def given(self) -> list[float]:
        return [each or 0.0 for each in (self.v1, self.v2, self.v3, self.v4)]

    @property
    def least(self) -> int:
        return max((layer for layer, velocity in enumerate(self.given, 1) if velocity), default=1)

    def check(self) -> None:
        if self.nlayer and self.nlayer < self.least:
            raise ParameterError(f"v{self.least}= is given, and nlayer={self.nlayer} has no such layer")
        if any(upper >= lower for upper, lower in itertools.pairwise(filter(None, self.given))):
            raise ParameterError("the velocities must rise downward, since a slower layer gives no head wave")


def interpret(picks: Traveltimes, options: Layering) -> tuple[Choice, LayeredSection, list[str]]:
    """The fit, the section that it gives, and the doubts about it."""
    if not options.flat and (lack := picks.lack_of_reverse()):
        raise DataError(
            f"{lack}, so dip cannot be told from velocity; add a reverse shot, "
            "or give flat=1 for the apparent velocities and the depths of level layers"
        )
    counts = range(options.nlayer or options.least, (options.nlayer or MOST_LAYERS) + 1)
    choice = choose(picks, counts, options.given, options.flat)
    section = section_of(choice.fit)
    return choice, section, doubts_about(choice, section)


def refraction_layers(
    sources: ArrayLike,
    receivers: ArrayLike,
    times: ArrayLike,
    options: Layering,
    *,
    errors: ArrayLike = None,
    source_heights: ArrayLike = 0.0,
    receiver_heights: ArrayLike = 0.0,
) -> LayeredSection:
    """Find up to four layers under a line, from the first breaks of all its shots.

    Returns
    -------
    LayeredSection
        The geophones' `x` and `elevation`; each layer's `velocity`, `depth` and `depth_error` under them, as
        (layers, geophones); and the rms `misfit`.

    Notes
    -----
    Time-terms, t = a(shot) + a(geophone) + ∫ dx / V, in which each term is the least time through the layers above.

    Examples
    --------
    >>> sx, gx = np.repeat([-2.0, 46, 94], 24), np.tile(4.0 * np.arange(24), 3)
    >>> times = np.minimum(abs(gx - sx) / 500, 0.0194 + abs(gx - sx) / 2000)  # 500 m/s on 2000 m/s at 5 m
    >>> section = refraction_layers(sx, gx, times)
    >>> section.velocity[:, 12].round(-1).tolist(), section.depth[:, 12].round(1).tolist()
    ([500.0, 2000.0], [0.0, 5.0])
    """
    picks = Traveltimes.of(sources, receivers, times, errors, source_heights, receiver_heights)
    _, section, doubts = interpret(picks, options)
    for doubt in doubts:
        warn(doubt)
    return section
