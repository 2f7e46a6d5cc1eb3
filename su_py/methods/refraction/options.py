"""What the user may settle in place of the data."""

from collections.abc import Sequence

import numpy as np

from su_py.errors import ParameterError
from su_py.methods.refraction.velocity import MOST_FAULTS
from su_py.options import Options, Param, option


class Pairing(Options):
    crossover: Sequence[float] | None = option(
        "least offset of the refraction, for both shots or each", None, "m", count=(1, 2), low=0, unset="from the picks"
    )
    window: float | None = option("length of arrival to use", None, "s", above=0, unset="one period", duration=True)
    tab: float | None = option("reciprocal time", None, "s", above=0, unset="extrapolated", duration=True)
    v1: float | None = option("overburden velocity", None, "m/s", low=10, unset="from the direct wave, else from XY")


class Refractor(Pairing):
    xy: float | None = option("geophone separation", None, "m", low=0, unset="the optimum")
    v2: Sequence[float] | float | None = option(
        "refractor velocities along the line", None, "m/s", count=(1, 20), low=10, unset="from the data"
    )
    faults: Sequence[float] | None = option("where they change", None, "m", count=(0, 19), unset="from the data")
    nfault: int | None = option("number of such places", low=0, high=19, unset=f"as the data show, up to {MOST_FAULTS}")

    def fault_counts(self) -> set[int]:
        """The number of faults that each of the three ways to give it implies."""
        counts = (self.nfault, None if self.faults is None else len(self.faults), self.v2 and np.size(self.v2) - 1)
        return {count for count in counts if isinstance(count, int)}

    def check(self) -> None:
        if len(self.fault_counts()) > 1:
            raise ParameterError("nfault=, faults= and v2= disagree; there is one more velocity than there are faults")


SHOTS = Param(
    "shots", float, "the two shots' positions", unit="m", count=2, unset="the nearest that enclose the spread"
)
PANELS = Param("xy", float, "geophone separations, a panel each", unit="m", count=(1, 100), low=0, unset="the optimum")
