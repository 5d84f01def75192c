"""Loaded by every Python process of a command under test: fails its nth change to the study."""

import errno
import os
import signal
import sys

_ROOT, _KIND, _AT = (os.environ[f"FAULT_{name}"] for name in ("ROOT", "KIND", "AT"))
_TALLY = os.open(os.environ["FAULT_TALLY"], os.O_WRONLY | os.O_APPEND | os.O_CREAT)
_CHANGES = ("open", "os.rename", "os.remove", "os.mkdir", "os.link")
_failing = False


def _watch(event, arguments):
    global _failing
    if _failing or event not in _CHANGES or not isinstance(arguments[0], str | os.PathLike):
        return
    path = os.path.abspath(arguments[0])  # noqa: PTH100
    if not path.startswith(_ROOT) or (
        event == "open" and not arguments[2] & (os.O_WRONLY | os.O_RDWR)
    ):
        return
    if event == "os.mkdir" and os.path.isdir(path):  # noqa: PTH112
        return
    os.write(_TALLY, b".")
    if os.lseek(_TALLY, 0, os.SEEK_CUR) < int(_AT) or (_KIND == "full" and event == "os.remove"):
        return
    if event == "open" and arguments[2] & os.O_TRUNC:
        # The worst moment: the file is opened and so emptied, and nothing is written.
        _failing = True
        try:
            os.close(os.open(path, arguments[2], 0o644))
        finally:
            _failing = False
    if _KIND == "kill":
        os.killpg(0, signal.SIGKILL)
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), path)


sys.addaudithook(_watch)
