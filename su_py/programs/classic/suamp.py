import numpy as np

from su_py.arrays import Array
from su_py.cli import Job, Param, Program
from su_py.cli.params import Arguments
from su_py.dsp import phases
from su_py.errors import DataError
from su_py.traces import Traces
from su_py.traces.header import AMPLITUDE_TRID, COMPLEX_TRID, PHASE_TRID

_TRIDS = {
    "amp": AMPLITUDE_TRID, "logamp": 126, "real": 116, "imag": 117,
    "phase": PHASE_TRID, "ouphase": PHASE_TRID, "suphase": PHASE_TRID,
}  # fmt: skip


def part_of(spectra: Array, args: Arguments) -> Array:
    if args.mode in ("real", "imag"):
        return np.ascontiguousarray(getattr(spectra, args.mode))
    if args.mode in ("amp", "logamp"):
        sizes = np.abs(spectra)
        sizes[:, 0] /= 1 + args.jack
        if args.mode == "logamp":
            np.log(sizes[:, 1:], out=sizes[:, 1:], where=sizes[:, 1:] > 0)
        return np.asarray(sizes)
    # Adding zero drops the sign of a zero, on which the angle of a real number would hang.
    angles = phases.integrated_phase(spectra) if args.mode == "ouphase" else np.angle(spectra + 0)
    if args.mode == "phase":
        return angles
    angles = np.unwrap(angles, np.pi / args.unwrap) if args.mode == "suphase" else angles
    angles = phases.without_trend(angles, args.zeromean) if args.trend else angles
    return phases.smoothed(angles, args.r) if args.smooth else angles


def run(job: Job) -> None:
    job.use_long_blocks()
    if (trid := job.first_trace.headers["trid"][0]) != COMPLEX_TRID or job.ns % 2 or job.ns < 4:
        raise DataError(f"the input is not a complex spectrum (trid={trid}, ns={job.ns}); put sufft before suamp")

    def convert(block: Traces) -> Traces:
        result = block.with_samples(part_of(np.ascontiguousarray(block.samples).view(np.complex64), job.args))
        result.set(trid=_TRIDS[job.args.mode])
        return result

    job.map_traces(convert)


PROGRAM = Program(
    summary="the amplitude, phase, or real or imaginary part of sufft's spectra",
    details="""
        ouphase unwraps the phase by integrating its derivative, and suphase by closing its jumps. As in SU, logamp
        leaves the value at 0 Hz as it is.
    """,
    params=[
        Param("mode", str, "what to write", "amp", choices=tuple(_TRIDS)),
        Param("jack", bool, "halve the amplitude at 0 Hz", False),
        Param("unwrap", float, "a jump of over pi divided by this is a wrap", 1.0, above=0),
        Param("trend", bool, "take the linear trend from an unwrapped phase", True),
        Param("zeromean", bool, "then make its mean zero, and not its first value", False),
        Param("smooth", bool, "smooth an unwrapped phase", False),
        Param("r", float, "the damping of that smoothing", 10.0, low=0),
    ],
    example="supy suplane | supy sufft | supy suamp >amplitudes.su",
    reads="ns trid",
    writes="ns trid",
    differences=[
        ("mode=suphase", "Steps that are not whole turns from the phase", "Whole turns"),
        ("smooth=1", "Its own damped smoother", "Another, so other numbers"),
    ],
)
