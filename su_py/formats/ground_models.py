"""The tables of surefrac and sutomo: the layered section, the velocity section, and the times that they compute."""

import numpy as np

from su_py.arrays import Array
from su_py.errors import joined
from su_py.formats.picks import picks_text
from su_py.formats.results import results_text
from su_py.methods.layering.fitting import Fit
from su_py.methods.layering.layers import Layers
from su_py.methods.layering.section import LayeredSection, hidden_layer
from su_py.methods.tomography import Tomogram
from su_py.methods.traveltimes import Traveltimes

VERSION = 1


def misfit_note(picks: Traveltimes, rms: float) -> str:
    return (
        f"misfit {1e3 * rms:.2g} ms rms on {len(picks.times)} picks of {picks.shot.max() + 1} shots, "
        f"whose usual error is {1e3 * picks.usual_error:.2g} ms"
    )


def layer_notes(fit: Fit[Layers]) -> list[str]:
    model, each = fit.model, []
    for layer, (slowness, faults) in enumerate(zip(model.ground.slowness, model.faults, strict=True)):
        velocities, remark = joined(np.rint(1 / slowness[[0, *faults]])), " (given)" * bool(model.given[layer])
        if faults:
            remark = f" (changing at {joined(model.ground.nodes[faults].round(1))} m)"
        elif layer == 0 and model.knots > 1:
            velocities, remark = (
                f"{1 / np.median(slowness):.0f}",
                f" (from {1 / slowness.max():.0f} to {1 / slowness.min():.0f})",
            )
        each.append(f"v{layer + 1}={velocities}{remark}")
    notes = [f"nlayer={model.nlayer} {' '.join(each)}", misfit_note(fit.picks, fit.rms)]
    if hidden := hidden_layer(model):
        notes.append(
            f"a hidden layer of {hidden.velocity:.0f} m/s could be up to {hidden.thickness:.2g} m thick, "
            f"and would put the deepest refractor {hidden.deeper:.2g} m lower"
        )
    return notes


def layers_text(section: LayeredSection, notes: list[str], on_map: dict[str, Array]) -> str:
    count = len(section.depth)
    columns = {"x": np.tile(section.x, count), "layer": np.repeat(1 + np.arange(count), len(section.x))}
    columns |= {name: getattr(section, name).ravel() for name in ("velocity", "depth", "depth_error", "velocity_error")}
    if section.elevation.any():
        columns |= {
            "elevation": np.tile(section.elevation, count),
            "layer_elevation": (section.elevation - section.depth).ravel(),
        }
    columns |= {name: np.tile(values, count) for name, values in on_map.items()}
    title = f"su_py layered section, version {VERSION}; metres and seconds; errors are standard errors"
    return results_text([title, *notes], columns, {"layer": 0, "velocity": 0, "velocity_error": 0})


def tomogram_text(tomogram: Tomogram, notes: list[str], on_map: dict[str, Array]) -> str:
    """A row for each cell, down each column of cells in turn."""
    count = len(tomogram.depth)
    depth = np.tile(tomogram.depth, len(tomogram.x))
    columns = {"x": np.repeat(tomogram.x, count), "depth": depth}
    columns |= {"velocity": tomogram.velocity.ravel(), "coverage": tomogram.coverage.ravel()}
    if tomogram.elevation.any():
        columns["elevation"] = np.repeat(tomogram.elevation, count) - depth
    columns |= {name: np.repeat(values, count) for name, values in on_map.items()}
    title = f"su_py velocity section, version {VERSION}; metres and seconds; coverage is the length of ray in a cell"
    return results_text([title, *notes], columns, {"velocity": 0, "coverage": 1})


def times_text(picks: Traveltimes, computed: Array, **more: Array) -> str:
    columns = {"sx": picks.sx, "gx": picks.gx, "time": picks.times, "computed": computed, **more, "error": picks.errors}
    return picks_text(columns, "positions along the line in metres, and picked and computed times in seconds")
