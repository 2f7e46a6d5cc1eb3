"""What a real well adds to its P waves: tube waves, a converted wave, a changing source, and a fibre's shared noise."""

import numpy as np

from su_py.arrays import Array
from su_py.dsp import fourier
from su_py.dsp.shift import shift
from su_py.models.layers import Layers
from su_py.models.vsp import direct_times
from su_py.options import Idle, Options, option

_ECHO = 0.5  # of the tube wave


class WellFlaws(Options):
    tube: float = option("height of a tube wave from the top of the well, against the source's", 0.0, low=0)
    vtube: float = option("its velocity", 1450.0, "m/s", low=20)
    echo: float | None = option("depth at which half of it is sent back up", None, "m", above=0, unset="none")
    convert: float | None = option(
        "depth at which the direct wave starts a downgoing S wave", None, "m", low=0, unset="none"
    )
    shear: float = option("the height of that", 0.4, low=0)
    vpvs: float = option("the P velocity over its own, in every layer", 2.0, low=1.2, high=10)
    signature: float = option(
        "rms change of the source's phase (radians) and spectral slope between levels", 0.0, low=0, high=1
    )
    common: float = option("rms of noise that all levels share, against the source's height", 0.0, low=0)

    def idle(self) -> Idle:
        if not self.tube:
            yield "vtube echo", "without tube="
        if self.convert is None:
            yield "shear vpvs", "without convert="


def slow_waves(
    flaws: WellFlaws, layers: Layers, depths: Array, pulse: tuple[Array, int], dt: float, ns: int
) -> tuple[Array, Array]:
    """The tube waves and the S wave."""

    def arriving(times: Array, heights: "Array | float") -> Array:
        padded = np.tile(np.pad(pulse[0], 64), (len(depths), 1))
        return np.asarray(shift(padded, times / dt - pulse[1] - 64, ns) * np.reshape(heights, (-1, 1)), np.float32)

    tube = shear = np.zeros((1, ns), np.float32)
    if flaws.tube:
        tube = arriving(depths / flaws.vtube, flaws.tube)
    if flaws.tube and flaws.echo:
        tube += arriving((2 * flaws.echo - depths) / flaws.vtube, _ECHO * flaws.tube * (depths < flaws.echo))
    if flaws.convert is not None:
        begins = direct_times(layers, np.array([flaws.convert]))
        shear = arriving(
            begins + flaws.vpvs * (direct_times(layers, depths) - begins), flaws.shear * (depths >= flaws.convert)
        )
    return tube, shear


def with_signatures(traces: Array, flaws: WellFlaws, pulse: Array, seed: int) -> Array:
    """A shot for each level, with a phase and a tilt of its own about the pulse's peak frequency."""
    if not flaws.signature:
        return traces
    nfft = fourier.fast_length(2 * max(traces.shape[1], len(pulse)))
    lines = np.arange(nfft // 2 + 1) / max(int(np.abs(np.fft.rfft(pulse, nfft)).argmax()), 1)
    phases, tilts = flaws.signature * np.random.default_rng([seed, 1]).standard_normal((2, len(traces), 1))
    return fourier.apply_response(traces, np.exp(1j * phases + tilts * np.minimum(lines - 1, 2)), nfft)
