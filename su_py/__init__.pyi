# scripts/stub makes this file from the methods' declarations.
# ruff: noqa: I001
# fmt: off
from collections.abc import Iterator, Sequence
from su_py.arrays import Array
from su_py.errors import DataError, DataWarning, ParameterError
from su_py.methods.absorption.measure import Absorption
from su_py.methods.deconvolution.estimate import EstimatedWavelet
from su_py.methods.deconvolution.zeros import Phase
from su_py.methods.layering.section import LayeredSection
from su_py.methods.refraction.profile import Profile
from su_py.methods.tomography import Tomogram
from su_py.methods.vsp.separation import Separated
from su_py.methods.vsp.velocity import TimeDepth
from su_py.traces.block import Traces
from su_py.traces.io import File
from typing import Any

__version__: str
__all__ = [
    "DataError", "DataWarning", "ParameterError", "Traces", "iter_su", "read_su", "write_su", "from_obspy",
    "to_obspy", "bandpass", "level", "median_filter", "wavelet", "whiten", "deconvolve", "deconvolve_separable",
    "wavelet_phase", "spectral_deconvolve", "estimate_wavelet", "estimate_q", "inverse_q", "predictive_deconvolve",
    "shape_wavelet", "fx_deconvolve", "pick_first_breaks", "separate_vsp", "clean_vsp", "deconvolve_vsp",
    "corridor_stack", "time_depth", "remove_ground_roll", "grm", "refraction_layers", "refraction_tomogram"
]

def iter_su(file: File, *, endian: str | None = None) -> Iterator[Traces]:
    """Read an SU file a block at a time, in bounded memory."""

def read_su(file: File, *, endian: str | None = None) -> Traces:
    """Read a whole SU file."""

def write_su(file: File, traces: Traces, *, endian: str | None = None) -> None:
    """Write traces in SU's format. A named file appears whole or not at all."""

def from_obspy(stream: Any) -> Traces:
    """Traces from ObsPy."""

def to_obspy(traces: Traces, *, dt: float | None = None) -> Any:
    """Traces for ObsPy."""

def bandpass(
    samples: Any, dt: float, *, f: Sequence[float] | float, type: str = 'band', shape: str = 'smooth',
    width: float | None = None, harmonics: int = 1, keep_mutes: bool = True
) -> Array:
    """Zero-phase low-pass, high-pass, band-pass, band-stop and notch filtering."""

def level(
    samples: Any, dt: float, *, start: Any = 0.0, gain: str = 'envelope', window: float | None = None,
    alpha: float = 2.0, beta: float = 0.0
) -> Array:
    """Even out amplitude along each trace."""

def median_filter(
    samples: Any, *, nmed: int = 5, axis: str = 'traces', root: bool = False, ends: str = 'inward',
    keep_mutes: bool = True
) -> Array:
    """A running median across traces or along time."""

def wavelet(
    dt: float, *, type: str = 'ricker', f: Sequence[float] | float | None = None, phase: str = 'zero',
    rotate: float = 0.0, length: float | None = None
) -> tuple[Array, int]:
    """Make a source wavelet."""

def whiten(
    samples: Any, dt: float, *, start: Any = 0.0, gain: str = 'envelope', window: float | None = None,
    alpha: float = 2.0, beta: float = 0.0, f: Sequence[float] | None = None, nfilt: int | None = None,
    shape: str = 'gauss', flank: float = 0.1, level: str = 'flat', keep_mutes: bool = True
) -> Array:
    """Time-variant spectral whitening."""

def deconvolve(
    samples: Any, wavelet: Any, *, origin: float = 0, method: str = 'lsq', pnoise: float | None = None,
    nf: int | None = None, delay: int | None = None, niter: int = 1200, keep_mutes: bool = True
) -> Array:
    """Remove a known wavelet."""

def deconvolve_separable(array: Any, kernel: Any, *, origin: Sequence[int] | None = None) -> Array:
    """Exact deconvolution along every axis, by a kernel that is an outer product of series."""

def wavelet_phase(wavelet: Any) -> Phase:
    """Whether a wavelet is minimum, mixed or maximum phase."""

def spectral_deconvolve(
    samples: Any, dt: float, *, start: Any = 0.0, f: Sequence[float] | None = None, phase: str = 'zero',
    smooth: float | None = None, pnoise: float = 0.001, tmin: float | None = None, tmax: float | None = None,
    keep_mutes: bool = True
) -> Array:
    """Flatten each trace's spectrum within a band, with zero or minimum phase."""

def estimate_wavelet(samples: Any, dt: float, *, length: float | None = None, phase: str = 'auto') -> EstimatedWavelet:
    """Estimate the wavelet of a section from the data alone. Its sign cannot be known."""

def estimate_q(samples: Any, dt: float, *, start: Any = 0.0, times: Any = None, intervals: int = 1) -> Absorption:
    """Measure the quality factor on a section, or from the direct waves in a well."""

def inverse_q(
    samples: Any, dt: float, *, start: Any = 0.0, q: Sequence[float] | float | None = None,
    tq: Sequence[float] | None = None, mode: str = 'both', gain: float | None = None, fref: float | None = None,
    keep_mutes: bool = True
) -> Array:
    """Undo constant-Q absorption: its loss of high frequencies, its delay, or both."""

def predictive_deconvolve(
    samples: Any, dt: float, *, design: tuple[float, float] | None = None, minlag: float | None = None,
    maxlag: float | None = None, pnoise: float = 0.001, mix: Sequence[float] = (1.0,)
) -> Array:
    """Spiking deconvolution of a minimum-phase wavelet or, with a longer gap, the removal of reverberations."""

def shape_wavelet(
    samples: Any, wavelet: Any, desired: Any, *, length: int | None = None, pnoise: float = 0.001
) -> Array:
    """Turn a known wavelet into a desired one, by a causal Wiener filter."""

def fx_deconvolve(
    samples: Any, dt: float, *, fmin: float = 6.0, fmax: float | None = None, twlen: float | None = None,
    taper: float = 0.1, ntrw: int = 10, ntrf: int = 4
) -> Array:
    """Attenuate random noise, by keeping what the neighbouring traces predict."""

def pick_first_breaks(
    samples: Any, dt: float, *, start: Any = 0.0, positions: Any = None, tmin: Any = ..., tmax: Any = ...,
    feature: str = 'onset', fpeak: float | None = None, vmin: float | None = None, vmax: float | None = None
) -> Array:
    """Pick the first breaks of one gather."""

def separate_vsp(
    samples: Any, dt: float, *, times: Any = None, depths: Any = None, start: Any = 0.0, nmed: int | None = None,
    wavelength: float | None = None, root: bool = False, method: str = 'median', refine: bool = True,
    balance: bool = True, passes: int = 2, keep_mutes: bool = True, match: bool | None = None
) -> Separated:
    """Separate the upgoing and downgoing waves of one gather in a well."""

def clean_vsp(
    samples: Any, dt: float, *, times: Any = None, depths: Any = None, start: Any = 0.0,
    v: Sequence[float] | None = None, origin: Sequence[float] | None = None, nmed: int | None = None,
    rounds: int = 10, common: bool | None = None, keep_mutes: bool = True
) -> Array:
    """Remove the tube waves and converted shear waves from one gather in a well."""

def deconvolve_vsp(
    up: Any, down: Any, dt: float, *, times: Any, start: Any = 0.0, f: Sequence[float] | None = None,
    length: float | None = None, pnoise: float = 0.001
) -> Array:
    """Deconvolve each level's upgoing field by its downgoing one."""

def corridor_stack(
    up: Any, dt: float, *, times: Any, start: Any = 0.0, width: float | None = None, delay: float = 0.0,
    deepest: int | None = None
) -> Array:
    """Stack an upgoing field just after its first breaks, where it holds only primaries."""

def time_depth(
    depths: Any, times: Any, *, offsets: Any = 0.0, source_depths: Any = 0.0, levels: int | None = None
) -> TimeDepth:
    """Turn first breaks in a well into vertical times and velocities."""

def remove_ground_roll(
    samples: Any, dt: float, offsets: Any, *, start: Any = 0.0, vmin: float | None = None, vcut: float | None = None,
    backscatter: bool = True, cone: bool = True, balance: bool = True, fmax: float | None = None,
    pmin: float | None = None, pmax: float | None = None, np: int | None = None, nkeep: int | None = None,
    half: int | None = None, step: int | None = None, taper: float = 1.0, path: str = 'linear', wavelet: str = 'none',
    fpeak: float = 30.0, niter: int = 15, nreweight: int = 5, damp: float = 0.0002, maxmemory: float = 2000.0,
    statics: bool = True
) -> Array:
    """Remove a shot gather's waves between `vmin` and `vcut`, by local wavefield decomposition."""

def grm(
    forward: Any, reverse: Any, dt: float, *, shots: Sequence[float], geophones: Any, elevation: Any = 0.0,
    start: float = 0.0, picks: Sequence[Any] | None = None, crossover: Sequence[float] | None = None,
    window: float | None = None, tab: float | None = None, v1: float | None = None, xy: float | None = None,
    v2: Sequence[float] | float | None = None, faults: Sequence[float] | None = None, nfault: int | None = None
) -> Profile:
    """Find the refractor under a spread, by the generalized reciprocal method on whole traces."""

def refraction_layers(
    sources: Any, receivers: Any, times: Any, *, errors: Any = None, source_heights: Any = 0.0,
    receiver_heights: Any = 0.0, nlayer: int | None = None, v1: float | None = None, v2: float | None = None,
    v3: float | None = None, v4: float | None = None, flat: bool = False
) -> LayeredSection:
    """Find up to four layers under a line, from the first breaks of all its shots."""

def refraction_tomogram(
    sources: Any, receivers: Any, times: Any, *, errors: Any = None, source_heights: Any = 0.0,
    receiver_heights: Any = 0.0, depth: float | None = None, smooth: float = 200.0, zweight: float = 0.2,
    niter: int = 12
) -> Tomogram:
    """Find a smooth velocity section under a line, from the first breaks of all its shots. It needs pyGIMLi."""
