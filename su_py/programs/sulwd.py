import contextlib

import numpy as np

from su_py.arrays import Array
from su_py.cli import GATHER_KEY, TITLE, Job, OutputFile, Param, Program, sheet_of
from su_py.errors import DataError, listed, warn
from su_py.files import write_text
from su_py.formats.geophone_table import geophone_rows, geophones_text
from su_py.methods.groundroll.cone import Cone
from su_py.methods.groundroll.design import PAPER, GroundRoll
from su_py.methods.groundroll.fitting import LAST_RUN
from su_py.methods.groundroll.lwd import FAULTS, Decomposition
from su_py.methods.groundroll.shot import Shot, TooFewTraces
from su_py.plot.figure import save_figure
from su_py.surveys.channels import main_component, name_traces
from su_py.surveys.spread import offsets_or_spacing
from su_py.traces import Traces, geometry, timeaxis
from su_py.traces.block import places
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
    if parts.is_clean and not list_modes:
        return ["no ground roll is found"]
    lines = [
        f"dx={parts.dx:.4g} vmin={1 / np.abs(slownesses).max():.0f} vcut={design.vcut:.0f} fmax={design.fmax:g} "
        f"half={design.half} step={design.step} pmin={slownesses[0]:.4g} pmax={slownesses[-1]:.4g} "
        f"np={len(slownesses)} nkeep={np.sum(~parts.noisy)}",
        "misfit after each run: " + " ".join(f"{misfit:.3g}" for misfit in parts.fitted.misfits),
    ]
    if list_modes:
        lines += [
            f"mode {number}: {slowness:.4g} s/m, {'noise' if noisy else 'kept'}"
            for number, (slowness, noisy) in enumerate(zip(slownesses, parts.noisy, strict=True), 1)
        ]
    return lines


def channels(gather: Traces) -> Array:
    return gather.headers["tracf"] if gather.headers["tracf"].all() else 1 + np.arange(len(gather))


def shot_of(job: Job, gather: Traces) -> Shot:
    samples = np.where(gather.dead[:, np.newaxis], 0, gather.samples)
    return Shot(samples, job.dt, job.args.dx or offsets_or_spacing(gather), gather.start_times)


def held_cones(job: Job, options: GroundRoll) -> list[Cone] | None:
    if not job.args.hold:
        return None
    if job.args.dx or not options.reads_cone:
        job.no_effect(["hold"], "where the velocities are not read from the data")
    job.refuse_if_split("hold= reads the first gathers", "give the vmin=, vcut= and fmax= that verbose=1 shows")
    cones = []
    for gather in job.leading_gathers(job.args.hold):
        with contextlib.suppress(TooFewTraces):
            cones.append(Decomposition(shot_of(job, main_component(gather)), options).design.cone)
    if not any(cones):
        warn(f"the first hold={job.args.hold} gathers show no ground roll, so each gather is read by itself")
    return list(filter(None, cones)) or None


def run(job: Job) -> None:
    args, dt = job.args, job.dt
    job.check_sheet()
    if args.table:
        job.refuse_if_split("each piece would write the same table", "leave out table=")
    output = args.output or ("kept" if args.preset == "paper" else "filtered")
    options = options_from(job, output)
    in_panels, held = output in ("modes", "filters", "operators"), held_cones(job, options)
    rows: dict[int, Array] = {}
    shown: dict[int, tuple[Shot, Decomposition, str]] = {}

    if not (args.table or args.plot):
        job.use_processes()

    def process(gather: Traces) -> "Traces | Array":
        name, place = label(gather, args.key), int(places(gather)[0])
        try:
            shot = shot_of(job, gather)
            parts = Decomposition(shot, options, held)
        except TooFewTraces as error:
            if in_panels:
                raise
            if not gather.dead.all():
                warn(f"gather {name} is not filtered: {error}; check key=")
            return np.zeros_like(gather.samples) if output == "noise" else gather.samples
        for line in describe(parts, in_panels):
            job.report(f"{name}: {line}")
        if gather.dead.any():
            job.report(f"{name}: dead: {name_traces(gather, gather.dead)}")
        for found, fault in zip(parts.faults(), FAULTS, strict=True):
            if len(found):
                warn(f"gather {name}: {fault}: channel{'s' * (len(found) > 1)} {listed(channels(gather)[found], 20)}")
        if args.table:
            rows[place] = geophone_rows(gather, parts.geophones())
        if args.plot and place < min([*shown], default=place + 1):
            shown[place] = shot, parts, args.title or name
        if output == "modes":
            return by_mode(gather, np.arange(len(gather)), parts.modes())
        if output == "filters":
            filters, nearest = parts.filters()
            return by_mode(gather, nearest, filters)
        if output == "operators":
            return operator_traces(gather, parts, dt)
        if output == "filtered":
            return gather.samples - parts.noise()
        return {"noise": parts.noise, "kept": parts.kept, "fit": parts.fit}[output]()

    job.map_gathers(process, same_traces=not in_panels)
    if args.table:
        write_text(args.table, geophones_text([rows[place] for place in sorted(rows)]))
    if args.plot:
        if not shown:
            raise DataError(f"no gather could be filtered, so there is nothing to draw in {args.plot}")
        from su_py.plot.ground_roll import draw_shot

        shot, parts, title = shown[min(shown)]
        save_figure(draw_shot(shot, parts, parts.noise(), title), args.plot)


PROGRAM = Program(
    group="Ground roll",
    summary="remove ground roll by local wavefield decomposition",
    details=f"""
        Fits each shot gather with short pieces of plane waves, one mode for each slowness, and subtracts the modes
        slower than vcut=. The fit is sparse, so it parts ground roll from reflections even where it is aliased. The
        velocities and the band are read from each gather, and one that shows no ground roll passes unchanged. To set
        them, put vmin= somewhat below the slowest noise, and vcut= between the fastest noise and the slowest signal.

        Each geophone's static, gain and sign are found as part of the fit. They serve the noise model only: the
        output keeps the input's. Reversed channels are named, and so are those that hold no waves.

        Offsets come from the headers and need not be quite even. Slownesses are positive away from the source.
        Dead traces and mutes take no part and pass unchanged.

        output=kept sums the fast modes, and fit sums all. modes, filters and operators write a panel for each mode,
        numbered in cdpt. With reweighting, the last run of the solver is {LAST_RUN} times as long as niter=.

        preset=paper is the published algorithm. It changes the defaults to pmin=0 pmax={PAPER.pmax:g} np={PAPER.np}
        nkeep={PAPER.nkeep} half={PAPER.half} step=1 taper={PAPER.taper:g} wavelet=ricker niter={PAPER.niter}
        nreweight=0 damp=0 balance=0 cone=0 output=kept.
    """,
    params=[
        GroundRoll,
        Param("output", str, "what to write", choices=_OUTPUTS, unset="filtered"),
        Param("dx", float, "even spacing, in place of the headers' offsets", unit="m", above=0, unset="from them"),
        Param("preset", str, "a set of defaults", "sparse", choices=("sparse", "paper")),
        Param(
            "hold",
            int,
            "read the cone from so many first gathers, and keep it for all",
            low=1,
            high=100,
            unset="each its own",
        ),
        Param("table", OutputFile, "a CSV file for each geophone's statics, gain and sign"),
        sheet_of("the first gather: input, output, what was removed, and phase velocity"),
        TITLE,
        GATHER_KEY,
    ],
    works="gather",
    example="susynshot statics=0.004 | sulwd plot=shot.png >clean.su",
    reads="fldr tracf ns dt d1 delrt f1 trid offset sx sy gx gy scalco counit d2",
    writes="cdpt for modes, filters and operators; for operators also tracf offset sx sy gx gy scalco ns delrt f1",
)
