"""Run a command as a person at a terminal would."""

import fcntl
import os
import pty
import struct
import subprocess
import termios

from tests.support import environment


def at_terminal(command, feed=None, cwd=None):
    """Run with a terminal on every stream, or only on stderr if `feed` writes the input."""
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL} if feed else {"stdin": theirs, "stdout": theirs}
    with subprocess.Popen(command, shell=True, stderr=theirs, cwd=cwd, env=environment(), **streams) as process:
        os.close(theirs)
        if feed:
            feed(process.stdin)
            process.stdin.close()
        shown = b""
        try:
            while chunk := os.read(ours, 4096):
                shown += chunk
        except OSError:
            pass
    os.close(ours)
    return process.returncode, shown.decode()
