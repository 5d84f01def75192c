"""Has the server run `python ARGUMENTS`, and ends as that does. It imports next to nothing."""

import _socket
import marshal
import os
import sys

folder, *arguments = sys.argv[1:]


def start_afresh():
    """Keep `sys.executable`, since Snakemake runs a job again if its command line changes."""
    split = arguments.index("-m")
    program = (
        "import runpy, sys; sys.executable = sys.argv[1]; del sys.argv[:2];"
        "runpy.run_module(sys.argv[0], run_name='__main__', alter_sys=True)"
    )
    flags, command = arguments[:split], arguments[split + 1 :]
    os.execv(sys.executable, [sys.executable, *flags, "-c", program, f"{folder}/python", *command])


if os.environ.get("DOUBLINGS_COLD"):
    start_afresh()
files = [int(name) for name in os.listdir("/proc/self/fd")]  # noqa: PTH208
files = [number for number in files if os.path.lexists(f"/proc/self/fd/{number}")]
rights = b"".join(number.to_bytes(4, sys.byteorder) for number in files)
connection = _socket.socket(_socket.AF_UNIX)
connection.connect(f"{folder}/socket")
connection.sendmsg([b"\0"], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, rights)])
connection.sendall(marshal.dumps((arguments, os.getcwd(), dict(os.environ), files)))  # noqa: PTH109
answer = connection.recv(2)
if answer == b"no":
    start_afresh()
if not answer:
    os.kill(os.getpid(), 9)
os._exit(answer[0])
