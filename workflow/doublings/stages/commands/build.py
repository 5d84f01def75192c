"""Runs Snakemake on a study, and turns its failure into the stage's own message."""

import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from doublings.bundled import bundled
from doublings.cores import usable_cores
from doublings.errors import DoublingsError
from doublings.messages import Message
from doublings.stages.engine.failures import REFUSAL, left_faults
from doublings.stages.engine.forkserver import fork_server
from doublings.stages.engine.profiles import find_profile, profile_settings
from doublings.study.locks import environment_under_lock

_SNAKEMAKE = (sys.executable, "-P", "-m", "snakemake", "--rerun-incomplete")
_TARGET = "whole_study"
_WITHOUT_WORK = (_TARGET, "all", "published", "published_file")
_FIRST_SNAKEFILE = """
from doublings.stages.rules import snakemake_plan
plan = snakemake_plan()
include: plan.rules("prepare")
include: plan.rules("analyse")
include: plan.rules("report")
rule all: default_target: True input: rules.publish.output,
"""


@dataclass(frozen=True)
class BuildOptions:
    """How Snakemake is started: its cores, its profile, and how much of its log is shown."""

    cores: int | None = None
    profile: str = "local"
    verbose: bool = False
    more: Sequence[str] = ()
    """Further arguments for Snakemake."""


@dataclass(frozen=True)
class Outcome:
    """What came of one run of Snakemake."""

    worked: bool
    """Whether any job ran."""
    log: str
    printed: str
    """Snakemake's standard output."""


def _has_own_rules(root: Path) -> bool:
    """Tell whether the Snakefile differs from one that `init` wrote, if only by a line."""

    def words(text: str) -> list[str]:
        return re.sub(r"(?m)^\s*#.*", "", text).split()

    if not (root / "Snakefile").is_file():
        return True
    written = words((root / "Snakefile").read_text(encoding="utf-8", errors="replace"))
    return written not in (words(bundled("Snakefile").read_text()), words(_FIRST_SNAKEFILE))


def may_do_more(root: Path, options: BuildOptions) -> bool:
    """Tell whether Snakemake could have work to do even though the results are current."""
    profile = profile_settings(root, find_profile(root, options.profile))
    shipped = (profile_settings(root, folder) for folder in bundled("workflow/profiles").iterdir())
    unusual = profile not in shipped or (root / "profiles/default").exists()
    return bool(options.more) or unusual or _has_own_rules(root)


def _flags_in(more: Sequence[str]) -> dict[str, Any]:
    """Pick the arguments that bear on how Snakemake is started, as its parser reads them."""
    if not more:
        return {}
    from snakemake.cli import get_argument_parser

    given = vars(get_argument_parser().parse_known_args(list(more))[0])
    return {
        key: given[key] for key in ("targets", "executor", "cores", "jobs", "dryrun") if given[key]
    }


def _command(root: Path, options: BuildOptions) -> tuple[list[str], bool]:
    """Give Snakemake's command line, and whether its jobs run on this machine."""
    profile = find_profile(root, options.profile)
    flags = profile_settings(root, profile) | _flags_in(options.more)
    here = flags.get("executor", "local") == "local"
    command = [*_SNAKEMAKE, *([] if "targets" in flags else [_TARGET])]
    if options.cores or (here and not flags.keys() & {"cores", "jobs"}):
        command.append(f"--cores={options.cores or usable_cores()}")
    return [*command, f"--profile={profile}", *options.more], here and "dryrun" not in flags


def _activity_in(line: str) -> str | None:
    """Say what a line of Snakemake's log starts doing, if anything. A rule may have no message."""
    if job := re.match(r"Job \d+: (.*)", line):
        return job[1]
    rule = re.match(r"(?:local)?(?:rule|checkpoint) (\w+):", line)
    return f"Running the rule {rule[1]}" if rule and rule[1] not in _WITHOUT_WORK else None


def build(
    root: Path,
    tell: Callable[[str], None],
    options: BuildOptions | None = None,
    advance: Callable[[int, int], None] | None = None,
) -> Outcome:
    """Run Snakemake on the study at `root`, whose lock the caller holds.

    `tell` hears of each stage once, and `advance` gets the numbers of jobs done and due.
    """
    options = options or BuildOptions()
    command, here = _command(root, options)
    log, told, worked = [], set(), False
    with (
        tempfile.TemporaryFile("w+", errors="replace") as output,
        fork_server(root, wanted=here) as address,
        subprocess.Popen(
            command,
            cwd=root,
            env=environment_under_lock() | address,
            stdout=output,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
        ) as process,
    ):
        for line in process.stderr or ():
            log.append(line)
            if done := re.match(r"(\d+) of (\d+) steps", line):
                worked = True
            if options.verbose:
                tell(line.rstrip())
            elif (activity := _activity_in(line)) and activity not in told:
                told.add(activity)
                tell(activity)
            elif advance and done:
                advance(int(done[1]), int(done[2]))
        process.wait()
        output.seek(0)
        outcome = Outcome(worked, "".join(log), output.read())
    if process.returncode:
        raise DoublingsError(*left_faults(root) or _faults_in(outcome))
    if options.verbose and worked and outcome.printed:
        tell(outcome.printed.rstrip())
    return outcome


def _faults_in(outcome: Outcome) -> list[Message]:
    """Find in Snakemake's output why it failed: the plan's refusal, or else its last words."""
    lines = (outcome.printed + outcome.log).splitlines()
    if lines and lines[-1].startswith(REFUSAL):
        refusals = (line for line in lines if line.startswith(REFUSAL))
        return [Message(line.removeprefix(REFUSAL), kind="plan-refused") for line in refusals]
    text = "\n".join(lines)
    if absent := re.search(r"(?m)^FileNotFoundError: .*: '(.*\.(?:ya?ml|json))'\s*\Z", text):
        return [Message("there is no such file.", kind="no-such-file", at=absent[1])]
    if undrawn := re.search(
        r"(?s)MissingOutputException in rule \w*published_file.*?\n(\S*figures/\S+)", text
    ):
        advice = (
            "doublings draws no such figure. Check its name, and that "
            "report.technologies, report.most and report.formats in the config include it."
        )
        return [Message(advice, kind="no-such-figure", at=undrawn[1])]
    ending = "\n".join(line[:500] for line in lines[-60:])
    return [Message(f"Snakemake failed:\n{ending}", kind="snakemake-failed")]


def own_rules_due(root: Path) -> list[str]:
    """Name the study's own rules that a run would start. The caller holds the lock."""
    if not _has_own_rules(root):
        return []
    done = subprocess.run(
        [*_SNAKEMAKE, _TARGET, "--dry-run", "--cores=1"],
        cwd=root,
        env=environment_under_lock(),
        capture_output=True,
        text=True,
        errors="replace",
    )
    output = done.stdout + done.stderr
    counts = output.partition("Job stats:")[2].partition("\ntotal")[0]
    if done.returncode or not (counts or "Nothing to be done" in output):
        raise DoublingsError(*_faults_in(Outcome(False, done.stderr, done.stdout)))
    return [name for name in re.findall(r"(?m)^(\w+) +\d+$", counts) if name not in _WITHOUT_WORK]
