"""What a namesake says of a parameter that SU accepts and then passes over."""

from collections.abc import Sequence

from su_py.cli.job import Job
from su_py.errors import warn


def warn_unused(job: Job, names: Sequence[str], because: str) -> None:
    """An old script that gives such a parameter must still run, so this is no error."""
    for name in names:
        if name in job.args.given:
            warn(f"{name}= has no effect {because}")
