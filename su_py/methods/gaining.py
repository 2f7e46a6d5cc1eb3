"""SU's chain of gains: by time, by local amplitude, by clipping and by balancing, in that order."""

import numpy as np

from su_py.arrays import Array, divide, unit_peak
from su_py.dsp import balance
from su_py.dsp.balance import Balance
from su_py.dsp.convolution import convolve
from su_py.dsp.rounding import nearest_sample
from su_py.dsp.running import running_sum
from su_py.errors import ParameterError
from su_py.options import Idle, Options, option

_JON = {"tpow": 2.0, "gpow": 0.5, "qclip": 0.95}
_TINY = np.finfo(np.float32).tiny
_GAUSSIAN_AT_EDGE = 5e-7
_ABSURD = 100


class Gains(Options):
    bias: float = option("add this", 0.0)
    tpow: float = option("multiply by t to this power", 0.0)
    vred: float = option("for tpow=, add |offset| / vred to t; 0 adds nothing", 0.0, "m/s", low=0)
    epow: float = option("multiply by exp(epow t^etpow)", 0.0)
    etpow: float = option("the power of t for epow=", 1.0)
    gpow: float = option("raise magnitudes to this power, keeping signs", 1.0)
    agc: bool = option("divide by the rms in a sliding window", False)
    gagc: bool = option("the same, with a Gaussian window", False)
    wagc: float = option("the length of that window", 0.5, "s", low=0)
    trap: float | None = option("zero the samples whose magnitude is above this", low=0, unset="none")
    clip: float | None = option("limit magnitudes to this", low=0, unset="none")
    pclip: float | None = option("limit values to this at most", unset="none")
    nclip: float | None = option("limit values to this at least", unset="none")
    qclip: float = option("limit magnitudes to this quantile of them", 1.0, low=0, high=1)
    qbal: bool = option("divide by that quantile too", False)
    pbal: bool = option("divide by the rms", False)
    mbal: bool = option("subtract the mean", False)
    maxbal: bool = option("subtract the maximum", False)
    norm: float = option("divide by this, unless it is 0", 0.0)
    scale: float = option("multiply by this", 1.0)
    jon: bool = option("short for tpow=2 gpow=0.5 qclip=0.95", False)

    def idle(self) -> Idle:
        if self.jon:
            yield " ".join(name for name, value in _JON.items() if getattr(self, name) != value), "with jon=1"
        if not (self.agc or self.gagc):
            yield "wagc", "without agc=1 or gagc=1"
        if not self.epow:
            yield "etpow", "without epow="
        if not (self.tpow or self.jon):
            yield "vred", "without tpow="

    def needs_interval(self) -> bool:
        return bool(self.tpow or self.epow or self.jon or self.agc or self.gagc)


class Gainer:
    """Calling it applies all that comes before the `balances`, and `scale` comes after them."""

    def __init__(self, ns: int, dt: float, options: Gains) -> None:
        args = self._args = options.but(**_JON) if options.jon else options
        self._dt, self._half, self.scale = dt, 0, args.scale / (args.norm or 1)
        if args.agc or args.gagc:
            length = int(nearest_sample(args.wagc, dt))
            if length > ns:
                span = f"the traces, which last {ns * dt:g} s"
                raise ParameterError(f"wagc={args.wagc:g} is longer than {span}; give a shorter one, in seconds")
            if length < 2:
                raise ParameterError(f"wagc={args.wagc:g} is under two samples of {dt:g} s")
            self._half = length // 2
        steps = (
            (args.qbal, Balance("quantile", balance.clip_and_divide, args.qclip)),
            (args.qclip < 1 and not args.qbal, Balance("quantile", balance.clip_to, args.qclip)),
            (args.pbal, Balance("rms", balance.divide_by)),
            (args.mbal, Balance("mean", np.subtract)),
            (args.maxbal, Balance("max", np.subtract)),
        )
        self.balances = [step for wanted, step in steps if wanted]

    def __call__(self, samples: Array, starts: Array, offsets: Array) -> Array:
        args, dt = self._args, self._dt
        samples = samples + args.bias if args.bias else samples
        if args.tpow or args.epow:
            reductions = np.abs(offsets / args.vred) if args.vred else np.zeros(len(samples))
            samples = samples * power_gain(samples.shape[1], dt, starts, reductions, args.tpow, args.epow, args.etpow)
        if args.gpow != 1:
            samples = signed_power(samples, args.gpow)
        if args.agc:
            samples = boxcar_agc(samples, self._half)
        if args.gagc:
            samples = gaussian_agc(samples, self._half)
        if args.trap:
            samples = samples * (np.abs(samples) <= args.trap)
        if args.clip:
            samples = balance.clip_to(samples, args.clip)
        if args.pclip is not None:
            samples = np.minimum(samples, args.pclip)
        if args.nclip is not None:
            samples = np.maximum(samples, args.nclip)
        return samples

    def balance_each(self, samples: Array) -> Array:
        for step in self.balances:
            samples = step.by_trace(samples)
        return samples if self.scale == 1 else samples * self.scale


def power_gain(ns: int, dt: float, starts: Array, reductions: Array, tpow: float, epow: float, etpow: float) -> Array:
    """(t + reduction)^tpow exp(epow t^etpow): a row for each trace, or one row if they are all alike."""
    distinct, rows = np.unique(starts + 1j * reductions, return_inverse=True)
    times = distinct.real[:, np.newaxis] + dt * np.arange(ns)
    curves = np.exp(epow * _power(times, etpow, dt)) if epow else np.ones_like(times)
    if tpow:
        times[:, 1:] += distinct.imag[:, np.newaxis]  # SU leaves the first sample's time as it is
        curves *= _power(times, tpow, dt)
    return curves.astype(np.float32)[rows if len(distinct) > 1 else slice(None)]


def _power(times: Array, exponent: float, dt: float) -> Array:
    """Zero at time zero, and before it too where the power has no real value."""
    defined = (np.abs(times) if float(exponent).is_integer() else times) > 1e-6 * dt
    return np.asarray(np.power(times, exponent, out=np.zeros_like(times), where=defined))


def signed_power(traces: Array, exponent: float) -> Array:
    """The power of each magnitude, with its sign. Zeros stay zero."""
    magnitudes = np.abs(traces)
    if exponent > 0:
        magnitudes **= exponent
    else:
        np.power(magnitudes, exponent, out=magnitudes, where=traces != 0)
    return np.asarray(np.copysign(magnitudes, traces, out=magnitudes))


def boxcar_agc(traces: Array, half: int) -> Array:
    """Divide by the rms from `half` samples before to `half - 1` after, for `half` up to half the trace.

    The ends are SU's: the last windows count one sample too few, and the first sample takes the value of the
    one just past its window, unless that would fill a mute or put it 40 dB above the rest.
    """
    ns = traces.shape[1]
    place = np.arange(ns)
    counts = np.minimum(place + half, ns - 1) - np.maximum(place - half, 0)
    traces = unit_peak(traces)[0]
    factors = np.maximum(running_sum(np.square(traces), half, half - 1), _TINY)
    np.sqrt(factors, out=factors)
    np.divide(np.sqrt(counts).astype(np.float32), factors, out=factors)
    borrowed = traces[:, half] * factors[:, 0]
    factors *= traces
    harmless = (traces[:, 0] != 0) & (np.abs(borrowed) <= _ABSURD)
    factors[harmless, 0] = borrowed[harmless]
    return factors


def gaussian_agc(traces: Array, half: int) -> Array:
    """Divide by the root of the sum of squares under a bell of height 1 that dies away `half` samples each side."""
    bell = _GAUSSIAN_AT_EDGE ** np.square(np.arange(1 - half, half) / half)
    traces = unit_peak(traces)[0]
    power = np.square(traces)
    # No sum is below its own middle term, though a long bell's FFT may round a quiet stretch to less.
    return divide(traces, np.sqrt(np.maximum(convolve(power, bell, half - 1, traces.shape[1]), power)))
