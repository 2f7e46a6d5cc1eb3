"""Bytes from a pipe or a file, with look-ahead and without seeking."""

import io
import os
import stat
from typing import Any

_PEEK_STEP = 1 << 16
_IDLE_SECONDS = 0.05


class Source:
    """Wraps anything with `readinto`. `position` counts the bytes consumed."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self._ahead = bytearray()
        self._ended = False
        self.position = 0
        self.size = _bytes_left(file)

    def peek(self, count: int, skip: int = 0) -> bytes:
        """`count` bytes from `skip` bytes ahead, left unconsumed; fewer only at the end."""
        self.available(skip + count)
        return bytes(memoryview(self._ahead)[skip : skip + count])

    def available(self, count: int) -> int:
        """How many of the next `count` bytes exist."""
        while len(self._ahead) < count and not self._ended:
            step = bytearray(_PEEK_STEP)
            self._ahead += step[: self._read_some(memoryview(step))]
        return min(count, len(self._ahead))

    def read(self, count: int) -> bytes:
        data = self.peek(count)
        del self._ahead[: len(data)]
        self.position += len(data)
        return data

    def unread(self, data: memoryview) -> None:
        self._ahead[:0] = data
        self.position -= len(data)

    def fill(self, buffer: memoryview, record: int = 0) -> int:
        """Fill the buffer, short only at the end, and return the count.

        With `record`, also stop at a multiple of that size if the writer has paused.
        """
        done = min(len(self._ahead), len(buffer))
        buffer[:done] = self._ahead[:done]
        del self._ahead[:done]
        while done < len(buffer) and not self._ended:
            if record and done >= record and self._idle():
                whole = done - done % record
                self._ahead[:0] = buffer[whole:done]
                done = whole
                break
            done += self._read_some(buffer[done:])
        self.position += done
        return done

    def _read_some(self, buffer: memoryview) -> int:
        while (count := self._file.readinto(buffer)) is None:  # a descriptor left non-blocking by its owner
            self._idle()
        self._ended = count == 0
        return int(count)

    def _idle(self) -> bool:
        if self.size is not None or not isinstance(self._file, io.FileIO):
            return False
        import select

        return not select.select([self._file], [], [], _IDLE_SECONDS)[0]


def _bytes_left(file: Any) -> int | None:
    if not isinstance(file, (io.FileIO, io.BufferedReader)):
        return None
    try:
        status = os.fstat(file.fileno())
    except OSError:
        return None
    return status.st_size - file.tell() if stat.S_ISREG(status.st_mode) else None
