"""Stands in for an executable: hands its arguments, surroundings and open files to the server, and ends as told.

It imports only built-in modules, because its start is what each run costs.
"""

import _signal
import _socket
import marshal
import posix
import resource
import sys


def is_open(number):
    try:
        return bool(posix.fstat(number))
    except OSError:  # the one that listed the folder
        return False


address, *argv = sys.argv[1:]
files = [number for number in map(int, posix.listdir("/dev/fd")) if is_open(number)]
limits = {kind: resource.getrlimit(kind) for name, kind in vars(resource).items() if name.startswith("RLIMIT_")}
request = marshal.dumps((argv, posix.environ, posix.getcwd(), posix.umask(0), limits, files))
server = _socket.socket(_socket.AF_UNIX)
server.connect(address)
rights = b"".join(number.to_bytes(4, sys.byteorder) for number in files)
server.sendmsg([b"."], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, rights)])
server.sendall(request)
server.shutdown(_socket.SHUT_WR)
for number in files:
    posix.close(number)
status = int(server.recv(16))
if status < 0:
    if -status != _signal.SIGKILL:
        _signal.signal(-status, _signal.SIG_DFL)
    posix.kill(posix.getpid(), -status)
posix._exit(status)
