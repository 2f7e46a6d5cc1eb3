"""Where output goes: named files, which appear whole or not at all, and pipes."""

import contextlib
import os
import stat
from collections.abc import Iterator
from typing import BinaryIO

_PIPE_BYTES = 1 << 20


@contextlib.contextmanager
def whole_file(path: "str | os.PathLike[str]") -> Iterator[BinaryIO]:
    """Write beside `path`, and take its place only if the block ends without an error."""
    path = os.fspath(path)
    old = os.stat(path) if os.path.exists(path) else None
    if (old and not stat.S_ISREG(old.st_mode)) or path.startswith(("/dev/std", "/dev/fd/")):
        # A device or a pipe cannot be replaced; appending keeps what a redirected stream already holds.
        with open(path, "ab") as device:
            yield device
        return
    target = os.path.realpath(path)
    folder, name = os.path.split(target)
    partial = os.path.join(folder, f".{name[:100]}.{os.urandom(4).hex()}.partial")
    try:
        with open(partial, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if old:
            os.chmod(partial, stat.S_IMODE(old.st_mode))
        os.replace(partial, target)
    except BaseException as error:
        with contextlib.suppress(OSError):
            os.unlink(partial)
        if isinstance(error, OSError) and error.filename in (None, partial):
            error.filename = path
        raise


def write_text(path: "str | os.PathLike[str]", text: str) -> None:
    with whole_file(path) as file:
        file.write(text.encode("utf-8", "surrogateescape"))


def widen_pipe(descriptor: int) -> None:
    """Let the stages of a chain run a whole block ahead of each other. Only Linux offers it."""
    with contextlib.suppress(ImportError, AttributeError, OSError):
        import fcntl

        fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
