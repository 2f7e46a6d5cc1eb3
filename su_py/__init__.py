"""Seismic processing as Unix pipe filters, and as functions on arrays.

The names in `__all__` are the public API. Everything in the sub-packages is private.
"""

import importlib
from typing import Any

__version__ = "0.2.0"

# Imported on first use, because every stage of every pipe pays for this module. Editors read __init__.pyi.
_MODULES = {
    "errors": "DataError DataWarning ParameterError",
    "traces.block": "Traces",
    "traces.io": "iter_su read_su write_su",
    "formats.obspy_streams": "from_obspy to_obspy",
    "dsp.filters": "bandpass",
    "dsp.gains": "level",
    "dsp.median": "median_filter",
    "dsp.wavelets": "wavelet",
    "methods.whitening": "whiten",
    "methods.deconvolution": "deconvolve deconvolve_separable",
    "methods.deconvolution.zeros": "wavelet_phase",
    "methods.deconvolution.spectral": "spectral_deconvolve",
    "methods.deconvolution.estimate": "estimate_wavelet",
    "methods.absorption.measure": "estimate_q",
    "methods.absorption.inverse": "inverse_q",
    "methods.prediction": "predictive_deconvolve shape_wavelet",
    "methods.fx": "fx_deconvolve",
    "methods.picking": "pick_first_breaks",
    "methods.vsp.separation": "separate_vsp",
    "methods.vsp.cleaning": "clean_vsp",
    "methods.vsp.deconvolution": "deconvolve_vsp",
    "methods.vsp.corridor": "corridor_stack",
    "methods.vsp.velocity": "time_depth",
    "methods.groundroll.lwd": "remove_ground_roll",
    "methods.refraction": "grm",
    "methods.layering": "refraction_layers",
    "methods.tomography": "refraction_tomogram",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'su_py' has no attribute '{name}'")
    from su_py.api import public

    found = getattr(importlib.import_module(f"su_py.{_HOMES[name]}"), name)
    return globals().setdefault(name, found if isinstance(found, type) else public(found))


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
