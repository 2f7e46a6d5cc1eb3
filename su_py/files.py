"""Where output goes: named files, which appear whole or not at all, and pipes."""

import contextlib
import os
import stat
from collections.abc import Iterator
from typing import BinaryIO

_PIPE_BYTES = 1 << 20


class Batch:
    """Files that take their places together, when `all_or_none` ends."""

    def __init__(self) -> None:
        self.staged: list[tuple[str, str, str]] = []  # where it waits, where it goes, and the name it was given

    @contextlib.contextmanager
    def file(self, path: "str | os.PathLike[str]") -> Iterator[BinaryIO]:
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
        self.staged.append((partial, target, path))
        with _named(path, partial):
            with open(partial, "xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if old:
                os.chmod(partial, stat.S_IMODE(old.st_mode))


@contextlib.contextmanager
def _named(path: str, partial: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.filename in (None, partial):
            error.filename = path
        raise


@contextlib.contextmanager
def all_or_none() -> Iterator[Batch]:
    """Write each file beside its path, and put them all in place only if the block ends without an error."""
    batch, created = Batch(), []
    try:
        yield batch
        for partial, target, path in batch.staged:
            is_new = not os.path.exists(target)
            with _named(path, partial):
                os.replace(partial, target)
            created += [target] * is_new
    except BaseException:
        for leftover in (*created, *(partial for partial, _, _ in batch.staged)):
            with contextlib.suppress(OSError):
                os.unlink(leftover)
        raise


@contextlib.contextmanager
def whole_file(path: "str | os.PathLike[str]") -> Iterator[BinaryIO]:
    """Write beside `path`, and take its place only if the block ends without an error."""
    with all_or_none() as batch, batch.file(path) as file:
        yield file


def write_text(path: "str | os.PathLike[str]", text: str) -> None:
    with whole_file(path) as file:
        file.write(text.encode("utf-8", "surrogateescape"))


def widen_pipe(descriptor: int) -> None:
    """Let the stages of a chain run a whole block ahead of each other. Only Linux offers it."""
    with contextlib.suppress(ImportError, AttributeError, OSError):
        import fcntl

        fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
