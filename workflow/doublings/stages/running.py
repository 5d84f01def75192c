"""Runs one rule's stage, and leaves its fault where `doublings run` finds it."""

import gc
import importlib
import os
import sys
import traceback
from contextlib import suppress
from functools import cache
from pathlib import Path

from doublings.cores import LIMIT
from doublings.errors import DoublingsError
from doublings.files import write_atomically
from doublings.stages.plan import CHANGED, FAILURES, Plan
from doublings.tables.catalogue import ANALYSES

_LATE_IMPORTS = (
    "doublings.prepare.ingest",
    "doublings.prepare.validation",
    "doublings.report.canvas",
    "matplotlib.backends.backend_svg",
    "pandera.backends.pandas.container",
    "pyarrow.dataset",
    "pyarrow.parquet",
    "scipy.optimize",
)


@cache
def _plan() -> Plan:
    return Plan(Path.cwd())


def warm_up() -> None:
    """Loads what the jobs would each load. Whatever fails here, the job that needs it reports."""
    with suppress(Exception):
        modules = [stage.module for stage in _plan().stages.values()]
        for name in (
            *modules,
            *(analysis.module for analysis in ANALYSES.values()),
            *_LATE_IMPORTS,
        ):
            importlib.import_module(name)
        importlib.import_module("doublings.prepare.units").size_in("kW", "W")
    # What is loaded stays, so no job needs to sweep it, or to copy its pages for that.
    gc.freeze()


def _run(stage: str, output: str) -> None:
    plan = _plan()
    module = importlib.import_module(plan.stages[stage].module)
    if stage == "publish" and all(Path(path).is_file() for path in plan.inputs(stage)):
        module.run(plan)
    elif output in plan.outputs(stage):
        from doublings.stages.jobs import Job

        module.run(Job(plan, stage, plan.outputs(stage).index(output)))
    else:
        raise DoublingsError(CHANGED)


def run_stage(output: str, log: str, threads: str) -> int:
    os.environ[LIMIT] = threads
    failure = Path(FAILURES, Path(log).stem)
    try:
        _run(failure.name.partition("-")[0], output)
        failure.unlink(missing_ok=True)
        write_atomically(Path(log), f"Wrote {output}\n")
    except (DoublingsError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        with suppress(OSError):
            for file in (failure, Path(log)):
                write_atomically(file, f"{error}\n")
        return 2
    except Exception:
        write_atomically(Path(log), traceback.format_exc())
        raise
    return 0
