"""Flat layers from a table of them, or from a log."""

import numpy as np

from su_py.errors import DataError
from su_py.formats.table import Column, Table, read_table
from su_py.models import section
from su_py.models.layers import LayerLists, Layers

VELOCITY = Column("velocity", ("v", "vp", "vel"), "m/s")
DENSITY = Column("density", ("rho", "rhob", "dens"), "g/cm3", required=False)
_THICKNESS = Column("thickness", ("h", "dz"), "m", may_be_blank=True)
_LOG_COLUMNS = [
    Column("depth", ("z", "dept", "md", "tvd"), "m"),
    VELOCITY._replace(required=False),
    DENSITY,
    Column("sonic", ("dt", "slowness"), "s/m", required=False),
]
_SLOWEST_ROCK = 20.0


def require_positive(table: Table, name: str, rows: slice = slice(None)) -> None:
    if name in table.columns and not (positive := table.columns[name][rows] > 0).all():
        raise table.error(int(np.argmin(positive)), f"{name} must be above 0")


def layers_from(options: LayerLists) -> Layers | None:
    if options.layers is None:
        return Layers.of(options.thickness or [], options.velocity, options.density) if options.velocity else None
    table = read_table(options.layers, [_THICKNESS, VELOCITY, DENSITY])
    require_positive(table, "thickness", slice(-1))
    require_positive(table, "velocity")
    require_positive(table, "density")
    columns = {name: values.tolist() for name, values in table.columns.items()}
    return Layers.of(columns["thickness"][:-1], columns["velocity"], columns.get("density"))


def read_log(path: str, dt: float) -> Layers:
    table = read_table(path, _LOG_COLUMNS, order=("depth", "velocity", "density"))
    columns = table.columns
    for name in ("velocity", "density", "sonic"):
        require_positive(table, name)
    if "velocity" not in columns and "sonic" not in table.units_stated:
        raise DataError(f"{path}: needs a velocity column, or a sonic one with its unit, as in 'sonic (us/ft)'")
    velocity = columns["velocity"] if "velocity" in columns else 1 / columns["sonic"]
    if velocity.max() < _SLOWEST_ROCK:
        raise DataError(f"{path}: the velocities are not in m/s; name their unit, as in 'velocity (km/s)'")
    order = np.argsort(columns["depth"], kind="stable")
    if columns["depth"][order[0]] < 0:
        raise table.error(int(order[0]), "depth must count down from 0")
    density = columns.get("density", np.ones(len(order)))
    return section.log_layers(columns["depth"][order], velocity[order], density[order], dt)
