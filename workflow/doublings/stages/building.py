"""Runs Snakemake on a study, and turns its failure into the stage's own message."""

import re
import shutil
import subprocess
import sys
from collections.abc import Callable

from doublings.errors import DoublingsError
from doublings.files import files_under
from doublings.stages.plan import FAILURES, Plan


def build(plan: Plan, cores: int, verbose: bool, tell: Callable[[str], None]) -> None:
    """The caller holds the lock and stages write atomically, so leftovers are safe to clear."""
    for leftover in (FAILURES, ".snakemake/locks", ".snakemake/incomplete"):
        shutil.rmtree(plan.root / leftover, ignore_errors=True)
    command = [sys.executable, "-m", "snakemake", "--cores", str(cores), "--scheduler", "greedy"]
    log = []
    with subprocess.Popen(
        command,
        cwd=plan.root,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as process:
        for line in process.stdout or ():
            log.append(line)
            if verbose:
                tell(line.rstrip())
            elif job := re.match(r"Job \d+: (.*)", line):
                tell(job[1])
    if process.returncode:
        faults = [
            line
            for path in files_under(plan.root / FAILURES).values()
            for line in path.read_text(encoding="utf-8").splitlines()
        ]
        raise DoublingsError(*dict.fromkeys(faults) or ["Snakemake failed:\n" + "".join(log[-60:])])
