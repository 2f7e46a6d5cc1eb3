import numpy as np

from su_py.arrays import Array
from su_py.cli import TITLE, Job, Param, Program, sheet_of
from su_py.dsp.shift import shift
from su_py.errors import DataError
from su_py.formats.layers import read_log
from su_py.formats.wavelets import read_wavelets
from su_py.methods.deconvolution.estimate import WaveletEstimation, estimate
from su_py.methods.deconvolution.tie import Tie, tie
from su_py.models.section import layer_reflectivity
from su_py.plot.figure import save_figure
from su_py.surveys.times import common_time_axis
from su_py.traces import MAX_SAMPLES, Traces
from su_py.traces.block import places


def reflectivity(job: Job, start: float, ns: int) -> Array:
    """The well's, on the traces' time axis."""
    args, dt = job.args, job.dt
    if args.log:
        count = int(np.clip(round(start / dt) + ns, 2, 4 * MAX_SAMPLES))
        series, begins = layer_reflectivity(read_log(args.log, dt), count, dt, multiples=False), 0.0
    else:
        series, begins, interval = next(read_wavelets(args.reflectivity))
        if interval and abs(interval - dt) > 0.005 * dt:
            raise DataError(f"{args.reflectivity} is sampled at {interval:g} s, and the traces at {dt:g} s")
    return np.asarray(shift(np.array([series], float), round((begins - start) / dt), ns)[0])


def run(job: Job) -> None:
    args, dt, options = job.args, job.dt, job.options(WaveletEstimation)
    job.check_sheet()
    has_well = bool(args.log or args.reflectivity)
    job.no_effect(["phase"] if has_well else ["maxshift"], "with a well" if has_well else "without a well")
    if has_well:
        job.one_of("log", "reflectivity")
    traces = job.spread_sample()
    samples, start = common_time_axis(traces, dt, args.tmin, args.tmax)
    found = (
        tie(samples, dt, reflectivity(job, start, samples.shape[1]), options.length, args.maxshift)
        if has_well
        else estimate(samples, dt, options)
    )
    if isinstance(found, Tie) and len(traces) > 1:
        job.report(f"trace {places(traces)[found.row] + 1} ties best")
    if args.plot:
        from su_py.plot.wavelet import draw_wavelet

        save_figure(draw_wavelet(found, dt, args.title), args.plot)
    job.write(Traces.from_samples(found.wavelet.samples, dt, -found.wavelet.origin * dt))


PROGRAM = Program(
    group="Deconvolution",
    summary="estimate the wavelet, from the data alone or at a well",
    details="""
        Writes one trace for sudecon wavelet=. From the data alone, its spectrum is the traces' own, and its phase is
        minimum or a constant rotation, whichever makes them spikier; its sign cannot be known. verbose=1 gives the
        phase with its error, and the pnoise= to use. It warns when the data hold no phase. Run suinvq first on
        absorbed data.

        With log= or reflectivity=, it finds the whole wavelet by least squares on the trace that ties best, so give it
        those near the well. The wavelet keeps its shift, so that sudecon puts the reflectors at the log's times.
    """,
    params=[
        WaveletEstimation,
        Param("log", str, "a table of depth, velocity (or sonic) and, if known, density"),
        Param("reflectivity", str, "an SU trace, or a table of two-way time and amplitude"),
        Param("maxshift", float, "the most by which the log's times may be off", 0.1, "s", low=0, high=10),
        Param("tmin", float, "earliest time to use", unit="s"),
        Param("tmax", float, "latest time to use", unit="s"),
        sheet_of("the wavelet, its spectrum, and the phase scan or the tie"),
        TITLE,
    ],
    works="stream",
    example="susyntrace type=ormsby rotate=50 snr=30 | suwavest plot=wavelet.png >wavelet.su",
    reads="trid ns dt d1 delrt f1",
    writes="tracl tracr trid ns dt d1 delrt f1",
)
