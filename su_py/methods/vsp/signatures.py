"""How each level's source signature differs from its neighbours', as a filter that is smooth in frequency."""

import numpy as np

from su_py.arrays import Array, unit_peak
from su_py.dsp import fourier
from su_py.dsp.interpolation import shares_of

_KNOTS = 6  # more would take a reflection just after the direct wave for part of the signature
_BAND = (0.001, 0.999)  # shares of the energy, between which the knots lie
_DAMPING, _WEAKEST = 1e-4, 0.2
_REACH = 6  # periods of padding


class Signatures:
    """The filters that turn each level of `model`, which has the `known` signatures, into that of `traces`."""

    def __init__(self, traces: Array, model: Array, period: float, known: "Signatures | None") -> None:
        self._nfft = fourier.fast_length(traces.shape[1] + round(_REACH * period))
        traces, scales = unit_peak(traces)
        recorded, expected = (fourier.forward(each, self._nfft) for each in (traces, model / scales))
        expected = expected / known._responses if known else expected
        power, lines = np.abs(expected) ** 2, np.arange(expected.shape[1])
        energy = np.cumsum(power.sum(axis=0))
        low, high = np.searchsorted(energy, np.multiply(_BAND, energy[-1]))
        ramps = shares_of(np.linspace(low, max(high, low + 1), _KNOTS), lines).astype(np.float32)
        pairs = (ramps[:, :, np.newaxis] * ramps[:, np.newaxis]).reshape(len(lines), -1)
        normal, wanted = (power @ pairs).reshape(-1, _KNOTS, _KNOTS), ((recorded - expected) * expected.conj()) @ ramps
        # Where the band has no energy, a filter goes on as it was.
        steps = np.diff(np.eye(_KNOTS), axis=0)
        normal += (_DAMPING * power.sum(axis=1) + 1e-20)[:, np.newaxis, np.newaxis] * (
            steps.T @ steps + 0.01 * np.eye(_KNOTS)
        )
        responses = 1 + np.linalg.solve(normal, wanted[..., np.newaxis])[..., 0] @ ramps.T
        sizes = np.abs(responses) + 1e-9
        self._responses: Array = (responses / sizes * np.maximum(sizes, _WEAKEST)).astype(np.complex64)

    def removed(self, traces: Array) -> Array:
        return fourier.apply_response(traces, 1 / self._responses, self._nfft)

    def restored(self, traces: Array) -> Array:
        return fourier.apply_response(traces, self._responses, self._nfft)
