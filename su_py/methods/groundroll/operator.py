"""The operator of local wavefield decomposition, D = sum over p of F_p * B_p, and its adjoint."""

import itertools
import math
from collections.abc import Callable

import numpy as np

from su_py.arrays import Array
from su_py.dsp import fourier
from su_py.dsp.filters import rising_edge
from su_py.dsp.shift import delay_response
from su_py.errors import DataError
from su_py.methods.groundroll.design import WAVELETS, Design
from su_py.methods.groundroll.geophones import Geophones
from su_py.methods.groundroll.spread import Spread

# Weights widen a filter's band, so filters are sampled a little more finely than the band needs.
_OVERSAMPLING = 1.25
_ROLL_OFF = 0.2
_WAVELET_PERIODS = 3
KEPT, NOISE = 0, 1


class SlantKernel:
    """Multiplies by the (traces, modes) matrix exp(-i w p moveout) at each frequency, for even steps of p.

    Each slowness is a coarse one plus a fine one, so the matrix is a product of two narrow tables. They
    are several times smaller than it, and quicker, since reading it is what would take the time.
    """

    def __init__(self, moveouts: Array, slownesses: Array, delay: Callable[[Array], Array]) -> None:
        self._modes = len(slownesses)
        self._width = width = self.factors(self._modes)[1]
        self._coarse, fine = (
            np.ascontiguousarray(delay(np.outer(part, moveouts).ravel()).T).reshape(-1, len(part), len(moveouts))
            for part in (slownesses[::width], slownesses[:width] - slownesses[0])
        )
        # Small real products are twice as quick as complex ones. These rows take a real and an imaginary part.
        self._fine = np.stack([fine, 1j * fine], axis=2).view(np.float32).reshape(len(fine), 2 * width, -1)

    @staticmethod
    def factors(modes: int) -> tuple[int, int]:
        width = min(math.ceil(math.sqrt(2 * modes)), modes)
        return -(-modes // width), width

    def spread(self, waves: Array) -> Array:
        """From (modes, frequencies) to (frequencies, traces)."""
        count, height, _ = self._coarse.shape
        grid = fourier.padded(waves.T, height * self._width).reshape(count, height, -1)
        parts = np.matmul(np.ascontiguousarray(grid).view(np.float32), self._fine).view(np.complex64)
        parts *= self._coarse
        return np.asarray(np.einsum("fcx->fx", parts.view(np.float32)).view(np.complex64))

    def stack(self, spectra: Array) -> Array:
        """The adjoint of `spread`."""
        parts = self._coarse.conj()
        parts *= spectra[:, np.newaxis]
        stacks = np.matmul(parts.view(np.float32), self._fine.transpose(0, 2, 1)).view(np.complex64)
        return np.ascontiguousarray(stacks.reshape(len(stacks), -1)[:, : self._modes].T)

    def phases(self, mode: int) -> Array:
        """One column of the matrix, as (frequencies, traces)."""
        coarse, fine = divmod(mode, self._width)
        return self._coarse[:, coarse] * self._fine[:, 2 * fine].view(np.complex64)


class LocalWaves:
    """From filters (windows, modes, `nt`) to a gather (traces, `ns`), with traces in the order of the spread.

    Each sample of a filter lays down a piece of a wave of its mode's slowness p: the wavelet, delayed by
    p (x - centre) at the true distance x of each trace, under the window's taper. A parabolic piece is
    delayed by p (x - centre)² / (half dx). Filters hold only the band up to `fmax`, sampled to suit it, and
    span the record and a margin that wraps round to the times before it.

    `delays` is how much later than the earliest each trace starts, in seconds; samples outside `live` are
    not modelled. `time_weights` and `spectral_weights` scale the filters first, which is how a solver is
    led to sparse ones.
    """

    def __init__(
        self, design: Design, spread: Spread, ns: int, dt: float, delays: Array, live: "Array | None" = None
    ) -> None:
        options = design.options
        self.ns, self.dt, self.slownesses, self._live = ns, dt, design.slownesses, live
        self._parabolic, self._half_length = options.path == "parabolic", spread.half * spread.dx
        self._stations = spread.dx * np.arange(-spread.half, spread.half + 1)
        self.windows = spread.windows(design.step, options.taper)
        wavelet = WAVELETS[options.wavelet]
        self.reach = float(self._moveout(np.array([self._half_length + spread.dx]))[0] * np.abs(self.slownesses).max())
        self.reach += _WAVELET_PERIODS / (options.fpeak if wavelet else design.fmax)
        self.nfft = fourier.fast_length(ns + int((self.reach + delays.max()) / dt) + 1)
        count = min(int(design.fmax * self.nfft * dt + 1e-6), self.nfft // 2) + 1
        self.nt = min(fourier.fast_length(int(2 * _OVERSAMPLING * count)), self.nfft)
        self.model_shape = len(self.windows), len(self.slownesses), self.nt
        self._traces = len(spread.distances)
        shapes = [tuple((spread.distances[window.rows] - window.centre).round(4)) for window in self.windows]
        self._require_room(count, sum(map(len, set(shapes))), options.maxmemory)

        self.freqs = np.arange(count) / (self.nfft * dt)
        spectrum = np.ones(count)
        if count <= self.nfft // 2:
            spectrum -= rising_edge(self.freqs, (1 - _ROLL_OFF) * design.fmax, design.fmax, "smooth")
        if wavelet:
            spectrum *= np.fft.rfft(wavelet(np.fft.fftfreq(self.nfft) * self.nfft * dt, options.fpeak)).real[:count]
        self.spectrum = (spectrum / spectrum.max()).astype(np.float32)
        self._shaping = (self._delay(-delays) * self.spectrum).T
        # Runs of noise modes and of kept ones, which meet the geophones with statics of their own.
        edges = [0, *(np.flatnonzero(np.diff(design.noisy)) + 1).tolist(), len(self.slownesses)]
        self._runs = [(slice(first, end), int(design.noisy[first])) for first, end in itertools.pairwise(edges)]
        self._responses = [self._shaping, self._shaping]
        kernels = {
            shape: [
                SlantKernel(self._moveout(np.array(shape)), self.slownesses[run], self._delay) for run, _ in self._runs
            ]
            for shape in set(shapes)
        }
        self._kernels = [kernels[shape] for shape in shapes]
        self.time_weights: Array = np.ones((len(self.windows), 1, 1), np.float32)
        self.spectral_weights: Array = np.ones((len(self.windows), 1, 1), np.float32)

    def set_geophones(self, of_kept: Geophones, of_noise: Geophones) -> None:
        self._responses = [self._shaping * each.response(self.freqs) for each in (of_kept, of_noise)]

    def adjoint(self, data: Array) -> Array:
        whole = fourier.forward(data if self._live is None else data * self._live, self.nfft)[:, : len(self.freqs)].T
        spectra = [np.ascontiguousarray(whole * response.conj()) for response in self._responses]
        model = np.empty(self.model_shape, np.float32)
        for index, window in enumerate(self.windows):
            pairs = zip(self._kernels[index], self._runs, strict=True)
            stacks = np.vstack(
                [kernel.stack(spectra[kind][:, window.rows] * window.taper) for kernel, (_, kind) in pairs]
            )
            stacks *= self.spectral_weights[index]
            np.multiply(fourier.inverse(stacks, self.nt), self.time_weights[index], out=model[index])
        return model

    def filter_spectra(self, model: Array, index: int) -> Array:
        """The weighted filters of one window, as (modes, frequencies)."""
        spectra = fourier.forward(model[index] * self.time_weights[index], self.nt)[:, : len(self.freqs)]
        return spectra * self.spectral_weights[index]

    def forward(self, model: Array, kinds: tuple[int, ...] = (KEPT, NOISE)) -> Array:
        """The sum of the modes of these kinds."""
        spectra = np.zeros((2, len(self.freqs), self._traces), np.complex64)
        for index, window in enumerate(self.windows):
            waves = self.filter_spectra(model, index)
            for kernel, (run, kind) in zip(self._kernels[index], self._runs, strict=True):
                if kind in kinds:
                    spectra[kind, :, window.rows] += kernel.spread(waves[run]) * window.taper
        return self._to_time(spectra[KEPT] * self._responses[KEPT] + spectra[NOISE] * self._responses[NOISE])

    def each_mode(self, model: Array) -> Array:
        """The modes apart, as (modes, traces, samples)."""
        spectra = np.zeros((len(self.slownesses), len(self.freqs), self._traces), np.complex64)
        for index, window in enumerate(self.windows):
            waves = self.filter_spectra(model, index)
            for kernel, (run, kind) in zip(self._kernels[index], self._runs, strict=True):
                response = self._responses[kind][:, window.rows] * window.taper
                for mode, wave in enumerate(waves[run]):
                    spectra[run.start + mode, :, window.rows] += kernel.phases(mode) * wave[:, np.newaxis] * response
        return np.array([self._to_time(mode) for mode in spectra])

    def pieces(self, taper: Array) -> Array:
        """The operators B_p on even stations, as (modes, stations, samples), with time zero in the middle."""
        middle = int(self.reach / self.dt)
        nfft = fourier.fast_length(2 * middle + 2)
        spectrum = np.interp(np.fft.rfftfreq(nfft, self.dt), self.freqs, self.spectrum, right=0)
        delays = middle + np.outer(self.slownesses, self._moveout(self._stations)) / self.dt
        waves = np.fft.irfft(delay_response(delays.ravel(), nfft) * spectrum, nfft)[:, : 2 * middle + 1]
        return waves.reshape(*delays.shape, -1) * taper[:, np.newaxis] / np.fft.irfft(spectrum, nfft)[0]

    def _to_time(self, spectra: Array) -> Array:
        traces = fourier.inverse(spectra.T, self.nfft, self.ns)
        return traces if self._live is None else traces * self._live

    def _moveout(self, from_centre: Array) -> Array:
        return from_centre**2 / self._half_length if self._parabolic else from_centre

    def _delay(self, seconds: Array) -> Array:
        """exp(-i w t), a row for each time. Asking for a shorter transform gives only the band's frequencies."""
        short = 2 * len(self.freqs)
        return delay_response(seconds / self.dt * short / self.nfft, short)[:, : len(self.freqs)]

    def _require_room(self, frequencies: int, kernel_rows: int, megabytes: float) -> None:
        modes = len(self.slownesses)
        height, width = SlantKernel.factors(modes)
        kernels = 8 * frequencies * kernel_rows * (height + 2 * width)
        filters = len(self.windows) * modes * (16 * frequencies + 12 * self.nt)
        needed = (kernels + filters + 40 * self._traces * self.nfft) / 1e6
        if needed > megabytes:
            raise DataError(
                f"{len(self.slownesses)} modes of this gather need about {needed:.0f} MB; raise vmin=, lower fmax=, "
                f"shorten the traces, or raise maxmemory={megabytes:g}"
            )
