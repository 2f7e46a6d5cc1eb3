"""Named output files, which appear whole or not at all."""

import contextlib
import os
import stat
from collections.abc import Iterator
from typing import BinaryIO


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
