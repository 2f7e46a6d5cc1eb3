"""Prediction-error filters whose settings change from CDP to CDP along a line, as SU's supef has them."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from su_py.arrays import Array
from su_py.dsp.convolution import autocorrelate
from su_py.dsp.rounding import nearest_sample
from su_py.errors import ParameterError, report, warn
from su_py.methods import prediction
from su_py.methods.prediction import PNOISE, Prediction
from su_py.options import Idle, Options, option

_SETTINGS = ("minlag", "maxlag", "pnoise", "mincorr", "maxcorr")
Values = Sequence[float] | None


class LinePrediction(Options):
    minlag: Values = Prediction.PARAMS["minlag"]
    maxlag: Values = Prediction.PARAMS["maxlag"]
    pnoise: Values = Prediction.PARAMS["pnoise"].but(default=None, unset=f"{PNOISE}")
    mincorr: Values = option("start of the autocorrelation window", None, "s", low=0, unset="0")
    maxcorr: Values = option("its end", None, "s", low=0, unset="the end of the trace")
    mix: Sequence[float] = Prediction.PARAMS["mix"].but(default=[1.0])
    cdp: Values = option("the CDPs at which lists of settings hold")
    method: str = option("how to interpolate between CDPs", "linear", choices=("linear", "mono", "akima", "spline"))

    def check(self) -> None:
        Prediction(mix=self.mix)

    def idle(self) -> Idle:
        if all(len(getattr(self, name) or ()) < 2 for name in _SETTINGS):
            yield "cdp method", "while every setting has one value"

    def along_line(self, name: str, default: float) -> Callable[[Array], Array]:
        """A setting as a function of CDP, held beyond the ends and kept within the values given."""
        cdps, values = np.array(self.cdp or [0]), np.array(getattr(self, name) or [default])
        if len(values) == 1:
            return lambda wanted: np.full(len(wanted), values[0])
        if len(values) != len(cdps):
            raise ParameterError(f"{name}= has {len(values)} values; give one, or one for each value of cdp=")
        if len(set(cdps)) < len(cdps):
            raise ParameterError("cdp= names one CDP twice")
        cdps, values = np.sort(cdps), values[np.argsort(cdps)]
        if self.method == "linear" or len(cdps) == 2:
            return lambda wanted: np.interp(wanted, cdps, values)
        from scipy.interpolate import Akima1DInterpolator, CubicSpline, PchipInterpolator

        cubics = {"mono": PchipInterpolator, "akima": Akima1DInterpolator, "spline": CubicSpline}
        curve = cubics[self.method](cdps, values)
        return lambda wanted: np.clip(curve(np.clip(wanted, cdps[0], cdps[-1])), values.min(), values.max())


class LineDesign:
    """The settings along the line, in samples, and the filters that they give. The line's traces begin at `start`."""

    def __init__(self, ns: int, dt: float, start: float, options: LinePrediction) -> None:
        self._ns, self._dt, self._mix = ns, dt, options.mix
        defaults = (dt, prediction.default_last_lag(ns) * dt, PNOISE, 0.0, ns * dt)
        self._curves = {name: options.along_line(name, value) for name, value in zip(_SETTINGS, defaults, strict=True)}
        cdps = np.array(options.cdp or [0])
        gaps, lasts, opens, closes = (self._samples(name, cdps) for name in _SETTINGS if name != "pnoise")
        for gap, last in zip(gaps.tolist(), lasts.tolist(), strict=True):
            prediction.check_lags(gap, last, ns, dt)
        if max(closes.max(), opens.max()) > ns + max(round(start / dt), 0):
            name = "maxcorr" if closes.max() >= opens.max() else "mincorr"
            raise ParameterError(f"{name}= lies past the end of the traces, at {start + ns * dt:g} s")
        if (closes <= opens).any():
            raise ParameterError("maxcorr= must be later than mincorr=")
        if (options.mincorr or options.maxcorr) and (opens != round(start / dt)).any():
            warn(
                f"as in SU, the autocorrelation window has the length asked for but begins at the first sample: it is "
                f"{start:g} to {start + min(closes[0] - opens[0], ns) * dt:g} s"
            )
        self._longest = int(lasts.max())
        report(f"minlag={gaps[0] * dt:g} maxlag={lasts[0] * dt:g}")

    def _samples(self, name: str, cdps: Array) -> Array:
        return nearest_sample(self._curves[name](cdps), self._dt)

    def groups(self, traces: Array, cdps: Array, skip: int) -> Iterator["tuple[Array | slice, int, Array]"]:
        """The rows that share their lags, their gap, and their filters. The first `skip` traces only feed the mix."""
        lengths = self._samples("maxcorr", cdps) - self._samples("mincorr", cdps) + 1
        if lengths.min() < self._ns:
            traces = traces * (np.arange(self._ns, dtype=np.int32) < lengths.astype(np.int32)[:, np.newaxis])
        mixed = prediction.mix_autocorrelations(autocorrelate(traces, self._longest + 1), self._mix)[skip:]
        gaps, lasts = (self._samples(name, cdps[skip:]) for name in ("minlag", "maxlag"))
        pnoise = self._curves["pnoise"](cdps[skip:])
        pairs = set(zip(gaps.tolist(), lasts.tolist(), strict=True))
        for gap, last in pairs:
            rows = np.flatnonzero((gaps == gap) & (lasts == last)) if len(pairs) > 1 else slice(None)
            yield rows, gap, prediction.error_filters(mixed[rows], gap, max(gap, last), pnoise[rows])
