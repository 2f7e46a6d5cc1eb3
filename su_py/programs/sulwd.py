import dataclasses
from typing import Any

import numpy as np

from su_py.arrays import Array
from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.cli.program import Program, gather_key
from su_py.errors import DataError, warn
from su_py.methods.groundroll import sparsity
from su_py.methods.groundroll.design import MOST_MODES, PAPER, PATHS, SLOWEST, WAVELETS, Options
from su_py.methods.groundroll.lwd import Decomposition, TooFewTraces
from su_py.programs.options import refuse_unused
from su_py.traces import geometry, timeaxis
from su_py.traces.block import Traces
from su_py.traces.gathers import label

_OUTPUTS = ("filtered", "noise", "kept", "fit", "modes", "filters", "operators")
_USUAL = Options()


def options_from(job: Job, output: str) -> Options:
    args = job.args
    given = {field.name: getattr(args, field.name) for field in dataclasses.fields(Options) if field.name in args.given}
    # A velocity replaces the preset's way of saying the same thing.
    replaced: dict[str, Any] = {theirs: None for ours, theirs in (("vmin", "pmax"), ("vcut", "nkeep")) if ours in given}
    options = dataclasses.replace(PAPER if args.preset == "paper" else _USUAL, **(replaced | given))
    options.check(job.ns, job.dt)
    if options.wavelet == "none":
        refuse_unused(job, ["fpeak"], "without wavelet=")
    if options.pmin is not None:
        refuse_unused(job, ["backscatter"], "where pmin= sets the range")
    if args.dx:
        refuse_unused(job, ["cone", "backscatter"], "with dx=, which does not say where the source is")
    if output not in ("filtered", "noise"):
        refuse_unused(job, ["cone"], f"with output={output}")
    return options


def offsets_of(gather: Traces, dx: float | None) -> "Array | float":
    """Each trace's offset, or failing that the spacing."""
    if dx:
        return dx
    offsets = geometry.offsets(gather.headers)
    if np.ptp(offsets) or len(gather) == 1 or gather.dead.all():
        return offsets
    if 1e-3 < (spacing := abs(float(gather.headers["d2"][0]))) < 1e5:
        return spacing
    raise DataError("every trace has the same offset; set the geometry with sugeometry, or give dx=")


def by_mode(gather: Traces, rows: Array, panels: Array) -> Traces:
    """A panel for each mode, under the headers of `rows`, with the mode's number in cdpt."""
    traces = gather[np.tile(rows, len(panels))].with_samples(panels.reshape(-1, panels.shape[2]))
    traces.set(cdpt=np.repeat(np.arange(1, len(panels) + 1), len(rows)))
    return traces


def operator_traces(gather: Traces, parts: Decomposition, dt: float) -> Traces:
    pieces, half = parts.operators(), parts.design.half
    traces = by_mode(gather, np.full(2 * half + 1, np.argmin(gather.dead)), pieces)
    stations = np.tile(np.arange(-half, half + 1), len(pieces))
    traces.set(tracf=stations + half + 1, offset=stations * parts.dx, scalco=0)
    geometry.set_scaled(traces.headers, sx=0, sy=0, gx=stations * parts.dx, gy=0)
    timeaxis.set_time_axis(traces.headers, dt, -dt * (pieces.shape[2] // 2))
    return traces


def describe(parts: Decomposition, list_modes: bool) -> list[str]:
    design, slownesses = parts.design, parts.slownesses
    lines = [
        f"dx={parts.dx:.4g} vmin={1 / np.abs(slownesses).max():.0f} vcut={design.vcut:.0f} fmax={design.fmax:g} "
        f"half={design.half} step={design.step} pmin={slownesses[0]:.4g} pmax={slownesses[-1]:.4g} "
        f"np={len(slownesses)} nkeep={np.sum(~parts.noisy)}",
        "misfit after each run: " + " ".join(f"{misfit:.3g}" for misfit in parts.misfits),
    ]
    if list_modes:
        lines += [
            f"mode {number}: {slowness:.4g} s/m, {'noise' if noisy else 'kept'}"
            for number, (slowness, noisy) in enumerate(zip(slownesses, parts.noisy, strict=True), 1)
        ]
    return lines


def run(job: Job) -> None:
    args, dt = job.args, job.dt
    output = args.output or ("kept" if args.preset == "paper" else "filtered")
    options = options_from(job, output)
    in_panels = output in ("modes", "filters", "operators")

    def process(gather: Traces) -> "Traces | Array":
        dead = gather.dead[:, np.newaxis]
        try:
            parts = Decomposition(
                np.where(dead, 0, gather.samples), dt, offsets_of(gather, args.dx), options, gather.start_times
            )
        except TooFewTraces as error:
            if in_panels:
                raise
            if not dead.all():
                warn(f"gather {label(gather, args.key)} is not filtered: {error}; check key=")
            return np.zeros_like(gather.samples) if output == "noise" else gather.samples
        for line in describe(parts, in_panels):
            job.report(f"{label(gather, args.key)}: {line}")
        if output == "modes":
            return by_mode(gather, np.arange(len(gather)), parts.modes())
        if output == "filters":
            filters, rows = parts.filters()
            return by_mode(gather, rows, filters)
        if output == "operators":
            return operator_traces(gather, parts, dt)
        if output == "filtered":
            return np.asarray(gather.samples - parts.noise())
        return {"noise": parts.noise, "kept": parts.kept, "fit": parts.fit}[output]()

    job.map_gathers(process)


def _slowness(name: str, meaning: str, unset: str) -> Param:
    return Param(name, float, meaning, unit="s/m", low=-1 / SLOWEST, high=1 / SLOWEST, unset=unset)


PROGRAM = Program(
    name="sulwd",
    group="Ground roll",
    summary="remove ground roll by local wavefield decomposition",
    details=f"""
        Fits each shot gather with short pieces of plane waves, one mode for each slowness, and subtracts the modes
        slower than vcut=. The fit is sparse, so it parts ground roll from reflections even where it is aliased. Set
        vmin= somewhat below the slowest noise, and vcut= between the fastest noise and the slowest signal.

        Offsets come from the headers and need not be quite even. Slownesses are positive away from the source.
        Dead traces and mutes take no part and pass unchanged.

        output=kept sums the fast modes, and fit sums all. modes, filters and operators write a panel for each mode,
        numbered in cdpt. With reweighting, the last run of the solver is {sparsity.LAST_RUN} times as long as niter=.

        preset=paper is the published algorithm. It changes the defaults to pmin=0 pmax={PAPER.pmax:g} np={PAPER.np}
        nkeep={PAPER.nkeep} half={PAPER.half} step=1 taper={PAPER.taper:g} wavelet=ricker niter={PAPER.niter}
        nreweight=0 damp=0 balance=0 cone=0 output=kept.
    """,
    params=[
        Param("vmin", float, "the slowest wave to model", unit="m/s", low=SLOWEST, unset="80 to 300, by the spacing"),
        Param("vcut", float, "slower waves are noise", unit="m/s", low=SLOWEST, unset="1500; less for dx under 9 m"),
        Param("output", str, "what to write", choices=_OUTPUTS, unset="filtered"),
        Param(
            "dx", float, "even spacing, in place of the headers' offsets", unit="m", above=0, unset="from the headers"
        ),
        gather_key("fldr"),
        Param("backscatter", bool, "also model slow waves that travel toward the source", _USUAL.backscatter),
        Param("cone", bool, "leave alone what comes before a wave at vcut= could", _USUAL.cone),
        Param("balance", bool, "even out amplitudes for the fit, and restore them after", _USUAL.balance),
        Param("fmax", float, "top of the band to model", unit="Hz", above=0, unset="from the data; all if nreweight=0"),
        Param("preset", str, "a set of defaults", "sparse", choices=("sparse", "paper")),
        _slowness("pmin", "the first slowness", "-pmax, or -1/vcut with backscatter=0"),
        _slowness("pmax", "the last slowness", "1/vmin"),
        Param("np", int, "number of slownesses", low=2, high=MOST_MODES, unset="as many as the operators resolve"),
        Param("nkeep", int, "number of the flattest modes to keep", low=1, unset="those faster than vcut="),
        Param("half", int, "an operator spans 2 half + 1 stations", low=1, high=1000, unset="10 to 40, by wavelength"),
        Param("step", int, "stations from one operator to the next", low=1, unset="0.6 (half + 1); 1 if parabolic"),
        Param("taper", float, "share of an operator under its cosine taper", _USUAL.taper, low=0, high=1),
        Param("path", str, "shape of the operators", _USUAL.path, choices=PATHS),
        Param("wavelet", str, "the operators' wavelet", _USUAL.wavelet, choices=tuple(WAVELETS)),
        Param("fpeak", float, "the wavelet's peak frequency", _USUAL.fpeak, "Hz", low=0.1),
        Param("niter", int, "iterations in each run of conjugate gradients", _USUAL.niter, low=1, high=10000),
        Param("nreweight", int, "reweightings; 0 is plain damped least squares", _USUAL.nreweight, low=0, high=100),
        Param("damp", float, "damping; more removes less", _USUAL.damp, low=0, high=1e6),
        Param("maxmemory", float, "the most that the work on one gather may need", _USUAL.maxmemory, "MB", above=0),
    ],
    works="gather",
    example="susynshot | sulwd vmin=220 vcut=1500 >clean.su",
    reads="ns dt d1 delrt f1 trid offset sx sy gx gy scalco counit d2",
    writes="cdpt for modes, filters and operators; for operators also tracf offset sx sy gx gy scalco ns delrt f1",
    run=run,
)
