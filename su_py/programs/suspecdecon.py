from su_py.cli import Job, Program
from su_py.methods.deconvolution.spectral import SpectralDeconvolution, SpectralDeconvolver
from su_py.options import show


def run(job: Job) -> None:
    job.use_processes()
    band = job.band()
    design = SpectralDeconvolver(job.ns, job.dt, band, job.options(SpectralDeconvolution))
    job.report(f"f={show(band)} smooth={design.smooth:g}")
    job.map_traces(lambda block: design(block.samples, block.start_times))


PROGRAM = Program(
    group="Deconvolution",
    summary="flatten each trace's spectrum within a band, with zero or minimum phase",
    details="""
        Takes the trace's smoothed amplitude spectrum for the wavelet's, and divides by it. phase=zero leaves the phase
        alone; phase=minimum also removes the phase of an impulsive source. Each trace keeps its rms.
    """,
    params=[SpectralDeconvolution],
    example="susyntrace phase=minimum | suspecdecon phase=minimum f=8,70 >sharp.su",
    reads="ns dt d1 delrt f1",
)
