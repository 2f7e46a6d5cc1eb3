"""Seismic processing as Unix pipe filters, and as functions on arrays.

The names in `__all__` are the public API. Everything in the sub-packages is private.
"""

import importlib
from typing import Any

__version__ = "0.1.0"

# Imported on first use, because every stage of every pipe pays for this module.
_HOMES = {
    "DataError": "errors",
    "DataWarning": "errors",
    "ParameterError": "errors",
    "Traces": "traces.block",
    "iter_su": "traces.io",
    "read_su": "traces.io",
    "write_su": "traces.io",
    "from_obspy": "formats.obspy_streams",
    "to_obspy": "formats.obspy_streams",
    "bandpass": "dsp.filters",
    "level": "dsp.gains",
    "wavelet": "dsp.wavelets",
    "whiten": "methods.whitening",
    "deconvolve": "methods.deconvolution",
    "deconvolve_separable": "methods.deconvolution",
    "wavelet_phase": "methods.deconvolution.zeros",
    "spectral_deconvolve": "methods.deconvolution.spectral",
    "predictive_deconvolve": "methods.prediction",
    "shape_wavelet": "methods.prediction",
    "fx_deconvolve": "methods.fx",
    "median_filter": "dsp.median",
    "pick_first_breaks": "methods.picking",
    "separate_vsp": "methods.vsp.separation",
    "deconvolve_vsp": "methods.vsp.deconvolution",
    "corridor_stack": "methods.vsp.corridor",
    "time_depth": "methods.vsp.velocity",
    "remove_ground_roll": "methods.groundroll.lwd",
    "grm": "methods.refraction",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'su_py' has no attribute '{name}'")
    return getattr(importlib.import_module(f"su_py.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
