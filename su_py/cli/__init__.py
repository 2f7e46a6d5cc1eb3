"""Parameters, help, the runner and exit statuses. A program finds all that it needs of them here."""

from su_py.cli.job import Job
from su_py.cli.program import (
    COMPUTED_TIMES,
    GATHER_KEY,
    MAXGATHER,
    NEW_DT,
    PICKS,
    SEED,
    SNR,
    TITLE,
    TMPDIR,
    OutputFile,
    Program,
    sheet_of,
)
from su_py.options import ANY_COUNT, Param
from su_py.traces import Key
