"""Local wavefield decomposition of a gather into modes, one a slowness."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from su_py.arrays import Array, ArrayLike, rms
from su_py.dsp import fourier, mutes
from su_py.dsp.spectrum import cosine_taper
from su_py.errors import DataError, listed, warn
from su_py.methods.groundroll import fitting
from su_py.methods.groundroll.balance import balancing_scales
from su_py.methods.groundroll.cone import Cone, widest
from su_py.methods.groundroll.design import Design, GroundRoll
from su_py.methods.groundroll.geophones import relative_gains
from su_py.methods.groundroll.operator import KEPT, NOISE, LocalWaves
from su_py.methods.groundroll.shot import Shot, TooFewTraces
from su_py.methods.groundroll.spread import FEWEST_TRACES, Spread

FAULTS = "reversed, which is allowed for and not mended", "dead, with noise and no waves"
_BLURRING = 0.05  # cycles of static at the top of the band
_SUSPECT_SHARE = 0.25
_LEAST_CYCLES = 1.0  # by which ground roll must lag a flat wave across the spread, to be told from it


class Decomposition:
    """A gather as a sum of modes. Every result has its traces in the order given.

    All-zero traces and muted samples take no part. `slownesses` names the modes, and `noisy` marks those that are
    noise. `held` are the cones of other shots, to be used in place of this one's. It `is_clean` if no ground roll is
    found or named, and then nothing is fitted until the modes are asked for.
    """

    def __init__(self, shot: Shot, options: GroundRoll, held: Sequence[Cone] | None = None) -> None:
        self._input, self.dx, dt = shot.samples, shot.dx, shot.dt
        options.check_axis(shot.samples.shape[1], dt)
        options = options.but(backscatter=True, cone=False) if shot.is_blind else options
        cone = None if not options.reads_cone else shot.reading.cone if held is None else widest(held)
        self.is_clean = options.reads_cone and not cone and not options.names_noise
        if self.is_clean and held is None and shot.reading.doubt:
            warn(shot.reading.doubt)
        self.design = design = Design(options, shot.even(), dt, shot.dx, cone, shot.is_blind)
        spread = Spread(shot.offsets, shot.dx, design.half)
        if not len(spread.order):
            raise TooFewTraces(f"no trace has {FEWEST_TRACES - 1} live neighbours within half={design.half} stations")
        if len(spread.order) < len(shot.live):
            warn("traces with too few neighbours to show a slope are left out of the fit, and keep their noise")
        self._rows, self._distances = shot.live[spread.order], spread.distances
        if cone and np.ptp(spread.distances) * cone.slowness < _LEAST_CYCLES * cone.period:
            warn(
                f"ground roll of {1 / cone.slowness:.0f} m/s and {1 / cone.period:.2g} Hz crosses this spread in under "
                "a period, so it can hardly be told from reflections; look at what was removed"
            )

        traces = self._input[self._rows]
        self._scales = np.broadcast_to(shot.levels.max(), traces.shape)
        if options.balance:
            self._scales = balancing_scales(traces, design.period / dt, design.half, design.is_scattered).astype(
                np.float32
            )
        self._gather = fitting.Gather((traces / self._scales).astype(np.float32), dt, spread, shot.starts[spread.order])
        self._geophones = fitting.first_geophones(self._gather, design, self.is_clean, shot.levels[spread.order, 0])
        found = self._geophones[0]
        if (
            cone
            and held is None
            and not cone.is_scattered
            and (found.gains.min() <= 0 or found.statics.std() * cone.fmax > _BLURRING)
        ):
            cone = shot.read_again(spread.order, found)
            self.design = Design(options.but(half=design.half), shot.even(), dt, shot.dx, cone, shot.is_blind)
        self.slownesses, self.noisy = self.design.slownesses, self.design.noisy

    @cached_property
    def operator(self) -> LocalWaves:
        (traces, dt, spread, starts), muted = self._gather, mutes.muted(self._input[self._rows])
        operator = LocalWaves(
            self.design, spread, traces.shape[1], dt, starts - starts.min(), None if muted is None else ~muted
        )
        if not self.design.options.nreweight:
            # As published, a filter has the gather's size and no margin.
            inside = np.arange(operator.nt) * operator.nfft < operator.nt * (traces.shape[1] + np.ptp(starts) / dt)
            operator.time_weights = operator.time_weights * inside
        return operator

    @cached_property
    def fitted(self) -> fitting.Fitted:
        return fitting.fit(self.operator, self._gather, self.design, *self._geophones)

    def faults(self) -> tuple[Array, Array]:
        """The traces that are reversed, and those that are not zero but hold no waves."""
        gains = self._geophones[0].gains
        # Only differences of sign can be seen, so the fewer are the reversed ones.
        return np.sort(self._rows[gains * np.sign(np.sign(gains).sum() + 0.5) < 0]), np.sort(self._rows[gains == 0])

    def geophones(self) -> Array:
        """For each trace, the statics of the signal and of the noise, and the gain; NaN and 0 for a dead one."""
        first, found = self._geophones[0], np.full((3, len(self._input)), np.nan)
        has_own = not self.is_clean and not self.design.is_scattered
        of_kept, of_noise = self.fitted[2:] if has_own else (first, first)
        gains = relative_gains(np.abs(of_noise.gains) * rms(self._scales)[:, 0], self._gather.spread)
        found[:, self._rows] = of_kept.statics, of_noise.statics, gains
        found[2, self.faults()[0]] *= -1
        found[2, ~self._input.any(axis=1)] = 0
        found[:2, found[2] == 0] = np.nan
        return found

    def noise(self) -> Array:
        """The sum of the slow modes, within the cone if there is one."""
        if self.is_clean:
            return np.zeros_like(self._input)
        noise = self.operator.forward(self.fitted.model, (NOISE,))
        if not self.design.options.cone:
            return self._restored(noise)
        times, far = self._gather.times(), self._distances[:, np.newaxis]
        inside = noise * self.design.after_start(times, far)
        if np.mean((rms((noise - inside) * self._scales) / rms(self._input[self._rows])) ** 2) > _SUSPECT_SHARE:
            warn("strong slow waves come too early to be from the shot, and are kept; check delrt, or give cone=0")
        return self._restored(inside * self.design.before_end(times, far))

    def filtered(self) -> Array:
        """The gather less the noise, which keeps whatever was not modelled."""
        return self._input - self.noise()

    def kept(self) -> Array:
        """The sum of the fast modes."""
        return self._restored(self.operator.forward(self.fitted.model, (KEPT,)))

    def fit(self) -> Array:
        """The sum of all modes."""
        return self._restored(self.operator.forward(self.fitted.model))

    def modes(self) -> Array:
        """(modes, traces, samples)."""
        needed = 16e-6 * len(self.slownesses) * self._input.size
        if needed > self.design.options.maxmemory:
            raise DataError(f"the modes need about {needed:.0f} MB; give less of the gather, or raise maxmemory=")
        return self._restored(self.operator.each_mode(self.fitted.model))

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
            fourier.inverse(operator.filter_spectra(self.fitted.model, index), operator.nfft, operator.ns)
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


def remove_ground_roll(
    samples: ArrayLike, dt: float, offsets: ArrayLike, options: GroundRoll, *, start: ArrayLike = 0.0
) -> Array:
    """Remove a shot gather's waves between `vmin` and `vcut`, by local wavefield decomposition.

    Velocities that are not given are read from the gather, which comes back unchanged if it shows no ground roll.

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
    parts = Decomposition(Shot(samples, dt, offsets, start), options)
    for rows, fault in zip(parts.faults(), FAULTS, strict=True):
        if len(rows):
            warn(f"{fault}: the traces at index {listed(rows)}")
    return parts.filtered()
