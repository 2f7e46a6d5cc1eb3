"""Local wavefield decomposition of a gather into modes, one a slowness."""

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, per_trace, rms
from su_py.dsp import fourier, mutes
from su_py.dsp.filters import rising_edge
from su_py.dsp.running import triangle_mean
from su_py.dsp.spectrum import cosine_taper
from su_py.errors import DataError, warn
from su_py.methods.groundroll import sparsity
from su_py.methods.groundroll.design import Design, GroundRoll
from su_py.methods.groundroll.operator import LocalWaves
from su_py.methods.groundroll.spread import FEWEST_TRACES, Spread, spacing, true_offsets

_SUSPECT_SHARE = 0.25
# The gain that evens out a gather for the fit must change little along a wavelet, or along an operator.
_GAIN_PERIODS = 8
_LOCAL_POWER = 0.4
_GAIN_FLOOR = 1e-3


class TooFewTraces(DataError):
    """No slope can be measured on this gather."""


class Decomposition:
    """A (traces, samples) gather as a sum of modes. Every result has its traces in the order given.

    `offsets` are signed distances from the source in metres, or one number, the spacing, where the place
    of the source is not known. `start` is the time of each trace's first sample. All-zero traces and muted
    samples take no part. `slownesses` names the modes, `noisy` marks those that are noise, and `misfits`
    holds the relative misfit after each run of the solver.
    """

    def __init__(
        self, samples: ArrayLike, dt: float, offsets: ArrayLike, options: GroundRoll, start: ArrayLike = 0.0
    ) -> None:
        self._input, self._dt = as_traces(samples), dt
        count, ns = self._input.shape
        options.check_axis(ns, dt)
        live = np.flatnonzero(self._input.any(axis=1))
        if len(live) < FEWEST_TRACES:
            raise TooFewTraces(f"it takes {FEWEST_TRACES} live traces to measure a slope")
        if np.ndim(offsets) == 0:
            options = options.but(backscatter=True, cone=False)
            positions = abs(offsets) * np.arange(count, dtype=np.float64)
        elif np.shape(offsets) != (count,) or not np.isfinite(offsets).all():
            raise DataError(f"{count} traces need {count} finite offsets, or one spacing")
        else:
            positions = np.zeros(count)
            positions[live] = true_offsets(np.asarray(offsets)[live])
        self.dx = spacing(positions[live] if np.ndim(offsets) else positions)

        levels = rms(self._input[live])
        self.design = design = Design(options, (self._input[live] / levels).astype(np.float32), dt, self.dx)
        self.slownesses, self.noisy = design.slownesses, design.noisy
        spread = Spread(positions[live], self.dx, design.half)
        if not len(spread.order):
            raise TooFewTraces(f"no trace has {FEWEST_TRACES - 1} live neighbours within half={design.half} stations")
        if len(spread.order) < len(live):
            warn("traces with too few neighbours to show a slope are left out of the fit, and keep their noise")
        self._rows, self._distances = live[spread.order], spread.distances
        self._starts = per_trace(start, count)[self._rows]

        traces = self._input[self._rows]
        self._scales = np.broadcast_to(levels.max(), traces.shape)
        if options.balance:
            self._scales = _balancing_scales(traces, design.period / dt, design.half)
        muted = mutes.muted(traces)
        self.operator = LocalWaves(
            design, spread, ns, dt, self._starts - self._starts.min(), None if muted is None else ~muted
        )
        if not options.nreweight:
            # As published, a filter has the gather's size and no margin.
            span = ns + np.ptp(self._starts) / dt
            inside = np.arange(self.operator.nt) * self.operator.nfft < self.operator.nt * span
            self.operator.time_weights = self.operator.time_weights * inside
        balanced = (traces / self._scales).astype(np.float32)
        self._model, self.misfits = sparsity.solve(
            self.operator, balanced, self.noisy, options.niter, options.nreweight, options.damp
        )

    def noise(self) -> Array:
        """The sum of the slow modes, within the cone if there is one."""
        noise = self.operator.forward(self._model, self.noisy)
        if not self.design.options.cone:
            return self._restored(noise)
        # Time after the fastest noise could arrive, in periods; a zero-phase wavelet starts before it does.
        lead = self._starts - self._distances / self.design.vcut
        times = lead[:, np.newaxis] + self._dt * np.arange(noise.shape[1])
        inside = noise * rising_edge(times / self.design.period, -2, -1, "trapezoid")
        if np.mean((rms((noise - inside) * self._scales) / rms(self._input[self._rows])) ** 2) > _SUSPECT_SHARE:
            warn("strong slow waves come too early to be from the shot, and are kept; check delrt, or give cone=0")
        return self._restored(inside)

    def filtered(self) -> Array:
        """The gather less the noise, which keeps whatever was not modelled."""
        return self._input - self.noise()

    def kept(self) -> Array:
        """The sum of the fast modes."""
        return self._restored(self.operator.forward(self._model, ~self.noisy))

    def fit(self) -> Array:
        """The sum of all modes."""
        return self._restored(self.operator.forward(self._model))

    def modes(self) -> Array:
        """(modes, traces, samples)."""
        needed = 16e-6 * len(self.slownesses) * self._input.size
        if needed > self.design.options.maxmemory:
            raise DataError(f"the modes need about {needed:.0f} MB; give less of the gather, or raise maxmemory=")
        return self._restored(self.operator.each_mode(self._model))

    def filters(self) -> tuple[Array, Array]:
        """F_p as (modes, windows, samples), and the trace nearest to each window's centre.

        With step=1 and balance off, convolving them with `operators` gives the modes.
        """
        operator = self.operator
        nearest = np.array(
            [w.rows.start + np.argmin(np.abs(self._distances[w.rows] - w.centre)) for w in operator.windows]
        )
        # Inside, a piece has unit energy across the traces and a unit spectrum; `operators` peak at 1.
        peak = np.fft.irfft(operator.spectrum, operator.nfft)[0] / np.linalg.norm(self._taper())
        filters = [
            fourier.inverse(operator.filter_spectra(self._model, index), operator.nfft, operator.ns)
            * (peak * self._scales[row]).astype(np.float32)
            for index, row in enumerate(nearest)
        ]
        order = np.argsort(self._rows[nearest], kind="stable")
        return np.stack(filters, axis=1)[:, order], self._rows[nearest][order]

    def operators(self) -> Array:
        """B_p as (modes, 2 half + 1, samples), outward from the source, with time zero in the middle."""
        return self.operator.pieces(self._taper())

    def _taper(self) -> Array:
        return cosine_taper(2 * self.design.half + 1, self.design.options.taper)

    def _restored(self, balanced: Array) -> Array:
        whole = np.zeros((*balanced.shape[:-2], *self._input.shape), np.float32)
        whole[..., self._rows, :] = balanced * self._scales
        return whole


def _balancing_scales(traces: Array, period: float, half: int) -> Array:
    """What to divide live, neighbouring traces by. `period` is the dominant one, in samples.

    Sparsity is judged against the strongest wave, so without this a weak late reflection is shared out
    among aliased slow modes. Out go each trace's level, the decay that all share, and part of what is left.
    """
    reach = round(_GAIN_PERIODS * period)
    level = rms(traces) * np.ones(traces.shape[1])
    decay = _floored_root(triangle_mean(np.square(traces / level).mean(axis=0), reach))
    level *= rms(traces / (level * decay)) * decay
    local = triangle_mean(triangle_mean(np.square(traces / level), reach).T, half).T
    level *= _floored_root(local) ** _LOCAL_POWER
    return level * rms(traces / level)


def _floored_root(power: Array) -> Array:
    return np.sqrt(power / power.max()) + _GAIN_FLOOR


def remove_ground_roll(
    samples: ArrayLike, dt: float, offsets: ArrayLike, options: GroundRoll, *, start: ArrayLike = 0.0
) -> Array:
    """Remove a shot gather's waves between `vmin` and `vcut`, by local wavefield decomposition.

    Parameters
    ----------
    offsets : array_like or float
        Each trace's signed distance from the source (m); or one number, the spacing, if the source's place is unknown.

    Returns
    -------
    ndarray
        The gather less its slow modes, in float32.

    Notes
    -----
    Fits D = sum over p of F_p * B_p, where B_p is a short piece of a plane wave of slowness p, with sparse F (Karslı).

    Examples
    --------
    >>> x, t = 5.0 * np.arange(1, 25), 0.004 * np.arange(200)
    >>> roll = np.sinc(30 * (t - x[:, None] / 300 - 0.1)) ** 3
    >>> print(remove_ground_roll(roll, 0.004, x, vmin=200, vcut=800).std() < 0.1 * roll.std())
    True
    """
    return Decomposition(samples, dt, offsets, options, start).filtered()
