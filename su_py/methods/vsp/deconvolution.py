"""Divide each level's upgoing field by its downgoing one."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, divide, fade_in, unit_peak
from su_py.dsp import filters, fourier
from su_py.dsp.shift import delay_response, shift
from su_py.dsp.spectrum import usable_band
from su_py.errors import DataError
from su_py.methods.vsp.levels import period_and_lag
from su_py.options import Options, option

# In periods of the direct wave.
_LEAD = 2.0
_BAND_WINDOW = 8.0


def direct_band(down: Array, dt: float, places: Array) -> tuple[float, float]:
    """The band of the direct wave alone; the multiples after it would only roughen its spectrum."""
    period = period_and_lag(down, places)[0]
    lead = round(_LEAD * period)
    band = usable_band(shift(down, lead - np.rint(places), max(round(_BAND_WINDOW * period), 64)), dt)
    if band is None:
        raise DataError("the downgoing field is zero at the first breaks, so no band can be chosen; check the picks")
    return band


class VspDeconvolution(Options):
    f: Sequence[float] | None = option(
        "the pulse's band: lo,hi or four corners", None, "Hz", count=(2, 4), low=0, unset="by gather"
    )
    length: float | None = option("length of downgoing field to use", None, "s", above=0, unset="all", duration=True)
    pnoise: float = option("white noise, as a share of the mean power in the band", 0.001, above=0)


def deconvolve_vsp(
    up: ArrayLike, down: ArrayLike, dt: float, options: VspDeconvolution, *, times: ArrayLike, start: ArrayLike = 0.0
) -> Array:
    """Deconvolve each level's upgoing field by its downgoing one.

    Parameters
    ----------
    up, down : array_like
        The two fields, as (levels, samples) in recorded time.
    times : array_like
        Each level's first break (s).

    Returns
    -------
    ndarray
        `up` under the filter that turns `down` into a zero-phase pulse of height 1 at the first break.

    Notes
    -----
    Y = U conj(D) B exp(-i w t) / (|D|² + noise), where B is the pulse's band and t the first break.

    Examples
    --------
    >>> down = np.sinc(0.2 * (np.arange(300) - 50)) ** 3
    >>> print(f"{deconvolve_vsp(0.3 * np.roll(down, 80), down, 0.002, times=[0.1])[0, 130]:.2f}")
    0.30
    """
    up, down = as_traces(up), as_traces(down)
    if up.shape != down.shape or np.shape(times) != (len(up),) or not np.isfinite(times).all():
        raise DataError("the two fields must have the same levels and samples, with a first break for each level")
    ns, places = up.shape[1], (np.asarray(times) - start) / dt
    band = options.f or direct_band(down, dt, places)
    filters.check_frequencies(band, dt)
    period = period_and_lag(down, places)[0]
    after = np.arange(ns) - places[:, np.newaxis]
    last = np.minimum(ns - places[:, np.newaxis], (options.length or np.inf) / dt)
    # Before the direct wave there is only noise. A cut end would spread over every frequency.
    ramp = np.minimum(after / period + _LEAD + 1, (last - after) / np.clip(last / 4, 1, 2 * period))
    down, scale = unit_peak(down * fade_in(ramp).astype(np.float32))

    nfft = fourier.fast_length(3 * ns)
    spectra = fourier.forward(down, nfft)
    power = np.abs(spectra) ** 2
    passed = filters.band_response(np.fft.rfftfreq(nfft, dt), filters.full_corners(band, "band", None), "smooth")
    gain = divide(passed, power + options.pnoise * (power @ passed / passed.sum())[:, np.newaxis])
    height = fourier.inverse((gain * power).astype(complex), nfft, 1)
    response = spectra.conj() * divide(gain, height) * delay_response(places, nfft)
    return fourier.apply_response(up / scale, response, nfft)
