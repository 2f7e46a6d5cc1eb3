"""The parameters that describe a wavelet."""

from su_py.arrays import Array
from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.dsp import wavelets
from su_py.programs.options import refuse_unused

WAVELET_PARAMS = [
    Param("type", str, "kind of wavelet", "ricker", choices=wavelets.KINDS),
    Param(
        "f", float, "its frequency; four corners for ormsby; first and last for sweep", unit="Hz", count=(1, 4), low=0,
        unset="30; 5,10,60,80; 10,80",
    ),
    Param("phase", str, "its phase", "zero", choices=wavelets.PHASES),
    Param("rotate", float, "a constant phase to add", 0.0, "degrees", low=-360, high=360),
    Param("length", float, "its length", unit="s", above=0, unset="until it dies away; 2 for sweep"),
    Param("dt", float, "sample interval", 0.002, "s", above=0),
]  # fmt: skip


def wavelet_from(job: Job) -> tuple[Array, int]:
    args = job.args
    if args.type == "spike":
        refuse_unused(job, ("f", "rotate", "length"), "with type=spike")
    samples, origin = wavelets.wavelet(
        args.dt, type=args.type, f=args.f, length=args.length, phase=args.phase, rotate=args.rotate
    )
    job.report(f"the wavelet has {len(samples)} samples, with time zero at sample {origin + 1}")
    return samples, origin
