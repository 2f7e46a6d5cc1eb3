from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.cli.program import Program
from su_py.methods.deconvolution import spectral
from su_py.programs.options import KEEP_MUTE, band_from


def run(job: Job) -> None:
    args = job.args
    band = band_from(job)
    design = spectral.SpectralDeconvolver(job.ns, job.dt, band, args.phase, args.smooth, args.pnoise)
    job.report(f"f={','.join(f'{corner:g}' for corner in band)} smooth={design.smooth:g}")
    job.map_traces(lambda block: design(block.samples, block.start_times, args.tmin, args.tmax, args.keepmute))


PROGRAM = Program(
    name="suspecdecon",
    group="Deconvolution",
    summary="flatten each trace's spectrum within a band, with zero or minimum phase",
    details="""
        Takes the trace's smoothed amplitude spectrum for the wavelet's, and divides by it. phase=zero leaves the phase
        alone; phase=minimum also removes the phase of an impulsive source. Each trace keeps its rms.
    """,
    params=[
        Param("f", float, "the band: lo,hi or four corners", unit="Hz", count=(2, 4), low=0, unset="from the data"),
        Param("phase", str, "the wavelet's phase", "zero", choices=spectral.PHASES),
        Param("smooth", float, "width of the spectrum's smoothing", unit="Hz", above=0, unset="a twelfth of the band"),
        Param("pnoise", float, "white noise to add, as a share of the mean power", spectral.PNOISE, above=0),
        Param("tmin", float, "start of the design window", unit="s", unset="the first sample"),
        Param("tmax", float, "end of the design window", unit="s", unset="the last sample"),
        KEEP_MUTE,
    ],
    works="trace",
    example="susyntrace phase=minimum | suspecdecon phase=minimum f=8,70 >sharp.su",
    reads="ns dt d1 delrt f1",
    run=run,
)
