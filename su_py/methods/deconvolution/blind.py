"""Deconvolution by a wavelet that was estimated, with the damping that suits the noise that was measured."""

from collections.abc import Callable

import numpy as np

from su_py.arrays import Array
from su_py.dsp import fourier, mutes
from su_py.dsp.spectrum import cosine_taper
from su_py.methods.deconvolution import UNDAMPED, Deconvolution, Deconvolver
from su_py.methods.deconvolution.estimate import EstimatedWavelet

_INSIDE = 0.98  # the radius within which the zeros are held, so that long division dies away


def blind_deconvolver(
    wavelet: EstimatedWavelet, ns: int, options: Deconvolution, is_quick: bool
) -> Callable[[Array], Array]:
    """The wavelet is given unit energy, so that the traces keep about their level.

    With `is_quick` it is the damped spectral division alone, which least squares differs from only at the ends.
    """
    samples, pnoise = (
        wavelet.samples / np.linalg.norm(wavelet.samples),
        wavelet.pnoise if options.pnoise is None else options.pnoise,
    )
    if not is_quick and options.method not in UNDAMPED:
        # The sparse method measures each trace's noise for itself.
        return Deconvolver(
            samples, ns, wavelet.origin, options if options.method == "sparse" else options.but(pnoise=pnoise)
        )
    nfft = fourier.fast_length(ns + 3 * len(samples))
    spectrum = np.fft.rfft(np.roll(fourier.padded(samples, nfft), -wavelet.origin))
    power = np.abs(spectrum) ** 2 + (pnoise or wavelet.pnoise * (not is_quick)) + 1e-12
    response, undo = spectrum.conj() / power, None
    if not is_quick:
        # These two cannot damp. So the traces are shaped to a minimum-phase wavelet that has the noise in its spectrum.
        stable = np.fft.irfft(fourier.minimum_phase(np.sqrt(power), nfft), nfft)[: len(samples)]
        stable *= cosine_taper(2 * len(stable) - 1, 0.5)[len(stable) - 1 :]
        stable *= min(_INSIDE / np.abs(np.roots(stable)).max(), 1) ** np.arange(len(stable))
        response, undo = response * np.fft.rfft(stable, nfft), Deconvolver(stable, ns, 0, options.but(keep_mutes=False))

    def deconvolved(traces: Array) -> Array:
        shaped = fourier.apply_response(traces, response, nfft)
        result = undo(shaped) if undo else shaped
        return mutes.keep_mutes(traces, result) if options.keep_mutes else result

    return deconvolved
