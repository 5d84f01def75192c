"""The faults of jobs, left in files for the command that started the build."""

import json
from collections.abc import Iterable
from pathlib import Path

from doublings.files import files_under, write_atomically
from doublings.messages import Message
from doublings.study.git_and_dvc import WORK_FOLDER

FAILURES = f"{WORK_FOLDER}/failures"
"""The folder with a file for each job that failed."""
REFUSAL = "error: "
"""How a line of Snakemake's output starts when the plan refuses a study."""


def leave_faults(file: Path, faults: Iterable[Message]) -> None:
    """Write one job's faults, each with its kind and place."""
    write_atomically(file, json.dumps([[fault.text, fault.kind, fault.place] for fault in faults]))


def left_faults(root: Path) -> list[Message]:
    """Read the faults of a study's failed jobs, a line at a time and each once."""
    faults = [
        Message(*parts)
        for path in files_under(root / FAILURES).values()
        if not path.name.startswith(".")
        for parts in json.loads(path.read_bytes())
    ]
    lines = (
        fault if line == fault else Message(line, fault.kind)
        for fault in faults
        for line in fault.splitlines()
    )
    return list(dict.fromkeys(lines))
