"""SU's chain of gains: by time, by local amplitude, by clipping and by balancing, in that order."""

import numpy as np

from su_py.arrays import Array
from su_py.dsp import agc, balance, powers
from su_py.dsp.balance import Balance
from su_py.dsp.rounding import nearest_sample
from su_py.errors import ParameterError
from su_py.options import Idle, Options, option

_JON = {"tpow": 2.0, "gpow": 0.5, "qclip": 0.95}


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
                raise ParameterError(
                    f"wagc={args.wagc:g} is longer than the traces, which last {ns * dt:g} s; times are in seconds"
                )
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
            samples = samples * powers.power_gain(
                samples.shape[1], dt, starts, reductions, args.tpow, args.epow, args.etpow
            )
        if args.gpow != 1:
            samples = powers.signed_power(samples, args.gpow)
        if args.agc:
            samples = agc.boxcar_agc(samples, self._half)
        if args.gagc:
            samples = agc.gaussian_agc(samples, self._half)
        if args.trap:
            samples = samples * (np.abs(samples) <= args.trap)
        if args.clip:
            samples = balance.clip_to(samples, args.clip)
        if args.pclip is not None:
            samples = np.minimum(samples, args.pclip)
        if args.nclip is not None:
            samples = np.maximum(samples, args.nclip)
        return samples
