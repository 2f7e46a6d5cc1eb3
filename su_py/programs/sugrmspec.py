import numpy as np

from su_py.arrays import Array
from su_py.cli import GATHER_KEY, Job, Program
from su_py.errors import DataError
from su_py.methods.refraction.spectrum import Coherence, grm_spectrum, trial_velocities
from su_py.traces import Traces, geometry
from su_py.traces.header import GRM_SPECTRUM_TRID, GRM_VELOCITY_TRID


def run(job: Job) -> None:
    options, dt = job.options(Coherence), job.dt
    job.refuse_if_split("it numbers its traces through the whole output", "run it after the split run")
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
            velocities = trial_velocities(panel.samples, dt, distances, options)
        spectrum = grm_spectrum(panel.samples, dt, distances, velocities, options, panel.start_times[0])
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


PROGRAM = Program(
    group="Refraction",
    summary="the velocity spectrum of a GRM velocity-analysis section",
    details="""
        Measures coherence along straight lines through each panel from sugrmvel, and writes a trace for each
        velocity against the line's time at the forward shot. Each peak is a stretch of refractor, and the panel
        with the highest peaks is nearest the optimum XY.

        covariance sets the largest eigenvalue of the traces' covariance matrix against the mean of the others.
        semblance runs from 0 to 1, and its peaks are broader.
    """,
    params=[Coherence, GATHER_KEY],
    works="gather",
    example="susynrefrac | sugrmvel xy=10 | sugrmspec vmin=3000 vmax=6000 dv=100 | suplot out=spectrum.png",
    reads="fldr trid sx gx scalco f2 ns dt d1 delrt f1",
    writes="tracl tracr fldr tracf trid offset sx gx scalco ns dt d1 d2 f2",
)
