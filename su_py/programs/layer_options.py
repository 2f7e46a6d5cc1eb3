"""Flat layers from lists or a table, for the programs that make synthetics."""

import numpy as np

from su_py.cli.job import Job
from su_py.cli.params import ANY_COUNT, Param
from su_py.errors import ParameterError
from su_py.formats.table import Column, Table, read_table
from su_py.models.layers import Layers
from su_py.programs.options import refuse_unused

LAYER_PARAMS = [
    Param("thickness", float, "thickness of each layer but the last", unit="m", count=ANY_COUNT, above=0),
    Param("velocity", float, "velocity of each layer", unit="m/s", count=ANY_COUNT, above=0),
    Param("density", float, "density of each layer, in any one unit", count=ANY_COUNT, above=0, unset="constant"),
    Param("layers", str, "a table of thickness, velocity and density; the last row is the half-space"),
]
VELOCITY = Column("velocity", ("v", "vp", "vel"), "m/s")
DENSITY = Column("density", ("rho", "rhob", "dens"), "g/cm3", required=False)
_THICKNESS = Column("thickness", ("h", "dz"), "m", may_be_blank=True)


def require_positive(table: Table, name: str, rows: slice = slice(None)) -> None:
    if name in table.columns and not (positive := table.columns[name][rows] > 0).all():
        raise table.error(int(np.argmin(positive)), f"{name} must be above 0")


def layers_from(job: Job) -> Layers | None:
    args = job.args
    if args.layers is None:
        if args.velocity is None and (args.thickness or args.density):
            raise ParameterError("thickness= and density= need velocity=")
        return Layers.of(args.thickness or [], args.velocity, args.density) if args.velocity else None
    refuse_unused(job, ("thickness", "velocity", "density"), "beside layers=")
    table = read_table(args.layers, [_THICKNESS, VELOCITY, DENSITY])
    require_positive(table, "thickness", slice(-1))
    require_positive(table, "velocity")
    require_positive(table, "density")
    columns = {name: values.tolist() for name, values in table.columns.items()}
    return Layers.of(columns["thickness"][:-1], columns["velocity"], columns.get("density"))
