"""Running git and DVC in a study, one command at a time."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from doublings.errors import DoublingsError

WORK_FOLDER = ".doublings"
"""The folder of a study's intermediate files, which git ignores."""
HELD_FOLDER = f"{WORK_FOLDER}/held"
"""The folder in which a new edition that tripped a wire waits to be accepted."""


class ToolFailed(DoublingsError):
    """A git or DVC command failed. `stderr` is the tool's account of why."""

    def __init__(self, command: tuple[str, ...], stderr: str) -> None:
        super().__init__(f"`{' '.join(command)}` failed: {stderr}", kind="tool-failed")
        self.stderr = stderr


def _run(root: Path, *command: str) -> subprocess.CompletedProcess[str]:
    environment = os.environ | {"DVC_NO_ANALYTICS": "1"}
    done = subprocess.run(
        command, cwd=root, env=environment, capture_output=True, encoding="utf-8", errors="replace"
    )
    if done.returncode:
        raise ToolFailed(command, done.stderr.strip())
    return done


def run_tool(root: Path, *command: str) -> str:
    """Run a command in the study and return its standard output, or raise `ToolFailed`."""
    return _run(root, *command).stdout


def ask_git(root: Path, *arguments: str) -> str:
    """Return git's output, which is empty if git fails or the study was downloaded without it."""
    with suppress(DoublingsError, FileNotFoundError):
        return run_tool(root, "git", *arguments)
    return ""


def run_dvc(root: Path, *arguments: str) -> subprocess.CompletedProcess[str]:
    """Run DVC in the study, even without git or after a crash, or raise `ToolFailed`."""
    if (root / ".dvc").is_dir() and not any((p / ".git").exists() for p in (root, *root.parents)):
        # A download without git.
        run_tool(root, sys.executable, "-m", "dvc", "config", "--local", "core.no_scm", "true")
    unfinished = root / WORK_FOLDER / "dvc-running"
    if unfinished.exists():
        # DVC cannot always tell that this lock's holder is dead, or read it if it is cut short.
        (root / ".dvc/tmp/rwlock").unlink(missing_ok=True)
    unfinished.parent.mkdir(exist_ok=True)
    unfinished.touch()
    done = _run(root, sys.executable, "-m", "dvc", *arguments)
    unfinished.unlink()
    return done
