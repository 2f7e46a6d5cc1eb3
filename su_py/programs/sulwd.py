import numpy as np

from su_py.arrays import Array
from su_py.cli import GATHER_KEY, Job, Param, Program
from su_py.errors import warn
from su_py.methods.groundroll import sparsity
from su_py.methods.groundroll.design import PAPER, GroundRoll
from su_py.methods.groundroll.lwd import Decomposition, TooFewTraces
from su_py.surveys.spread import offsets_or_spacing
from su_py.traces import Traces, geometry, timeaxis
from su_py.traces.gathers import label

_OUTPUTS = ("filtered", "noise", "kept", "fit", "modes", "filters", "operators")


def options_from(job: Job, output: str) -> GroundRoll:
    args = job.args
    preset = {name: value for name, value in vars(PAPER).items() if name not in args.given and args.preset == "paper"}
    # A velocity replaces the preset's way of saying the same thing.
    for velocity, same in (("vmin", "pmax"), ("vcut", "nkeep")):
        if velocity in args.given:
            preset.pop(same, None)
    options = job.options(GroundRoll, **preset)
    options.check_axis(job.ns, job.dt)
    if args.dx:
        job.no_effect(["cone", "backscatter"], "with dx=, which does not say where the source is")
    if output not in ("filtered", "noise"):
        job.no_effect(["cone"], f"with output={output}")
    return options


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
                np.where(dead, 0, gather.samples),
                dt,
                args.dx or offsets_or_spacing(gather),
                options,
                gather.start_times,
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
            return gather.samples - parts.noise()
        return {"noise": parts.noise, "kept": parts.kept, "fit": parts.fit}[output]()

    job.map_gathers(process, same_traces=not in_panels)


PROGRAM = Program(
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
        GroundRoll,
        Param("output", str, "what to write", choices=_OUTPUTS, unset="filtered"),
        Param("dx", float, "even spacing, in place of the headers' offsets", unit="m", above=0, unset="from them"),
        Param("preset", str, "a set of defaults", "sparse", choices=("sparse", "paper")),
        GATHER_KEY,
    ],
    works="gather",
    example="susynshot | sulwd vmin=220 vcut=1500 >clean.su",
    reads="ns dt d1 delrt f1 trid offset sx sy gx gy scalco counit d2",
    writes="cdpt for modes, filters and operators; for operators also tracf offset sx sy gx gy scalco ns delrt f1",
)
