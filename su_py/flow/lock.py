"""A lock that the system releases when its owner dies."""

import contextlib
import fcntl
import os
from collections.abc import Iterator

from su_py.errors import DataError


@contextlib.contextmanager
def locked(path: str, what: str) -> Iterator[None]:
    """Hold the lock file `path`, or fail at once. A file that a killed run left behind is no obstacle."""
    while True:
        with open(path, "a+") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                file.seek(0)
                raise DataError(f"{what} is locked by another run ({file.read().strip() or 'just started'})") from None
            # The last owner may have removed the file between our opening and locking it.
            if not os.path.exists(path) or not os.path.samestat(os.stat(path), os.fstat(file.fileno())):
                continue
            try:
                with contextlib.suppress(OSError):  # a full disk is reported where it matters
                    file.truncate(0)
                    os.write(file.fileno(), f"process {os.getpid()} on {os.uname().nodename}".encode())
                yield
            finally:
                with contextlib.suppress(FileNotFoundError):
                    os.unlink(path)
            return
