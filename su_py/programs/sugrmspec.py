import numpy as np

from su_py.arrays import Array
from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.cli.program import Program, gather_key
from su_py.errors import DataError, ParameterError
from su_py.methods.refraction.spectrum import MEASURES, grm_spectrum, velocity_range
from su_py.traces import geometry
from su_py.traces.block import Traces
from su_py.traces.header import GRM_SPECTRUM_TRID, GRM_VELOCITY_TRID

MOST_VELOCITIES = 2000


def run(job: Job) -> None:
    args, dt = job.args, job.dt
    job.refuse_if_split("it numbers its traces through the whole output", "run it after the split run")
    job.check_time("gate", args.gate)
    velocities: Array | None = None
    written = 0
    for panel in job.gathers():
        if not (panel.dead | (panel.headers["trid"] == GRM_VELOCITY_TRID)).all():
            raise DataError("the input is not a velocity-analysis section; pipe the two shots through sugrmvel first")
        if (~panel.dead).sum() < 2:
            raise DataError(f"the panel at trace {panel.first + 1} has fewer than two live traces, so it has no slope")
        panel = panel[~panel.dead]
        if np.ptp(panel.start_times) > 0:
            raise DataError(f"the traces of the panel at trace {panel.first + 1} start at different times")
        distances = panel.headers["f2"].astype(np.float64)
        if velocities is None:
            velocities = _velocities(job, panel, distances)
        start = panel.start_times[0]
        spectrum = grm_spectrum(
            panel.samples,
            dt,
            distances=distances,
            velocities=velocities,
            start=start,
            measure=args.measure,
            gate=args.gate,
            whiten=args.whiten,
        )
        xy = float(np.median(geometry.scaled(panel.headers, "gx") - geometry.scaled(panel.headers, "sx")))
        row, column = np.unravel_index(np.argmax(spectrum), spectrum.shape)
        job.report(f"xy={xy:g}: highest {spectrum.max():.3f}, at {velocities[row]:g} m/s and {column * dt:.4f} s")
        count = np.arange(1, len(velocities) + 1)
        words = {"tracl": written + count, "tracr": written + count, "tracf": count, "offset": xy}
        words |= {"fldr": panel.headers["fldr"][0], "f2": velocities[0], "d2": velocities[1] - velocities[0]}
        traces = Traces.from_samples(spectrum, dt, trid=GRM_SPECTRUM_TRID, **words)
        geometry.set_scaled(traces.headers, sx=0.0, gx=xy)
        job.write(traces)
        written += len(traces)


def _velocities(job: Job, panel: Traces, distances: Array) -> Array:
    low, high, step = job.args.vmin, job.args.vmax, job.args.dv
    if low is None or high is None:
        found = velocity_range(panel.samples, job.dt, distances)
        step = step or (found[2] if low is None and high is None else None)
        low, high = low or found[0], high or found[1]
    if low >= high:
        raise ParameterError(f"vmin={low:g} must be below vmax={high:g}")
    step = step or (high - low) / 100
    count = int((high - low) / step + 1e-6) + 1
    if not 2 <= count <= MOST_VELOCITIES:
        raise ParameterError(
            f"dv={step:g} gives {count} velocities from {low:g} to {high:g}; 2 to {MOST_VELOCITIES} can be tried"
        )
    job.report(f"vmin={low:g} vmax={high:g} dv={step:g}")
    return np.asarray(low + step * np.arange(count))


PROGRAM = Program(
    name="sugrmspec",
    group="Refraction",
    summary="the velocity spectrum of a GRM velocity-analysis section",
    details="""
        Measures coherence along straight lines through each panel from sugrmvel, and writes a trace for each
        velocity against the line's time at the forward shot. Each peak is a stretch of refractor, and the panel
        with the highest peaks is nearest the optimum XY.

        covariance sets the largest eigenvalue of the traces' covariance matrix against the mean of the others.
        semblance runs from 0 to 1, and its peaks are broader.
    """,
    params=[
        Param("measure", str, "the measure of coherence", "covariance", choices=MEASURES),
        Param("vmin", float, "least velocity", unit="m/s", low=10, unset="from the first panel"),
        Param("vmax", float, "greatest velocity", unit="m/s", low=10, unset="from the first panel"),
        Param("dv", float, "velocity step", unit="m/s", low=0.01, unset="about a hundredth of the range"),
        Param("gate", float, "time over which coherence is measured", unit="s", above=0, unset="a quarter period"),
        Param("whiten", bool, "narrow the event first, which parts close velocities", True),
        gather_key("fldr"),
    ],
    works="gather",
    example="susynrefrac | sugrmvel xy=10 | sugrmspec vmin=3000 vmax=6000 dv=100 | suplot out=spectrum.png",
    reads="fldr trid sx gx scalco f2 ns dt d1 delrt f1",
    writes="tracl tracr fldr tracf trid offset sx gx scalco ns dt d1 d2 f2",
    run=run,
)
