"""The plan as the Snakefile sees it."""

import gc
import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from doublings.bundled import bundled
from doublings.errors import DoublingsError
from doublings.stages.plan import FAILURES, Plan
from doublings.study.locks import build_locks
from doublings.study.tools import WORK

_SHARD = "{shard}"


class RulePlan(Plan):
    def __init__(self, root: Path) -> None:
        self._locks = build_locks(root)
        super().__init__(root)
        self.python = sys.executable
        self.environment = str(root / "environment.yml")
        # An output that never stays makes Snakemake publish whenever the results are not current.
        self.republish = [f"{WORK}/republish"] if self._locks and not self.is_current() else []
        if self._locks:
            # No other build is running and stages write atomically, so leftovers are safe to clear.
            for leftover in (FAILURES, ".snakemake/locks", ".snakemake/incomplete"):
                shutil.rmtree(root / leftover, ignore_errors=True)
            (root / WORK / "republish").unlink(missing_ok=True)

    def built(self, stage: str) -> str:
        return self.output(stage, _SHARD)

    def needs(self, stage: str) -> list[str]:
        """The outputs of the earlier stages: of the same shard if both have shards, else all."""
        own = self.stages[stage]
        return [self.built(name) for name in own.after] if own.sharded else self.inputs(stage)

    def log(self, stage: str) -> str:
        return f"{WORK}/logs/{stage}{f'-{_SHARD}' if self.stages[stage].sharded else ''}.log"

    def memory(self, stage: str) -> Callable[..., int]:
        """Megabytes: more for a stage that sees every shard, and again as much for each retry."""
        size = 1500 + (0 if self.stages[stage].sharded else self._megabytes() * 100)
        return lambda wildcards, attempt: size * attempt

    def minutes(self, stage: str) -> Callable[..., int]:
        size = 10 + 5 * self._megabytes() // (self.shards if self.stages[stage].sharded else 1)
        return lambda wildcards, attempt: size * attempt

    def hindcast_threads(self) -> int:
        """A small study's hindcast is over too soon to be worth holding back the other rules."""
        return 8 if self._megabytes() or self.settings.hindcast.surrogates > 1000 else 1

    def _megabytes(self) -> int:
        return sum((self.root / name).stat().st_size for name in self.raw) // 10**6

    @staticmethod
    def rules(subject: str) -> str:
        return str(bundled(f"workflow/rules/{subject}.smk"))


def snakemake_plan() -> RulePlan:
    """The plan of the current folder. Bad input ends the Snakefile without a traceback."""
    try:
        plan = RulePlan(Path.cwd())
    except DoublingsError as error:
        print(*(f"error: {fault}" for fault in error.faults), sep="\n", file=sys.stderr, flush=True)
        # Snakemake would turn SystemExit into a traceback.
        os._exit(error.exit_code)
    for warning in plan.warnings():
        print(warning, file=sys.stderr)
    # Snakemake then ends without sweeping all that it has imported.
    gc.freeze()
    return plan
