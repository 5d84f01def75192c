"""Running git and DVC in a study, one command at a time."""

import os
import re
import subprocess
import sys
from pathlib import Path

from doublings.errors import DoublingsError

WORK = ".doublings"
"""The folder of a study's intermediate files, which git ignores."""
HELD = f"{WORK}/held"
"""Where a vintage that tripped a wire waits."""


def call(root: Path, *command: str) -> str:
    environment = os.environ | {"DVC_NO_ANALYTICS": "1"}
    done = subprocess.run(
        command, cwd=root, env=environment, capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        raise DoublingsError(f"`{' '.join(command)}` failed: {done.stderr.strip()}")
    return done.stdout


def dvc(root: Path, *arguments: str) -> None:
    if (root / ".dvc").is_dir() and not any((p / ".git").exists() for p in (root, *root.parents)):
        # A download without git.
        call(root, sys.executable, "-m", "dvc", "config", "--local", "core.no_scm", "true")
    unfinished = root / WORK / "dvc-running"
    if unfinished.exists():
        # DVC cannot always tell that this lock's holder is dead, or read it if it is cut short.
        (root / ".dvc/tmp/rwlock").unlink(missing_ok=True)
    unfinished.parent.mkdir(exist_ok=True)
    unfinished.touch()
    call(root, sys.executable, "-m", "dvc", *arguments)
    unfinished.unlink()


def track(root: Path, *names: str) -> None:
    """`dvc add`. DVC writes its records in place, so a crash can leave them cut short."""
    for record in (root / f"{name}.dvc" for name in names):
        if record.is_file() and not re.search(rb"\bpath: .*\n", record.read_bytes()):
            record.unlink()
    dvc(root, "add", *names)
