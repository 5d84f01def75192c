"""Running git and DVC in a study, one command at a time."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from doublings.errors import DoublingsError

WORK = ".doublings"
"""The folder of a study's intermediate files, which git ignores."""


def call(root: Path, *command: str) -> None:
    environment = os.environ | {"DVC_NO_ANALYTICS": "1"}
    done = subprocess.run(
        command, cwd=root, env=environment, capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        raise DoublingsError(f"`{' '.join(command)}` failed: {done.stderr.strip()}")


def dvc(root: Path, *arguments: str) -> None:
    if (root / ".dvc").is_dir() and not any((p / ".git").exists() for p in (root, *root.parents)):
        # A download without git.
        call(root, sys.executable, "-m", "dvc", "config", "--local", "core.no_scm", "true")
    call(root, sys.executable, "-m", "dvc", *arguments)


@contextmanager
def locked(root: Path) -> Iterator[None]:
    """The system frees the lock when its holder dies, so nothing is ever unlocked by hand."""
    (root / WORK).mkdir(exist_ok=True)
    lock = FileLock(root / WORK / "lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        print("Another doublings command is running in this study; waiting.", file=sys.stderr)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
