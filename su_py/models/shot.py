"""A land shot record: hyperbolic reflections, and ground roll that is dispersive or a sweep."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.dsp import fourier, wavelets
from su_py.dsp.filters import band_response, check_frequencies
from su_py.errors import ParameterError
from su_py.options import Idle, Options, option

_MOST_SAMPLES = 30_000_000
_LONGEST_TRANSFORM = 1 << 20
_LARGEST_STATIC = 0.1  # more is milliseconds typed for seconds


class LandShot(Options):
    ntr: int = option("traces a shot", 96, low=1, high=100_000)
    nt: int = option("samples a trace", 1001, low=2, high=65535)
    dt: float = option("sample interval", 0.002, "s", above=0, high=0.065)
    dx: float = option("receiver spacing", 10.0, "m", above=0)
    near: float | None = option("the nearest offset", unit="m", low=0, unset="dx")
    split: bool = option("put half of the receivers behind the source", False)
    jitter: float = option("the most that a receiver lies off its station", 0.0, "m", low=0)
    nref: int = option("number of random reflections", 7, low=0, high=1000)
    tnmo: Sequence[float] | None = option("zero-offset times of the reflections", unit="s", low=0, unset="random")
    vnmo: Sequence[float] | None = option("their stacking velocities", unit="m/s", low=20, unset="1800 + 700 t")
    amps: Sequence[float] | None = option("their amplitudes", unset="random; 1 with tnmo=")
    fpeak: float = option("their peak frequency", 30.0, "Hz", above=0)
    roll: str = option("the kind of ground roll", "dispersive", choices=("dispersive", "sweep"))
    froll: Sequence[float] = option("its band: lo,hi", [5.0, 35.0], "Hz", count=2, above=0)
    vroll: Sequence[float] = option("its velocities: slow,fast", [300.0, 600.0], "m/s", count=2, low=20)
    rolldb: float = option("its energy over the reflections'", 15.0, "dB", low=-100, high=100)
    statics: float = option("rms of a random delay at each geophone", 0.0, "s", low=0, high=_LARGEST_STATIC)
    rollstatics: float = option("the same for the ground roll alone, on top", 0.0, "s", low=0, high=_LARGEST_STATIC)
    coupling: float = option("rms of the natural logarithm of each geophone's gain", 0.0, low=0, high=2)
    reverse: Sequence[int] | None = option("channels that are wired backward", low=1, unset="none")
    dead: Sequence[int] | None = option("channels that record no waves", low=1, unset="none")

    def check(self) -> None:
        for name in ("reverse", "dead"):
            if (last := max(getattr(self, name) or [0])) > self.ntr:
                raise ParameterError(f"{name}= names channel {last}, and a shot has only ntr={self.ntr}")
        if self.ntr * self.nt > _MOST_SAMPLES:
            raise ParameterError(
                f"ntr= times nt= is over {_MOST_SAMPLES} samples a shot; for more traces, raise nshot="
            )
        if self.jitter >= self.dx / 2:
            raise ParameterError(f"jitter={self.jitter:g} must be under half of dx={self.dx:g}")

    def idle(self) -> Idle:
        if self.tnmo:
            yield "nref", "beside tnmo="
        elif not self.nref:
            yield "vnmo amps fpeak rolldb", "with nref=0"


class Flaws(NamedTuple):
    """For each channel, the delays of the reflections and of the ground roll, and the signed gain of both."""

    statics: Array
    roll_statics: Array
    gains: Array


def flaws(args: LandShot, seed: int, shot: int) -> Flaws:
    """Those of the shot with this index. A station keeps its delays and gain as the spread rolls over it."""
    draws = np.zeros((args.ntr, 3))
    if args.statics or args.rollstatics or args.coupling:
        stations = shot + np.rint((station_offsets(args) - station_offsets(args)[0]) / args.dx).astype(int)
        draws = np.array(
            [np.random.default_rng([seed, 0, 1, station]).standard_normal(3) for station in stations.tolist()]
        )
    statics, own, gains = (
        args.statics * draws[:, 0],
        args.rollstatics * draws[:, 1],
        np.exp(args.coupling * draws[:, 2]),
    )
    gains[[channel - 1 for channel in args.reverse or ()]] *= -1
    gains[[channel - 1 for channel in args.dead or ()]] = 0
    return Flaws(statics, statics + own, gains)


def station_offsets(args: LandShot) -> Array:
    behind = args.ntr // 2 if args.split else 0
    near = args.dx if args.near is None else args.near
    if behind and near == 0:
        raise ParameterError("near=0 puts two receivers of a split spread at the source; give half of dx= or more")
    return np.append(-near - args.dx * np.arange(behind)[::-1], near + args.dx * np.arange(args.ntr - behind))


def reflectors(args: LandShot, seed: int) -> tuple[Array, Array, Array]:
    """Zero-offset times, stacking velocities and amplitudes."""
    if args.tnmo is None:
        # One in each equal slice of the record below its first eighth.
        random, count = np.random.default_rng(seed), args.nref
        times = args.nt * args.dt * (0.125 + 0.8 * (np.arange(count) + random.uniform(0.2, 0.8, count)) / count)
        amplitudes = random.uniform(0.5, 1, count) * random.choice([-1, 1], count)
    else:
        times, amplitudes = np.array(args.tnmo), np.ones(len(args.tnmo))
        if times.max() > args.nt * args.dt:
            raise ParameterError(f"tnmo={times.max():g} is past the record's end, {args.nt * args.dt:g} s")
    for name in ("vnmo", "amps"):
        if len(getattr(args, name) or times) not in (1, len(times)):
            raise ParameterError(f"{name}= takes one value, or one for each of the {len(times)} reflections")
    velocities = np.broadcast_to(args.vnmo or 1800 + 700 * times, times.shape)
    return times, velocities, np.broadcast_to(args.amps or amplitudes, times.shape)


def reflections(
    args: LandShot, offsets: Array, flawed: Flaws, times: Array, velocities: Array, amplitudes: Array
) -> Array:
    """Ricker wavelets along t² = t0² + (x / v)²."""
    check_frequencies([args.fpeak], args.dt, "fpeak")
    axis = args.dt * np.arange(args.nt) - flawed.statics[:, np.newaxis]
    gather = np.zeros((len(offsets), args.nt))
    for time, velocity, amplitude in zip(times, velocities, amplitudes, strict=True):
        gather += amplitude * wavelets.ricker(axis - np.hypot(time, offsets / velocity)[:, np.newaxis], args.fpeak)
    return gather * flawed.gains[:, np.newaxis]


def ground_roll(args: LandShot, offsets: Array, flawed: Flaws) -> Array:
    """A surface wave that spreads from the source."""
    check_frequencies(args.froll, args.dt, "froll")
    if args.vroll[0] > args.vroll[1]:
        raise ParameterError("froll= and vroll= each take two rising values above 0")
    distances = np.abs(offsets)[:, np.newaxis]
    wavelength = args.vroll[1] / args.froll[0]
    waves = (_sweeps if args.roll == "sweep" else _dispersed)(args, distances, flawed.roll_statics)
    return waves * flawed.gains[:, np.newaxis] / np.sqrt(1 + 4 * distances / wavelength)


def _dispersed(args: LandShot, distances: Array, statics: Array) -> Array:
    (low, high), (slow, fast) = args.froll, args.vroll
    # No group velocity is below three quarters of the slowest phase velocity, so nothing wraps round.
    length = args.nt + (distances.max() / (0.75 * slow) + 8 / low) / args.dt
    if length > _LONGEST_TRANSFORM:
        raise ParameterError("the ground roll would last far longer than the record; check vroll=, froll= and dx=")
    nfft = fourier.fast_length(int(length))
    freqs = np.fft.rfftfreq(nfft, args.dt)
    amplitude = band_response(freqs, [low / 2, 1.5 * low, min(1.5 * low, high / 2), 1.25 * high], "smooth")
    # The phase velocity falls from the faster at 0 Hz to the slower, as for a soft layer on firmer ground.
    slowness = 1 / (slow + (fast - slow) / (1 + (freqs / np.sqrt(low * high)) ** 2))
    spectra = (
        amplitude * np.exp(-2j * np.pi * freqs * (x * slowness + 0.5 / low + static))
        for x, static in zip(distances, statics, strict=True)
    )
    return np.array([np.fft.irfft(spectrum, nfft)[: args.nt] for spectrum in spectra])


def _sweeps(args: LandShot, distances: Array, statics: Array) -> Array:
    """The low end of the sweep travels at the faster velocity and the high end at the slower."""
    (low, high), (slow, fast) = args.froll, args.vroll
    onsets = distances / fast
    lengths = 2 / low + distances / slow - onsets
    onsets = onsets + statics[:, np.newaxis]
    axis = args.dt * np.arange(args.nt)
    rows = [wavelets.sweep(axis - onset, low, high, length) for onset, length in zip(onsets, lengths, strict=True)]
    return np.array(rows)


def scaled_above(noise: Array, signal: Array, decibels: float) -> Array:
    """The noise with an energy that many dB above the signal's. Without a signal, it peaks at 1."""
    if not noise.any():
        return noise
    if not signal.any():
        return noise / np.abs(noise).max()
    return noise * np.sqrt(np.sum(signal**2) / np.sum(noise**2)) * 10 ** (decibels / 20)
