"""Files of bare 32-bit floats, which either build of SU keeps in the machine's own byte order."""

import os

from su_py.cli.params import Param
from su_py.errors import ParameterError

FTN = Param("ftn", bool, "each trace is a Fortran record, with its length in bytes before and after it", False)


def refuse_terminal() -> None:
    if os.isatty(1):
        raise ParameterError("will not write binary floats to a terminal; send them to a file with >FILE")
