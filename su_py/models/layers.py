"""Plane waves at normal incidence in flat layers, with every multiple."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.errors import ParameterError
from su_py.options import Idle, Options, option


class LayerLists(Options):
    thickness: Sequence[float] | None = option("thickness of each layer but the last", unit="m", above=0)
    velocity: Sequence[float] | None = option("velocity of each layer", unit="m/s", above=0)
    density: Sequence[float] | None = option("density of each layer, in any one unit", above=0, unset="constant")
    layers: str | None = option("a table of thickness, velocity and density; the last row is the half-space")

    def check(self) -> None:
        if not (self.velocity or self.layers) and (self.thickness or self.density):
            raise ParameterError("thickness= and density= need velocity=")

    def idle(self) -> Idle:
        return [("thickness velocity density", "beside layers=")] * bool(self.layers)


class Layers(NamedTuple):
    """Thicknesses in metres, and velocities and densities with one more entry, for the half-space."""

    thickness: Array
    velocity: Array
    density: Array

    @classmethod
    def of(cls, thickness: Sequence[float], velocity: Sequence[float], density: Sequence[float] | None) -> "Layers":
        density = [1.0] * len(velocity) if density is None else density
        if len(thickness) != len(velocity) - 1 or len(density) != len(velocity):
            raise ParameterError(
                f"{len(velocity)} velocities need {len(velocity)} densities and {len(velocity) - 1} thicknesses "
                f"(the last layer has no bottom), not {len(density)} and {len(thickness)}"
            )
        return cls(*(np.asarray(values, dtype=np.float64) for values in (thickness, velocity, density)))

    @property
    def coefficients(self) -> Array:
        """Each interface's reflection coefficient for pressure arriving from above."""
        impedance = self.velocity * self.density
        return np.diff(impedance) / (impedance[1:] + impedance[:-1])

    @property
    def one_way_times(self) -> Array:
        """The time to cross each layer."""
        return self.thickness / self.velocity[:-1]


def reflection_response(layers: Layers, omega: Array, multiples: bool = True) -> Array:
    """The upgoing wave at the surface for a unit downgoing one, at (complex) angular frequencies.

    From the bottom up, R = (r + R') / (1 + r R'), where R' is the response below, delayed. Without
    `multiples` it is the series of coefficients, with no transmission loss.
    """
    response = np.zeros(omega.shape, complex)
    for coefficient, time in zip(layers.coefficients[::-1], layers.one_way_times[::-1], strict=True):
        response = (coefficient + response) / (1 + coefficient * response if multiples else 1)
        response *= np.exp(-2j * omega * time)
    return response
