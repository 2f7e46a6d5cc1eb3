"""Traveltime tomography. pyGIMLi traces the rays and inverts; the grid, the start and the checks are ours."""

import contextlib
import logging
import os
import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.dsp.running import triangle_sum
from su_py.errors import DataError, ParameterError, progress, report, warn
from su_py.methods.layering.doubts import misfit_doubt
from su_py.methods.layering.gradient import fit_gradient
from su_py.methods.traveltimes import Traveltimes
from su_py.options import Options, option

MOST_POSITIONS = 600
_ROWS, _STRETCH = 20, 3.0  # of cells, and the logarithm of the deepest one's height over the first's
_BELOW_RAYS = 1.5  # the grid's depth over that of the deepest ray in the starting model
_SAME_PLACE = 0.05  # spacings, within which two points share a node
_WIDEST = 0.04  # of the longest offset: a cell's width where there are no geophones
_PER_EDGE = 2  # further nodes on a cell's edge, at which a ray may cross it
_SLOWEST, _FASTEST = 30.0, 9000.0
_EASING = 0.6  # of the smoothness at each iteration, until the picks are fitted to their errors
_WILD = 4.0  # scatters from the starting model, beyond which a pick loses weight
_NEAR_RAY = 2  # cells: shortest paths crowd onto a few, and speak for those between


class Tomography(Options):
    depth: float | None = option("depth of the section", None, "m", above=0, unset="somewhat below the rays")
    smooth: float = option("the first weight of smoothness against fit: pyGIMLi's lambda", 200.0, above=0)
    zweight: float = option("weight of vertical smoothness against horizontal", 0.2, above=0, high=10)
    niter: int = option("most iterations", 12, low=1, high=100)


class Tomogram(NamedTuple):
    """`velocity` (m/s) and `coverage` are (positions `x`, `depth`s below the `elevation`), at the cells' middles.

    `coverage` is the length of ray in a cell (m), and `velocity` is NaN where no ray is near. `misfit` is the rms of
    picked less computed times (s).
    """

    x: Array
    depth: Array
    elevation: Array
    velocity: Array
    coverage: Array
    misfit: float


def load_pygimli() -> Any:
    """Call it before long work, so that its absence is told at once."""
    try:
        with _silenced():
            import pygimli.physics.traveltime
    except ImportError as error:
        raise DataError(f"pyGIMLi is needed ({error}); in su_py's folder, run: pip install '.[tomography]'") from None
    return pygimli


@contextlib.contextmanager
def _silenced() -> Iterator[None]:
    """Its compiled part prints on stdout, where the traces go."""
    sys.stdout.flush()
    kept, before = os.dup(1), logging.root.manager.disable
    try:
        with open(os.devnull, "w") as nowhere, contextlib.redirect_stdout(nowhere):
            os.dup2(nowhere.fileno(), 1)
            logging.disable(logging.ERROR)
            yield
    finally:
        logging.disable(before)
        os.dup2(kept, 1)
        os.close(kept)


def _columns(picks: Traveltimes) -> Array:
    """An edge at every shot and geophone, and more across wide gaps."""
    places = np.unique(picks.x)
    places = places[np.diff(places, prepend=-np.inf) > _SAME_PLACE * picks.spacing]
    parts = np.ceil(np.diff(places) / max(1.5 * picks.spacing, _WIDEST * picks.distances.max()))
    return np.interp(np.arange(parts.sum() + 1), np.append(0, np.cumsum(parts)), places)


def _mesh(pg: Any, picks: Traveltimes, edges: Array, levels: Array) -> Any:
    """Cells that follow the surface, down each column in turn."""
    mesh = pg.Mesh(2)
    nodes = [
        [mesh.createNode(x, top - level, 0.0) for level in levels.tolist()]
        for x, top in zip(edges.tolist(), picks.surface_at(edges).tolist(), strict=True)
    ]
    for left, right in zip(nodes, nodes[1:], strict=False):
        for row in range(len(levels) - 1):
            mesh.createQuadrangle(left[row + 1], right[row + 1], right[row], left[row], 1)
    mesh.createNeighborInfos()
    return mesh


def invert(picks: Traveltimes, options: Tomography) -> tuple[Tomogram, Array, list[str]]:
    """The section, each pick's computed time, and the doubts."""
    pg = load_pygimli()
    if lack := picks.lack_of_reverse():
        raise DataError(f"{lack}, so no rays cross; add a reverse shot, or use surefrac flat=1 for level layers")
    if len(picks.x) > MOST_POSITIONS:
        raise DataError(f"the line has over {MOST_POSITIONS} shot and geophone positions; take a part of it")
    smooth = fit_gradient(picks)
    depths, velocities = smooth.model.profile(picks.distances.max())
    wild = np.maximum(np.abs(picks.times - smooth.times) - _WILD * smooth.scatter, 0)
    edges, bottom = _columns(picks), options.depth or max(_BELOW_RAYS * depths[-1], 3 * picks.spacing)
    if bottom <= (picks.ground - picks.z).max():
        raise ParameterError(f"the section ends at {bottom:g} m, above the deepest shot; give a greater depth=")
    levels = bottom * np.expm1(_STRETCH * np.linspace(0, 1, _ROWS + 1)) / np.expm1(_STRETCH)
    x, depth = (edges[1:] + edges[:-1]) / 2, (levels[1:] + levels[:-1]) / 2
    start = np.tile(1 / np.interp(depth, depths, velocities).clip(1.1 * _SLOWEST, 0.9 * _FASTEST), len(x))
    report(f"depth={bottom:.3g}")
    with _silenced():
        cells, computed, coverage = _iterate(
            pg, picks._replace(errors=np.hypot(picks.errors, wild)), _mesh(pg, picks, edges, levels), start, options
        )
    coverage = coverage.reshape(len(x), -1)
    below = np.maximum.accumulate(coverage[:, ::-1], axis=1)[:, ::-1]
    is_seen = (triangle_sum(triangle_sum(coverage, _NEAR_RAY).T.copy(), _NEAR_RAY).T > 0) & (below > 0)
    velocity, misfits = np.where(is_seen, cells.reshape(len(x), -1), np.nan), picks.times - computed
    tomogram = Tomogram(x, depth, picks.surface_at(x), velocity, coverage, float(np.sqrt(np.mean(misfits**2))))
    doubts = misfit_doubt(picks, tomogram.misfit, "or lower smooth=")
    if options.depth and coverage[:, -1].sum() > 0.05 * coverage.sum():
        doubts.append(
            f"many rays run along the section's floor, so its velocities are too high; raise depth={bottom:g}"
        )
    return tomogram, computed, doubts


def _iterate(pg: Any, picks: Traveltimes, mesh: Any, start: Array, options: Tomography) -> tuple[Array, Array, Array]:
    """Each cell's velocity, the computed times, and each cell's length of ray."""
    data = pg.physics.traveltime.DataContainerTT()
    for x, z in zip(picks.x.tolist(), picks.z.tolist(), strict=True):
        data.createSensor([x, z, 0.0], -1.0)
    data.resize(len(picks.times))
    data["s"], data["g"], data["valid"] = 1.0 * picks.source, 1.0 * picks.receiver, np.ones(len(picks.times))
    data["t"], data["err"] = picks.times, picks.errors
    manager = pg.physics.traveltime.TravelTimeManager(data, secNodes=_PER_EDGE)
    manager.fop.setThreadCount(1)
    manager.inv.setPostStep(lambda done, _: progress(done, options.niter, "iteration"))
    weights = {
        "lam": options.smooth,
        "lambdaFactor": _EASING,
        "zWeight": options.zweight,
        "limits": [1 / _FASTEST, 1 / _SLOWEST],
    }
    found = manager.invert(
        mesh=mesh,
        useGradient=False,
        startModel=start,
        isReference=True,
        maxIter=options.niter,
        verbose=False,
        **weights,
    )
    report(f"niter={len(manager.inv.chi2History) - 1}; chi² is {manager.inv.chi2():.2g}")
    manager.fop.createJacobian(1 / found)
    return np.array(found), np.array(manager.inv.response), np.array(manager.rayCoverage())


def refraction_tomogram(
    sources: ArrayLike,
    receivers: ArrayLike,
    times: ArrayLike,
    options: Tomography,
    *,
    errors: ArrayLike = None,
    source_heights: ArrayLike = 0.0,
    receiver_heights: ArrayLike = 0.0,
) -> Tomogram:
    """Find a smooth velocity section under a line, from the first breaks of all its shots. It needs pyGIMLi.

    Returns
    -------
    Tomogram
        The cells' `x`, `depth` and `elevation`; their `velocity` and `coverage`; and the rms `misfit`.

    Notes
    -----
    pyGIMLi's shortest paths and Gauss-Newton steps minimise Σ ((t - computed) / error)² + smooth × roughness of ln v.

    Examples
    --------
    >>> sx, gx = np.repeat([-2.0, 22, 46], 12), np.tile(4.0 * np.arange(12), 3)
    >>> times = np.arcsinh(50 * abs(gx - sx) / 800) / 25  # v = 400 + 50 z
    >>> section = refraction_tomogram(sx, gx, times)
    >>> print(np.interp(6, section.depth, section.velocity[6]).round(-2))
    700.0
    """
    picks = Traveltimes.of(sources, receivers, times, errors, source_heights, receiver_heights)
    tomogram, _, doubts = invert(picks, options)
    for doubt in doubts:
        warn(doubt)
    return tomogram
