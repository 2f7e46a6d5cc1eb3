from collections.abc import Iterator

from su_py.arrays import Array
from su_py.cli import ANY_COUNT, Job, Param, Program
from su_py.errors import ParameterError
from su_py.formats.wavelets import read_wavelets
from su_py.methods.deconvolution.zeros import wavelet_phase

_VERDICT = "{} phase; zeros: {} inside the unit circle, {} on it, {} outside\n"


def wavelets(job: Job) -> Iterator[Array]:
    if job.args.wavelet:
        return (wavelet.samples for wavelet in read_wavelets(job.args.wavelet))
    return (samples for block in job.blocks() for samples in block.samples)


def run(job: Job) -> None:
    args = job.args
    if args.w and args.wavelet:
        raise ParameterError("give w= or wavelet=, not both")
    for samples in [args.w] if args.w else wavelets(job):
        job.print(_VERDICT.format(*wavelet_phase(samples)) if any(samples) else "dead trace\n")


PROGRAM = Program(
    group="Deconvolution",
    summary="say whether a wavelet is minimum, mixed or maximum phase",
    details="""
        Prints a line for each wavelet, whose first word is minimum, mixed, maximum, marginal (every zero is on the
        unit circle) or dead. A minimum-phase wavelet has no zero of h0 + h1/z + h2/z^2 + ... outside the circle.
    """,
    params=[
        Param("wavelet", str, "a file with the wavelet: SU, or a text column", unset="stdin"),
        Param("w", float, "the wavelet's samples", count=ANY_COUNT),
    ],
    works="stream",
    computes=False,
    output="other",
    example="suwavelet phase=minimum | suwavephase\nsuwavephase w=2,1,2,-1",
    reads="ns",
)
