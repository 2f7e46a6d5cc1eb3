"""Part the downgoing waves from the upgoing ones."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces
from su_py.dsp import mutes
from su_py.dsp.fk import SlopeFilter
from su_py.dsp.median import window_for_wavelength
from su_py.errors import DataError, ParameterError, report, warn
from su_py.methods.vsp.fields import FEWEST_LEVELS, Levels, Well
from su_py.methods.vsp.slow import ruling_slowness
from su_py.options import Idle, Options, option

_UNEVEN = 0.25


class Separated(NamedTuple):
    """The two fields, whose sum is the input, and the first breaks used in seconds, NaN for none.

    `nmed` is the window's length. `left_out` marks the live levels that had no say in their neighbours' result.
    """

    up: Array
    down: Array
    times: Array
    nmed: int
    left_out: Array


class Separation(Options):
    nmed: int | None = option("levels in the window", low=FEWEST_LEVELS, high=1001, unset="9; more for close levels")
    wavelength: float | None = option("sets nmed to 2 (wavelength / spacing - 3/2)", None, "m", above=0, high=1e5)
    root: bool = option("repeat the median until nothing changes", False)
    method: str = option("the median; the others are for comparison", "median", choices=("median", "mean", "fk"))
    refine: bool = option("refine the first breaks by matching the direct waves", True)
    balance: bool = option("even out the direct waves for the median, and restore them after", True)
    passes: int = option("each pass after the first takes out the reflections found so far", 2, low=1, high=9)
    keep_mutes: bool = mutes.KEEP_MUTES
    match: bool | None = option("match each level's source signature to its neighbours'", unset="where they differ")

    def idle(self) -> Idle:
        idle = {"median": "", "mean": "root", "fk": "nmed wavelength root refine balance passes match"}
        yield idle[self.method], f"with method={self.method}"
        if self.nmed:
            yield "wavelength", "beside nmed="


def _window(wavelength: float, depths: ArrayLike) -> int:
    if depths is None or not np.ptp(depths):
        raise DataError("wavelength= needs the levels' depths; set them, as sugeometry does, or give nmed=")
    spacing = float(np.median(np.diff(np.unique(depths))))
    if (nmed := window_for_wavelength(wavelength, spacing)) < FEWEST_LEVELS:
        raise ParameterError(f"wavelength={wavelength:g} must be at least 2.5 level spacings of {spacing:g} m")
    return nmed


def separate_vsp(
    samples: ArrayLike,
    dt: float,
    options: Separation,
    *,
    times: ArrayLike = None,
    depths: ArrayLike = None,
    start: ArrayLike = 0.0,
) -> Separated:
    """Separate the upgoing and downgoing waves of one gather in a well.

    Parameters
    ----------
    times : array_like, optional
        Each level's first break (s), NaN for none; by default they are picked.
    depths : array_like, optional
        Each level's depth (m), in any order; by default the levels are evenly spaced.

    Returns
    -------
    Separated
        `up` and `down`, whose sum is the input; the `times` and `nmed` used; and the levels `left_out`.

    Notes
    -----
    The downgoing field is the running median across levels once their first breaks are lined up (Akıncı and Taktak).

    Examples
    --------
    >>> times = 0.1 + 0.01 * np.arange(20)
    >>> direct = np.sinc(60 * (0.002 * np.arange(300) - times[:, None])) ** 3
    >>> print(abs(separate_vsp(direct, 0.002, times=times).up).max() < 0.01)
    True
    """
    return separate(as_traces(samples), dt, options, times, depths, start)


def separate(
    traces: Array,
    dt: float,
    options: Separation,
    times: ArrayLike,
    depths: ArrayLike,
    start: ArrayLike,
    follows: bool = False,
) -> Separated:
    """A component that `follows` another takes that one's refined times as they are."""
    nmed = options.nmed or (_window(options.wavelength, depths) if options.wavelength else 0)
    levels, left_out = Levels.of(traces, dt, times, depths, start), np.zeros(len(traces), bool)
    times = np.full(len(traces), np.nan) if times is None else np.array(times, dtype=np.float64)
    if options.method == "fk":
        found, nmed, places = _downgoing_quadrants(levels.traces, dt, levels.depths, levels.starts), 0, levels.times
    else:
        well = Well(levels, options.refine, options.balance, follows)
        nmed, places = nmed or well.usual_window, well.times
        match = options.match if options.balance and options.refine and not follows else bool(options.match)
        found, up = well.fields(levels.traces, nmed, options.method, options.root, options.passes, match)
        if well.signatures:
            report("the source's signature is matched from level to level")
        if not follows and (slowness := ruling_slowness(well, levels, levels.traces - found, up)):
            at = f", at about {1 / abs(slowness * dt):.0f} m/s," * (depths is not None)
            warn(f"a slow wave{at} rivals the reflections in the upgoing field; run suvspclean first")
        left_out[levels.rows], up = ~well.voters, None  # a fibre has no memory to spare
    times[levels.rows] = np.where(levels.picked, (levels.starts + places) * dt, np.nan)
    down = levels.in_gather(found, len(traces))
    down = mutes.keep_mutes(traces, down) if options.keep_mutes else down
    return Separated(traces - down, down, times, nmed, left_out)


def _downgoing_quadrants(traces: Array, dt: float, depths: Array, start: Array) -> Array:
    """The half of the f-k plane in which time grows with depth."""
    places = np.abs(depths - depths[0]) / (np.median(np.abs(np.diff(depths))) or 1)
    rows = np.rint(places).astype(int)
    if np.abs(places - rows).max() > _UNEVEN or np.diff(rows).min() < 1 or rows[-1] > 4 * len(rows) or np.ptp(start):
        raise DataError("method=fk needs evenly spaced levels, one trace at each, that start together")
    grid = np.zeros((2 * rows[-1] + 2, traces.shape[1]), np.float32)
    grid[rows] = traces
    design = SlopeFilter(traces.shape[1], dt, 1.0, [-1e-12, 1e-12], [0, 1])
    return design.traces(design.filter(design.spectra(grid))[:, rows])
