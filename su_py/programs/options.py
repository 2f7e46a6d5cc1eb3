"""Parameters that several programs share, and the checks that go with them."""

from collections.abc import Sequence

from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.dsp.gains import GAINS
from su_py.dsp.spectrum import BAND_TRACES, choose_band
from su_py.errors import ParameterError

KEEP_MUTE = Param("keepmute", bool, "keep muted samples zero", True)
GAIN = Param(
    "gain", str, "divide by the smoothed envelope or mean magnitude, or multiply by time", "envelope", choices=GAINS
)
ALPHA = Param("alpha", float, "for gain=time, the power in t^alpha exp(-beta t)", 2.0)
BETA = Param("beta", float, "for gain=time, the decay rate", 0.0, "1/s")
SEED = Param("seed", int, "seed of the random numbers", 1, low=0)


def refuse_unused(job: Job, names: Sequence[str], because: str) -> None:
    """A parameter that would have no effect is a mistake, so it is never ignored."""
    for name in names:
        if name in job.args.given:
            raise ParameterError(f"{name}= has no effect {because}")


def band_from(job: Job) -> Sequence[float]:
    """`f=`, or else the band in which the first traces have usable energy."""
    if job.args.f is not None:
        return list(job.args.f)
    job.refuse_if_split("it chooses the band from the data", "give f=")
    return choose_band(job.head(BAND_TRACES).samples, job.dt)


def check_gain(job: Job) -> None:
    if job.args.gain != "time":
        refuse_unused(job, ("alpha", "beta"), f"with gain={job.args.gain}")
    job.check_time("window", job.args.window)
