"""One command at a time in a study.

The system frees a lock when its holder dies, so nothing is ever unlocked by hand. Snakemake holds
a lock of its own, since it may outlive the command that started it.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from doublings.messages import Message
from doublings.study.git_and_dvc import WORK_FOLDER

_HELD_VARIABLE = "DOUBLINGS_LOCK_HELD"
"""The environment variable that tells a child process which lock its parent holds."""
_COMMAND, _BUILD = "lock", "building"
_INHERITED = os.environ.get(_HELD_VARIABLE)
_TAKEN: dict[Path, list[BaseFileLock]] = {}
"""The locks taken, by study. A workflow may import several, and rereads one for each `use rule`."""


def _acquire(root: Path, name: str) -> BaseFileLock:
    (root / WORK_FOLDER).mkdir(exist_ok=True)
    lock = FileLock(root / WORK_FOLDER / name)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        text = "Another doublings command is running in this study; waiting."
        print(Message(text, kind="waiting-for-lock"), file=sys.stderr)
        lock.acquire()
    return lock


@contextmanager
def study_lock(root: Path) -> Iterator[None]:
    """Hold the study's lock for a block, after waiting for any other command or build."""
    lock = _acquire(root, _COMMAND)
    try:
        _acquire(root, _BUILD).release()
        yield
    finally:
        lock.release()


def environment_under_lock() -> dict[str, str]:
    """Give the environment for a Snakemake that a command starts while it holds the lock."""
    return os.environ | {_HELD_VARIABLE: _COMMAND}


def build_locks(root: Path) -> list[BaseFileLock]:
    """Take the locks that a Snakemake process must hold until it ends. Cluster jobs need none."""
    os.environ[_HELD_VARIABLE] = _BUILD
    if root.resolve() not in _TAKEN:
        names = {None: (_COMMAND, _BUILD), _COMMAND: (_BUILD,)}.get(_INHERITED, ())
        _TAKEN[root.resolve()] = [_acquire(root, name) for name in names]
    return _TAKEN[root.resolve()]
