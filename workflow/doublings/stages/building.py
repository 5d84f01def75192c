"""Runs Snakemake on a study, and turns its failure into the stage's own message."""

import re
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from doublings.bundled import bundled
from doublings.cores import cores
from doublings.errors import DoublingsError, InputError
from doublings.files import files_under
from doublings.stages.plan import FAILURES, Plan
from doublings.stages.warm import warm_process
from doublings.study.locks import under_lock


@dataclass(frozen=True)
class BuildOptions:
    cores: int | None = None
    profile: str = "local"
    verbose: bool = False
    more: Sequence[str] = ()
    """Further arguments for Snakemake."""


def _profile(root: Path, name: str) -> Path:
    """The study's own of that name, the package's, or a folder."""
    for folder in (
        root / "workflow/profiles" / name,
        bundled("workflow/profiles") / name,
        root / name,
    ):
        if any(folder.glob("config*.yaml")) and folder != root / "config":
            return folder
    raise InputError(f'There is no profile "{name}". Choose local, slurm, or a folder with one.')


def build(
    plan: Plan,
    tell: Callable[[str], None],
    options: BuildOptions | None = None,
    advance: Callable[[int, int], None] | None = None,
) -> None:
    """The caller holds the lock. `tell` hears each stage once, `advance` the jobs done and due."""
    options = options or BuildOptions()
    profile = _profile(plan.root, options.profile)
    command = [sys.executable, "-m", "snakemake", "--profile", str(profile), *options.more]
    settings = [*next(profile.glob("config*.yaml")).read_text().split(), *options.more]
    here = not any(word.startswith(("executor:", "--executor", "-e")) for word in settings)
    if options.cores or here:
        command += ["--cores", str(options.cores or cores())]
    log, told = [], set()
    with (
        warm_process(plan.root, wanted=here) as warm,
        subprocess.Popen(
            command,
            cwd=plan.root,
            env=under_lock() | warm,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        ) as process,
    ):
        for line in process.stdout or ():
            log.append(line)
            if options.verbose:
                tell(line.rstrip())
            elif (job := re.match(r"Job \d+: (.*)", line)) and job[1] not in told:
                told.add(job[1])
                tell(job[1])
            elif advance and (done := re.match(r"(\d+) of (\d+) steps", line)):
                advance(int(done[1]), int(done[2]))
    if process.returncode:
        faults = [
            line
            for path in files_under(plan.root / FAILURES).values()
            for line in path.read_text(encoding="utf-8").splitlines()
        ]
        raise DoublingsError(*dict.fromkeys(faults) or ["Snakemake failed:\n" + "".join(log[-60:])])
