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
from doublings.study.git_and_dvc import WORK

_HELD_VARIABLE = "DOUBLINGS_LOCK_HELD"
"""Tells a child process which lock its parent holds."""
_COMMAND, _BUILD = "lock", "building"
_INHERITED = os.environ.get(_HELD_VARIABLE)
_TAKEN: dict[Path, list[BaseFileLock]] = {}
"""By study. A workflow may import several as modules, and reads one again for each `use rule`."""


def _acquire(root: Path, name: str) -> BaseFileLock:
    (root / WORK).mkdir(exist_ok=True)
    lock = FileLock(root / WORK / name)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        text = "Another doublings command is running in this study; waiting."
        print(Message(text, kind="waiting-for-lock"), file=sys.stderr)
        lock.acquire()
    return lock


@contextmanager
def locked(root: Path) -> Iterator[None]:
    lock = _acquire(root, _COMMAND)
    try:
        _acquire(root, _BUILD).release()
        yield
    finally:
        lock.release()


def under_lock() -> dict[str, str]:
    """The environment for a Snakemake that a command starts while it holds the lock."""
    return os.environ | {_HELD_VARIABLE: _COMMAND}


def build_locks(root: Path) -> list[BaseFileLock]:
    """What a Snakemake process must hold until it ends. Those of its cluster jobs need none."""
    os.environ[_HELD_VARIABLE] = _BUILD
    if root.resolve() not in _TAKEN:
        names = {None: (_COMMAND, _BUILD), _COMMAND: (_BUILD,)}.get(_INHERITED, ())
        _TAKEN[root.resolve()] = [_acquire(root, name) for name in names]
    return _TAKEN[root.resolve()]
