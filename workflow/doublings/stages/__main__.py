"""`python -m doublings.stages STAGE OUTPUT LOG`: what every rule runs."""

import importlib
import sys
import traceback
from pathlib import Path

from doublings.errors import DoublingsError
from doublings.files import write_atomically
from doublings.stages.plan import FAILURES, Plan


def run_stage(stage: str, output: str, log: str) -> None:
    try:
        plan = Plan(Path.cwd())
        if plan.outputs.get(stage, output) != output:
            raise DoublingsError("The study changed while it was being built. Run again.")
        importlib.import_module(plan.modules[stage]).run(stage, plan)
    except (DoublingsError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        for file in (log, f"{FAILURES}/{stage}"):
            write_atomically(Path(file), f"{error}\n")
        sys.exit(2)
    except Exception:
        write_atomically(Path(log), traceback.format_exc())
        raise
    write_atomically(Path(log), f"Wrote {output}\n")


run_stage(*sys.argv[1:])
