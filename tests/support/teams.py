"""Several people on one study: sharing it, and having their commands interrupted."""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

from ruamel.yaml import YAML

from support.studies import call, git


def sha(text):
    return hashlib.sha256(text.encode()).hexdigest()


def entries(study):
    return YAML(typ="safe").load(study / "config/sources.yaml")["sources"]


def edit_sources(study, old, new):
    file = study / "config/sources.yaml"
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def commit(study):
    git(study, "add", "--all")
    git(study, "commit", "--allow-empty", "-m", "Work")


def share(study):
    commit(study)
    call(study, "dvc", "push")
    git(study, "push", "--follow-tags")


def publish(study):
    """Gives a study a git remote and a DVC remote beside it, and pushes it."""
    git(study.parent, "init", "--bare", "--initial-branch", "main", "origin")
    git(study, "branch", "--move", "main")
    git(study, "remote", "add", "origin", study.parent / "origin")
    call(study, "dvc", "remote", "add", "--default", "store", study.parent / "store")
    commit(study)
    git(study, "push", "--set-upstream", "origin", "main")
    share(study)


def clone(study, name):
    git(study.parent, "clone", "origin", name)
    return study.parent / name


def interrupted(study, command, kind, at):
    """The exit code, and how many changes were tried."""
    tally = study.with_suffix(".tally")
    fault = {
        "FAULT_ROOT": str(study),
        "FAULT_KIND": kind,
        "FAULT_AT": str(at),
        "FAULT_TALLY": str(tally),
    }
    done = subprocess.run(
        [sys.executable, "-m", "doublings", *command],
        cwd=study,
        env=os.environ | fault | {"PYTHONPATH": str(Path(__file__).parent / "faults")},
        capture_output=True,
        text=True,
        start_new_session=True,
    )
    assert done.returncode in (0, 2, -signal.SIGKILL), done.stderr
    return done.returncode, tally.stat().st_size
