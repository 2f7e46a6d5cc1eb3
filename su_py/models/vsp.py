"""A zero-offset VSP in flat layers: plane pressure waves at normal incidence, with every multiple."""

import math
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.dsp import fourier
from su_py.dsp.wavelets import Source
from su_py.dsp.wavelets import wavelet as make_wavelet
from su_py.models.layers import Layers

FREQUENCY = 50.0
# What wraps round the transform is damped to this share of itself.
_WRAPPED = 1e-6


class Preset(NamedTuple):
    layers: Layers
    levels: int
    spacing: float


# The geometry is that of Akinci and Taktak, who do not list their layers.
PRESETS = {
    "four": Preset(Layers.of([470, 505, 440], [1900, 2500, 3150, 4000], [2.0, 2.15, 2.3, 2.5]), 50, 35.0),
    "eleven": Preset(
        Layers.of(
            [265, 215, 240, 205, 260, 230, 215, 245, 235, 220],
            [1800, 2150, 2550, 2250, 2850, 3300, 2900, 3550, 4100, 3650, 4500],
            [1.95, 2.05, 2.2, 2.1, 2.25, 2.35, 2.25, 2.4, 2.5, 2.4, 2.6],
        ),
        50,
        50.0,
    ),
}


class Wavefields(NamedTuple):
    """Two (levels, samples) fields, whose sum is what a well records, and the direct wave's times in seconds."""

    up: Array
    down: Array
    times: Array


def _place(layers: Layers, depths: Array) -> tuple[Array, Array]:
    """Each depth's layer, and the time from that layer's top. A level on an interface lies just below it."""
    tops = np.concatenate([[0], np.cumsum(layers.thickness)])
    layer = np.searchsorted(tops, depths, side="right") - 1
    return layer, (depths - tops[layer]) / layers.velocity[layer]


def direct_times(layers: Layers, depths: Array) -> Array:
    layer, within = _place(layers, depths)
    return np.concatenate([[0], np.cumsum(layers.one_way_times)])[layer] + within


def synthetic_vsp(
    layers: Layers,
    depths: ArrayLike,
    dt: float,
    ns: int,
    *,
    wavelet: tuple[Array, int] | None = None,
    free_surface: bool = False,
    q: float | None = None,
) -> Wavefields:
    """The upgoing and downgoing pressure at `depths`, in metres, from a unit source at the surface.

    `wavelet` is samples and the index of their time zero; by default a zero-phase 50 Hz Gabor wavelet.
    """
    depths = np.atleast_1d(np.asarray(depths, dtype=np.float64))
    pulse, origin = wavelet or make_wavelet(dt, Source(type="gabor", f=FREQUENCY))
    nfft = fourier.fast_length(2 * (ns + len(pulse)))
    damping = -math.log(_WRAPPED) / (nfft * dt)
    omega = 2 * np.pi * np.fft.rfftfreq(nfft, dt) - 1j * damping
    if q:  # a causal loss, with the times true at the Nyquist frequency
        omega = omega * (1 - np.log(1j * omega * dt / np.pi) / (np.pi * q))
    growth = np.exp(damping * dt * np.arange(nfft))
    at_top = np.fft.rfft(pulse / growth[: len(pulse)], nfft)

    layer, within = _place(layers, depths)
    coefficients, crossings = layers.coefficients, layers.one_way_times
    # From the bottom up: the ratio of up to down at each layer's base, and what passes from its top into the next.
    at_base: dict[int, Array] = {}
    passed: dict[int, Array] = {}
    ratio = np.zeros(len(omega), complex)
    used = np.unique(layer).tolist()
    for index in reversed(range(len(crossings))):
        crossing = np.exp(-1j * omega * crossings[index])
        reverberation = 1 / (1 + coefficients[index] * ratio)
        ratio = (coefficients[index] + ratio) * reverberation
        if index in used:
            at_base[index] = ratio
        # Layers without a level are folded into the one above, so that a long log needs little memory.
        step = crossing * (1 + coefficients[index]) * reverberation
        passed[index] = step if index + 1 in used else step * passed.pop(index + 1, 1)
        ratio = ratio * crossing**2
    if free_surface:
        at_top /= 1 + ratio

    def in_time(spectrum: Array) -> Array:
        return np.asarray((np.fft.irfft(spectrum, nfft) * growth)[origin : origin + ns])

    up, down = np.zeros((2, len(depths), ns), np.float32)
    for index in sorted({0, *used}):
        for row in np.flatnonzero(layer == index):
            down[row] = in_time(at_top * np.exp(-1j * omega * within[row]))
            if index in at_base:
                up[row] = in_time(at_top * at_base[index] * np.exp(-1j * omega * (2 * crossings[index] - within[row])))
        at_top = at_top * passed.get(index, 1)
    return Wavefields(up, down, direct_times(layers, depths))
