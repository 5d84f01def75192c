"""Lets local jobs start from a process that has the libraries loaded already.

Loading them takes longer than most stages do. Snakemake still starts each job, which hands its
arguments over and waits. Without such a process, as on a cluster, a job does its work itself.
"""

import os
import select
import signal
import socket
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from doublings.stages.engine.handover import ADDRESS, receive_job

STAGES = (sys.executable, "-P", "-m", "doublings.stages")
"""With `-P`, no file in the study's folder can stand in for a module."""


def one_thread() -> None:
    """Hold the linear algebra libraries to one thread, as the order of a sum depends on them."""
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"


@contextmanager
def fork_server(root: Path, wanted: bool) -> Iterator[dict[str, str]]:
    """Start the server if it is `wanted`, and give the variables through which jobs find it."""
    with tempfile.TemporaryDirectory() as private:
        address = f"{private}/jobs"
        # Elsewhere a fork is not safe once these libraries are loaded.
        if not wanted or sys.platform != "linux" or len(os.fsencode(address)) > 100:
            yield {}
            return
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(address)
            listener.listen(128)
            command = [*STAGES, "serve", str(listener.fileno())]
            server = subprocess.Popen(
                command, cwd=root, stdin=subprocess.PIPE, pass_fds=[listener.fileno()]
            )
        with server:
            yield {ADDRESS: address}


def _work(connection: socket.socket, run: Callable[[list[str]], int]) -> None:
    try:
        code = run(receive_job(connection))
    except Exception:
        traceback.print_exc()
        code = 1
    sys.stdout.flush()
    sys.stderr.flush()
    connection.send(bytes([code]))


def serve(descriptor: int, run: Callable[[list[str]], int]) -> None:
    """Run each job that calls on the socket `descriptor` in a fork, until the input closes."""
    listener, workers = socket.socket(fileno=descriptor), set[int]()
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        with listener.accept()[0] as connection:
            if (worker := os.fork()) == 0:
                try:
                    listener.close()
                    _work(connection, run)
                finally:
                    os._exit(0)
        workers = {worker, *(other for other in workers if not os.waitpid(other, os.WNOHANG)[0])}
    for worker in workers:
        os.kill(worker, signal.SIGKILL)
        os.waitpid(worker, 0)
    os._exit(0)
