"""Has the server run `python ARGUMENTS`, and ends as that does. It imports next to nothing."""

import _socket
import marshal
import os
import sys

address, *arguments = sys.argv[1:]
files = [int(name) for name in os.listdir("/proc/self/fd")]  # noqa: PTH208
files = [number for number in files if os.path.lexists(f"/proc/self/fd/{number}")]
request = marshal.dumps((arguments, os.getcwd(), dict(os.environ), files))  # noqa: PTH109
rights = b"".join(number.to_bytes(4, sys.byteorder) for number in files)

connection = _socket.socket(_socket.AF_UNIX)
connection.connect(address)
connection.sendmsg([b"\0"], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, rights)])
connection.sendall(request)
answer = connection.recv(2)
if answer == b"no":
    os.execv(sys.executable, [sys.executable, *arguments])
if not answer:
    os.kill(os.getpid(), 9)
os._exit(answer[0])
