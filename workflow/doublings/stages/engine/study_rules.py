"""The rules that a study adds to its Snakefile, as Snakemake knows them."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from types import CodeType
from typing import Any

from snakemake.executors.local import Executor
from snakemake.io import is_flagged
from snakemake.rules import RuleProxy

from doublings.bundled import bundled


def _files(item: Any, wildcards: Any) -> Iterator[str]:
    if isinstance(item, str | Path):
        yield item if isinstance(item, str) else str(item)
    elif callable(item):
        yield from _files(item(wildcards), wildcards)
    else:
        for part in item.values() if isinstance(item, Mapping) else item:
            yield from _files(part, wildcards)


def _uses(rule: Any, config: object) -> bool:
    """Tell whether a rule's code or command names this `config`, or hands it to a script."""

    def names(code: CodeType) -> bool:
        inner = (part for part in code.co_consts if isinstance(part, CodeType))
        return "config" in code.co_names or any(map(names, inner))

    if rule.run_func is None or rule.run_func.__globals__.get("config") is not config:
        return False
    return "{config" in (rule.shellcmd or "") or names(rule.run_func.__code__)


def mark_jobs_before_they_start() -> None:
    """Have Snakemake mark a job's outputs as unfinished before the job runs, and not after.

    If it were killed in between, half a file would pass for a result.
    """

    def before(executor: Any, job: Any) -> None:
        job.register()
        super(Executor, executor).run_job_pre(job)

    Executor.run_job_pre = before


class StudyRules:
    """The rules that a study adds to those of doublings.

    It is made while the Snakefile is read. Its methods are for later, when all rules are known.
    """

    def __init__(self, workflow: Any) -> None:
        self._workflow, self._module = workflow, workflow.modifier
        self.is_main: bool = self._module.is_main_snakefile()
        self.prefix: str = self._module.path_modifier.replace_prefix("")
        """What a `module` statement puts before every path."""

    def _rules(self) -> list[Any]:
        shipped = bundled("workflow/rules")
        return [rule for rule in self._workflow.rules if Path(rule.snakefile).parent != shipped]

    def force(self, shipped: str) -> None:
        """Have a rule of doublings run in any case, under whatever name it was imported."""
        self._workflow.dag.forcerules.add(getattr(self._module.rule_proxies, shipped).rule)

    def follow(self, settings: str, config: object) -> None:
        """Have the rules that use `config` run again when this hash of the settings changes.

        Snakemake watches only a rule's `params`, and has no hook for when all rules are known.
        """
        check = self._workflow.check

        def checked() -> None:
            for rule in self._rules():
                if rule.output and _uses(rule, config):
                    rule.set_params(doublings_settings=settings)
            check()

        self._workflow.check = checked

    def writes(self, file: str) -> bool:
        """Tell whether one of the rules makes this file of the study."""
        return any(rule.is_producer(self.prefix + file) for rule in self._rules())

    def outputs(self) -> list[str]:
        """List the outputs that are meant to stay, of the rules without wildcards."""
        return [
            file
            for rule in self._rules()
            if rule in self._module.rules and not rule.has_wildcards()
            for file, declared in zip(RuleProxy(rule).output, rule.output, strict=True)
            if not any(is_flagged(declared, flag) for flag in ("temp", "pipe", "service"))
        ]

    def wanted_by_default(self, wildcards: Any) -> list[str]:
        """List the inputs of the rule that plain `snakemake` builds."""
        default = self._workflow.get_rule(self._workflow.default_target)
        if not self.is_main or default.output or default not in self._rules():
            return []
        return list(_files(RuleProxy(default).input, wildcards))
