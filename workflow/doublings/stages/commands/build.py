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
from doublings.cores import cores
from doublings.errors import DoublingsError
from doublings.messages import Message
from doublings.stages.engine.failures import REFUSAL, left_faults
from doublings.stages.engine.forkserver import fork_server
from doublings.stages.engine.profiles import find_profile, profile_settings
from doublings.study.locks import under_lock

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
    cores: int | None = None
    profile: str = "local"
    verbose: bool = False
    more: Sequence[str] = ()
    """Further arguments for Snakemake."""


@dataclass(frozen=True)
class Outcome:
    worked: bool
    """Whether any job ran."""
    log: str
    printed: str
    """Snakemake's standard output."""


def _has_own_rules(root: Path) -> bool:
    """Whether the Snakefile is more than one that `init` wrote, be it only by a line."""

    def words(text: str) -> list[str]:
        return re.sub(r"(?m)^\s*#.*", "", text).split()

    if not (root / "Snakefile").is_file():
        return True
    own = words((root / "Snakefile").read_text(encoding="utf-8", errors="replace"))
    return own not in (words(bundled("Snakefile").read_text()), words(_FIRST_SNAKEFILE))


def may_do_more(root: Path, options: BuildOptions) -> bool:
    """Whether Snakemake could have work to do even though the results are current."""
    profile = profile_settings(root, find_profile(root, options.profile))
    shipped = (profile_settings(root, own) for own in bundled("workflow/profiles").iterdir())
    unusual = profile not in shipped or (root / "profiles/default").exists()
    return bool(options.more) or unusual or _has_own_rules(root)


def _flags_in(more: Sequence[str]) -> dict[str, Any]:
    """Those that bear on how Snakemake is started, as its own parser reads them."""
    if not more:
        return {}
    from snakemake.cli import get_argument_parser

    given = vars(get_argument_parser().parse_known_args(list(more))[0])
    return {
        key: given[key] for key in ("targets", "executor", "cores", "jobs", "dryrun") if given[key]
    }


def _command(root: Path, options: BuildOptions) -> tuple[list[str], bool]:
    """The command, and whether its jobs run on this machine."""
    profile = find_profile(root, options.profile)
    flags = profile_settings(root, profile) | _flags_in(options.more)
    here = flags.get("executor", "local") == "local"
    command = [*_SNAKEMAKE, *([] if "targets" in flags else [_TARGET])]
    if options.cores or (here and not flags.keys() & {"cores", "jobs"}):
        command.append(f"--cores={options.cores or cores()}")
    return [*command, f"--profile={profile}", *options.more], here and "dryrun" not in flags


def _doing(line: str) -> str | None:
    """What a line of Snakemake's log says is being done. A rule may have no message."""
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
    """The caller holds the lock. `tell` hears each stage once, `advance` the jobs done and due."""
    options = options or BuildOptions()
    command, here = _command(root, options)
    log, told, worked = [], set(), False
    with (
        tempfile.TemporaryFile("w+", errors="replace") as output,
        fork_server(root, wanted=here) as address,
        subprocess.Popen(
            command,
            cwd=root,
            env=under_lock() | address,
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
            elif (doing := _doing(line)) and doing not in told:
                told.add(doing)
                tell(doing)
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
    """The rules that a run would start. The caller holds the lock."""
    if not _has_own_rules(root):
        return []
    done = subprocess.run(
        [*_SNAKEMAKE, _TARGET, "--dry-run", "--cores=1"],
        cwd=root,
        env=under_lock(),
        capture_output=True,
        text=True,
        errors="replace",
    )
    said = done.stdout + done.stderr
    counts = said.partition("Job stats:")[2].partition("\ntotal")[0]
    if done.returncode or not (counts or "Nothing to be done" in said):
        raise DoublingsError(*_faults_in(Outcome(False, done.stderr, done.stdout)))
    return [name for name in re.findall(r"(?m)^(\w+) +\d+$", counts) if name not in _WITHOUT_WORK]
