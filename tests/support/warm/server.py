"""Imports the libraries at the first request, and runs each request in a fork of itself."""

import atexit
import fcntl
import gc
import importlib
import marshal
import os
import pkgutil
import runpy
import select
import signal
import socket
import sys
import tempfile
import threading
import traceback
import warnings
from contextlib import suppress
from functools import partialmethod
from pathlib import Path

_READ_AT_IMPORT = ("PYTHON", "MPL", "MATPLOTLIB", "LANG", "LC_", "TZ", "HOME", "XDG_")
_FAULTS = Path(__file__).parents[1] / "faults"
_GROUP = "DOUBLINGS_WARM_GROUP"
_PACKAGES = ("doublings", "dvc", "dvc_data", "dvc_objects", "scmrepo", "snakemake")
_NOT_NEEDED = ("__main__", "test", "experiments", "conftest", "_bundled", "assets", "template")


def _bearing_on_imports(environment):
    pairs = environment.items() - {("PYTHONPATH", str(_FAULTS))}
    return {key: value for key, value in pairs if key.startswith(_READ_AT_IMPORT)}


def _import_all(package):
    for module in pkgutil.iter_modules(importlib.import_module(package).__path__, f"{package}."):
        if not module.name.rpartition(".")[2].startswith(_NOT_NEEDED):
            # Some need optional libraries.
            with suppress(ImportError):
                _import_all(module.name) if module.ispkg else importlib.import_module(module.name)


def _use_once(folder):
    """Pay here what libraries set up at their first use, and keep compiled templates."""
    import jinja2
    import pandas as pd
    from snakemake.cli import get_argument_parser

    from doublings import api

    get_argument_parser()
    rows = pd.DataFrame({"year": [2001, 2002, 2003], "cost": [9, 8, 6], "production": [1, 2, 4]})
    api.fit(rows, currency="USD", price_year="nominal", unit="MW", plot=folder / "first.svg")
    compiled = jinja2.FileSystemBytecodeCache(str(folder))
    jinja2.Environment.__init__ = partialmethod(
        jinja2.Environment.__init__, bytecode_cache=compiled
    )


def _load(folder):
    from doublings.stages.engine.forkserver import one_thread

    one_thread()
    from doublings.provenance.code_hash import code_hash
    from doublings.stages.engine.job_runner import preload

    with warnings.catch_warnings(action="ignore"):
        for package in _PACKAGES:
            _import_all(package)
        _use_once(folder)
    code_hash(*(name for name in sys.modules if name.startswith("doublings.")))
    preload()


def _take_over(files, numbers):
    """Give the caller's open files the numbers that they had there."""
    aside = [fcntl.fcntl(file, fcntl.F_DUPFD, 200) for file in files]
    for file in files:
        os.close(file)
    for file, number in zip(aside, numbers, strict=True):
        os.dup2(file, number)
        os.close(file)


def _run_module(arguments):
    """Do what `python [-P] -m MODULE ...` does, and give its exit code."""
    if arguments[0] != "-P":
        sys.path.insert(0, str(Path.cwd()))
    sys.argv = arguments[arguments.index("-m") + 1 :]
    code = 0
    try:
        runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
    except SystemExit as stop:
        code = stop.code or 0
    except BaseException:
        traceback.print_exc()
        code = 1
    threading._shutdown()
    atexit._run_exitfuncs()
    if not isinstance(code, int):
        print(code, file=sys.stderr)
        code = 1
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()
    return code


def _answer(accepted, at_start):
    connection = socket.socket(fileno=fcntl.fcntl(accepted, fcntl.F_DUPFD_CLOEXEC, 100))
    accepted.close()
    files = socket.recv_fds(connection, 1, 64)[1]
    arguments, folder, environment, numbers = marshal.load(connection.makefile("rb"))
    if _bearing_on_imports(environment) != at_start or Path(folder, "matplotlibrc").exists():
        connection.send(b"no")
        return
    _take_over(files, numbers)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    # A command and all that it starts form one process group, which a test can kill.
    os.setpgid(0, int(os.environ.setdefault(_GROUP, str(os.getpid()))))
    if environment.get("PYTHONPATH") == str(_FAULTS):
        hook = _FAULTS / "sitecustomize.py"
        exec(compile(hook.read_text(), hook, "exec"), {})
    tempfile.tempdir = None
    importlib.invalidate_caches()
    # It reads from the environment whether its parent holds the study's lock.
    importlib.reload(sys.modules["doublings.study.locks"])
    # If the caller is killed, its end of the connection closes, and that kills this process.
    fcntl.fcntl(connection, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(connection, fcntl.F_SETSIG, signal.SIGKILL)
    fcntl.fcntl(connection, fcntl.F_SETFL, os.O_ASYNC)
    command, leave = os.getpid(), os._exit

    def leave_with(code):
        if os.getpid() == command:
            # Its locks must be free by the time that the caller goes on.
            os.closerange(0, connection.fileno())
            connection.send(bytes([code % 256]))
        leave(code)

    os._exit = leave_with
    leave_with(_run_module(arguments))


def serve(folder):
    """End when standard input closes."""
    at_start, loaded = _bearing_on_imports(os.environ), False
    sys.executable = str(folder / "python")
    listener = socket.socket(socket.AF_UNIX)
    listener.bind(str(folder / "socket"))
    listener.listen(64)
    print(flush=True)
    while 0 not in select.select([listener, 0], [], [])[0]:
        if not loaded:
            _load(folder)
            gc.freeze()
            loaded = True
        with listener.accept()[0] as connection:
            if os.fork() == 0:
                try:
                    listener.close()
                    _answer(connection, at_start)
                except BaseException:
                    traceback.print_exc()
                finally:
                    os._exit(1)
        with suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
    os._exit(0)


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
