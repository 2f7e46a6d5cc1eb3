"""The cores, and the variables by which a run tells its stages how to share them. NumPy need not be loaded yet."""

import os

from su_py.errors import ParameterError

BLAS_THREADS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
SPLIT_KEY_VARIABLE = "SU_PY_SPLIT_KEY"
_MOST_BY_DEFAULT = 8


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_threads() -> int:
    wanted = os.environ.get("SU_PY_THREADS")
    if wanted and (not wanted.isdigit() or int(wanted) < 1):
        raise ParameterError(f"SU_PY_THREADS={wanted} is not a number of threads")
    return int(wanted) if wanted else min(cores(), _MOST_BY_DEFAULT)
