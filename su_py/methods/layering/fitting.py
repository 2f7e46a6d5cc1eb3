"""Fit a model of the ground to first breaks, by robust Gauss-Newton steps. Each shot may be a little off time."""

from collections.abc import Callable
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from su_py.arrays import Array
from su_py.methods.traveltimes import Traveltimes

_CHUNK = 4096  # picks whose derivatives are held at once
_MAD, _OUTLIER, _CLIP = 1.48, 1.5, 4.0  # scatters from which a pick pulls no harder, and counts no further
# In the picks' usual error: the scatter that a picker's habits explain, a shot's own delay, and one that is a fault.
_FLOOR, _SHOT_DELAY, _FALSE_TRIGGER = 0.4, 0.5, 3.0
_SETTLED, _HALVINGS = 0.003, 4

Self = TypeVar("Self", bound="Model")
Derivatives = Callable[[slice], Array]


class Model(Protocol):
    def predict(self, picks: Traveltimes) -> tuple[Array, Callable[[], Derivatives]]:
        """The times, and a way to their derivatives by the unknowns."""

    def prior(self) -> tuple[Array, Callable[["Model"], Array]]:
        """The inverse covariance of the unknowns, and a way to any model's departure from what is expected."""

    def moved(self: Self, step: Array) -> Self: ...


M = TypeVar("M", bound=Model)


class Delays(NamedTuple):
    """Each shot's own, and one that all picks share. That is a picker's habit, and stays within the usual error."""

    shots: Array
    shared: float = 0.0

    def of(self, picks: Traveltimes) -> Array:
        return np.asarray(picks.usual_error * (self.shots[picks.shot] + np.tanh(self.shared)))

    def values(self) -> Array:
        return np.append(self.shots, self.shared)

    def prior(self) -> Array:
        """Their mean belongs to the shared one, but for any shot that is far off."""
        inverse, trust = np.eye(len(self.shots) + 1), 1 / (1 + (self.shots / _FALSE_TRIGGER) ** 4)
        inverse[:-1, :-1] = np.diag(np.sqrt(trust)) / _SHOT_DELAY**2 + 1e6 * np.outer(trust, trust) / trust.sum() ** 2
        return inverse


class Fit(Generic[M]):
    """A model with its computed `times`. `scatter` is the misfit of a usual pick, and no less than pickers differ."""

    def __init__(self, model: M, picks: Traveltimes, delays: Delays | None = None) -> None:
        self.model, self.picks = model, picks
        self.delays = delays or Delays(np.zeros(picks.shot.max() + 1))
        times, self._derive = model.predict(picks)
        self.times = times + self.delays.of(picks)
        self._floor, self._shares = _FLOOR * picks.usual_error, picks.errors / picks.usual_error
        self._misfits = (picks.times - self.times) / self._shares
        self.scatter = float(np.hypot(_MAD * np.median(np.abs(self._misfits)), self._floor))
        self._freedom: float | None = None

    def equations(self, derivatives: Derivatives | None = None) -> tuple[Array, Array]:
        """The normal equations of the picks alone, with the delays as the last unknowns."""
        picks, derivatives = self.picks, derivatives or self._derive()
        roots = 1 / (self._shares * np.sqrt(self.scatter * np.hypot(self.scatter, self._misfits / _OUTLIER)))
        by_delays = picks.usual_error * np.eye(len(self.delays.shots), len(self.delays.shots) + 1)
        by_delays[:, -1] = picks.usual_error / np.cosh(self.delays.shared) ** 2
        total = np.zeros(())
        for first in range(0, len(roots), _CHUNK):
            rows = slice(first, first + _CHUNK)
            misfits = (picks.times - self.times)[rows, np.newaxis]
            block = np.hstack([derivatives(rows), by_delays[picks.shot[rows]], misfits])
            block *= roots[rows, np.newaxis]
            total = total + block.T @ block
        return total[:-1, :-1], total[:-1, -1]

    def with_prior(self, normal: Array, wanted: Array) -> tuple[Array, Array]:
        """Unknowns may stand between the model's and the delays, and get none."""
        (inverse, departure), delays = self.model.prior(), self.delays.prior()
        normal, wanted, own, last = normal.copy(), wanted.copy(), slice(len(inverse)), slice(-len(delays), None)
        normal[own, own] += inverse
        normal[last, last] += delays
        wanted[own] -= inverse @ departure(self.model)
        wanted[last] -= delays @ self.delays.values()
        return normal, wanted

    def refined(self, turns: int) -> "Fit[M]":
        fit = self
        for _ in range(turns):
            fit, gain = fit._stepped()
            if gain < _SETTLED:
                break
        return fit

    def _stepped(self) -> "tuple[Fit[M], float]":
        (inverse, departure), delays = self.model.prior(), self.delays.prior()

        def cost(fit: Fit[M]) -> float:
            own, late = departure(fit.model), fit.delays.values()
            data = 2 * _OUTLIER**2 * np.hypot(1, fit._misfits / (_OUTLIER * self.scatter)).sum()
            return float(data + own @ inverse @ own + late @ delays @ late)

        step, before = np.linalg.solve(*self.with_prior(*self.equations())), cost(self)
        for halving in range(_HALVINGS):
            own, late = np.split(step / 2**halving, [len(inverse)])
            late += self.delays.values()
            trial = Fit(self.model.moved(own), self.picks, Delays(late[:-1], float(late[-1].clip(-3, 3))))
            if (after := cost(trial)) < before:
                return trial, (before - after) / len(self.times)
        return self, 0.0

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean((self.picks.times - self.times) ** 2)))

    @property
    def raw_misfit(self) -> float:
        """The rms, to which a wild pick adds little."""
        return float(np.sqrt(np.mean(np.minimum(self._misfits**2, (_CLIP * self.scatter) ** 2))))

    @property
    def misfit(self) -> float:
        """What that would be on picks that the model was not fitted to, with what pickers differ by."""
        if self._freedom is None:
            normal, wanted = self.equations()
            self._freedom = float(np.trace(np.linalg.solve(self.with_prior(normal, wanted)[0], normal)))
        return float(np.hypot(self.raw_misfit / np.sqrt(max(1 - self._freedom / len(self.times), 0.05)), self._floor))
