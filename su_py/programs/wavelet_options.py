"""The parameters that describe a wavelet."""

from su_py.arrays import Array
from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.dsp import wavelets
from su_py.programs.options import refuse_unused


def wavelet_params(kind: str = "ricker", frequency: float = 30.0, dt: float = 0.002) -> list[Param]:
    return [
        Param("type", str, "kind of wavelet", kind, choices=wavelets.KINDS),
        Param(
            "f", float, "its frequency; four corners for ormsby; first and last for sweep", unit="Hz", count=(1, 4),
            low=0, unset=f"{frequency:g}; 5,10,60,80; 10,80",
        ),
        Param("phase", str, "its phase", "zero", choices=wavelets.PHASES),
        Param("rotate", float, "a constant phase to add", 0.0, "degrees", low=-360, high=360),
        Param("length", float, "its length", unit="s", above=0, unset="until it dies away; 2 for sweep"),
        Param("dt", float, "sample interval", dt, "s", above=0),
    ]  # fmt: skip


def wavelet_from(job: Job, frequency: float | None = None) -> tuple[Array, int]:
    """`frequency` replaces the default of the kinds that take just one."""
    args = job.args
    f = args.f or ([frequency] if frequency and args.type not in ("spike", "ormsby", "sweep") else None)
    if args.type == "spike":
        refuse_unused(job, ("f", "rotate", "length"), "with type=spike")
    samples, origin = wavelets.wavelet(
        args.dt, type=args.type, f=f, length=args.length, phase=args.phase, rotate=args.rotate
    )
    job.report(f"the wavelet has {len(samples)} samples, with time zero at sample {origin + 1}")
    return samples, origin
