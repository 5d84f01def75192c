"""Starts the tests' commands from a Python process that has their libraries loaded already.

Most of the time of `doublings`, `snakemake` or `dvc` on a small study goes into imports. Under
test, `sys.executable` is a script that hands such a command to `server.py`, which forks and runs
the real module with the caller's arguments, folder, environment and open files.

A command starts afresh, as it does for users, in a test marked `cold`, with `DOUBLINGS_COLD=1`,
off Linux, and whenever its environment could change what an import does.
"""

import os
import shlex
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

COLD = "DOUBLINGS_COLD"
_FOLDER = "DOUBLINGS_WARM_FOLDER"
_HERE = Path(__file__).parent
_COMMANDS = ("doublings", "snakemake", "dvc")
_PYTHON = """#!/bin/sh
case "$*" in
"-m doublings "* | "-m dvc "* | "-m snakemake "* | "-P -m snakemake "* | "-P -m doublings.stages serve "*)
  exec {python} -I -S {client} {folder} "$@" ;;
"-P -m doublings.stages "*)
  [ -n "$DOUBLINGS_FORK_SERVER" ] || exec {python} -I -S {client} {folder} "$@" ;;
esac
exec {python} "$@"
"""  # noqa: E501


def _write_programs(folder):
    """A stand-in for the environment's `bin`, with every other program as it is."""
    python = _PYTHON.format(
        python=shlex.quote(sys.executable),
        client=shlex.quote(str(_HERE / "client.py")),
        folder=shlex.quote(str(folder)),
    )
    scripts = dict.fromkeys(("python", "python3"), python)
    for name in _COMMANDS:
        scripts[name] = f'#!/bin/sh\nexec {shlex.quote(str(folder / "python"))} -m {name} "$@"\n'
    for name, text in scripts.items():
        (folder / name).write_text(text)
        (folder / name).chmod(0o755)
    for program in Path(sys.executable).parent.iterdir():
        if program.name not in scripts and not program.name.startswith("python"):
            (folder / program.name).symlink_to(program)


@contextmanager
def warm_commands():
    """Serve this run of the tests. Workers find the server of the process that started them."""
    if sys.platform != "linux" or os.environ.get(COLD):
        yield
    elif "PYTEST_XDIST_WORKER" in os.environ:
        sys.executable = str(Path(os.environ[_FOLDER], "python"))
        yield
    else:
        with tempfile.TemporaryDirectory(prefix="warm-") as name:
            _write_programs(Path(name))
            command = [sys.executable, "-P", _HERE / "server.py", name]
            with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
                server.stdout.readline()
                os.environ[_FOLDER], sys.executable = name, str(Path(name, "python"))
                yield
