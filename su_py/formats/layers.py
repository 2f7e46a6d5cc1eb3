"""Flat layers from a table of them, or from a log."""

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError
from su_py.formats.columns import Column
from su_py.formats.rows import Table
from su_py.formats.table import Kind, read_table
from su_py.formats.text import Limit
from su_py.models import section
from su_py.models.layers import LayerLists, Layers

_VELOCITY = Column(
    "velocity",
    ("v", "vp", "vel"),
    "m/s",
    largest=20e3,
    guesses=("p velocity", "p wave velocity", "interval velocity", "vint"),
)
_DENSITY = Column(
    "density",
    ("rho", "rhob", "dens"),
    "g/cm3",
    required=False,
    guesses=("bulk density", "den", "rhoz", "zden"),
    largest=25.0,
)
_THICKNESS = Column("thickness", ("h", "dz"), "m", may_be_blank=True, guesses=("thick", "layer thickness"))
_NOT_ACOUSTIC = ("vs", "shear velocity", "poisson", "porosity", "layer", "formation", "unit")
_LAYERS = Kind(
    Limit("a table of layers", 100_000, 16),
    (_THICKNESS, _VELOCITY, _DENSITY),
    aside=(*_NOT_ACOUSTIC, "top", "base", "bottom", "depth"),
)
_LOG = Kind(
    Limit("a log", 1_000_000, 200),
    (
        Column("depth", ("z", "dept", "md", "tvd"), "m", largest=15e3),
        _VELOCITY._replace(required=False),
        _DENSITY,
        Column("sonic", ("dt", "slowness"), "s/m", required=False, guesses=("dtc", "dtco", "dtp", "ac"), largest=0.05),
    ),
    order=("depth", "velocity", "density"),
    aside=(
        *_NOT_ACOUSTIC,
        *"gr gamma sp cali caliper nphi dphi pef drho dts dtsm ild ilm lld lls rt resistivity".split(),
    ),
)
_SLOWEST_ROCK = 20.0


def require_positive(table: Table, name: str, rows: slice = slice(None)) -> None:
    if name in table.columns and not (positive := table.columns[name][rows] > 0).all():
        raise table.error(int(np.argmin(positive)), f"{name} must be above 0")


def _require_metres_a_second(path: str, velocity: Array) -> None:
    if velocity.max() < _SLOWEST_ROCK:
        raise DataError(
            f"{path}: the velocities, up to {velocity.max():g}, are not in m/s; "
            "write 1800 and not 1.800, or name their unit, as in 'velocity (km/s)'"
        )


def layers_from(options: LayerLists) -> Layers | None:
    if options.layers is None:
        return Layers.of(options.thickness or [], options.velocity, options.density) if options.velocity else None
    table = read_table(options.layers, _LAYERS)
    require_positive(table, "thickness", slice(-1))
    require_positive(table, "velocity")
    require_positive(table, "density")
    _require_metres_a_second(table.path, table.columns["velocity"])
    columns = {name: values.tolist() for name, values in table.columns.items()}
    return Layers.of(columns["thickness"][:-1], columns["velocity"], columns.get("density"))


def read_log(path: str, dt: float) -> Layers:
    table = read_table(path, _LOG)
    columns = table.columns
    for name in ("velocity", "density", "sonic"):
        require_positive(table, name)
    if "velocity" not in columns and "sonic" not in table.units_stated:
        raise DataError(f"{path}: needs a velocity column, or a sonic one with its unit, as in 'sonic (us/ft)'")
    velocity = columns["velocity"] if "velocity" in columns else 1 / columns["sonic"]
    _require_metres_a_second(path, velocity)
    order = np.argsort(columns["depth"], kind="stable")
    if columns["depth"][order[0]] < 0:
        raise table.error(int(order[0]), "depth must count down from 0")
    density = columns.get("density", np.ones(len(order)))
    return section.log_layers(columns["depth"][order], velocity[order], density[order], dt)
