"""Runs one rule's job, writes its log, and leaves its fault where `doublings run` finds it."""

import gc
import importlib
import json
import os
import sys
import time
import traceback
from argparse import ArgumentParser
from contextlib import suppress
from pathlib import Path

from doublings.bundled import PACKAGE
from doublings.cores import THREADS_VARIABLE
from doublings.curves.arrays import reuse_freed_memory
from doublings.errors import DoublingsError
from doublings.files import write_atomically
from doublings.messages import Message
from doublings.plugins.loading import plugins_loaded
from doublings.provenance.code_hash import code_hash, library_versions
from doublings.settings.claims import Claims
from doublings.settings.config import Settings
from doublings.settings.sources import Sources
from doublings.stages.engine.failures import FAILURES, leave_faults
from doublings.stages.engine.fence import fence_in
from doublings.stages.engine.job_spec import STEPS
from doublings.stages.engine.jobs import Job
from doublings.tables.catalogue import ANALYSES

_LATE_IMPORTS = (
    "doublings.prepare.non_series",
    "doublings.prepare.series.experience",
    "doublings.prepare.series.validation",
    "doublings.report.charts.canvas",
    "matplotlib.backends.backend_svg",
    "pandera.backends.pandas.container",
    "pyarrow.pandas_compat",
    "pandas.core.arrays.arrow.extension_types",
    "pyarrow.parquet",
    "scipy.optimize",
)


def preload() -> None:
    """Load what the jobs would each load. Whatever fails here, the job that needs it reports."""
    gc.disable()
    with suppress(Exception):
        code_hash(), library_versions()
        for name in (
            *(f"{STEPS}.{file.stem}" for file in (PACKAGE / "stages/steps").glob("[a-z]*.py")),
            *(analysis.module for analysis in ANALYSES.values()),
            *_LATE_IMPORTS,
        ):
            importlib.import_module(name)
        importlib.import_module("doublings.readers.words.units").conversion_factor("kW", "W")
        # pydantic builds a model's checks at its first use.
        for model in (Settings, Sources, Claims):
            model.model_validate({})
    # What is loaded stays, so no job needs to sweep it, or to copy its pages for that.
    gc.freeze()
    gc.enable()


def _run(job: Job) -> None:
    spec = job.spec
    shard = "" if job.shard is None else f", on shard {job.shard + 1} of {spec.shards}"
    job.log_lines += [
        f"Stage {spec.stage}{shard}: {spec.function}",
        f"Spec: {job.inputs[0]}",
        f"Settings: {json.dumps(spec.settings, ensure_ascii=False)}",
        *(f"File: {name}, sha256 {sha}" for name, sha in spec.files.items()),
    ]
    code_hash()
    # The last stage's work is in the results and in the other stages' folders.
    if spec.stage != "publish":
        fence_in(spec.stage, job.root, job.inputs)
    module, _, function = spec.function.partition(":")
    with plugins_loaded(job.root, spec.plugins):
        getattr(importlib.import_module(module), function)(job)


def _faults_of(error: DoublingsError | OSError) -> tuple[Message, ...]:
    if isinstance(error, DoublingsError):
        return error.faults
    return (Message(str(error), kind="system-error"),)


def run_job(arguments: list[str]) -> int:
    """Run the job that the arguments of a rule's command describe, and give its exit code."""
    parser = ArgumentParser("python -m doublings.stages")
    parser.add_argument("--threads", required=True)
    parser.add_argument("--log", type=Path, required=True)
    for flag in ("--input", "--output"):
        parser.add_argument(flag, type=Path, nargs="+", required=True)
    given, started = parser.parse_args(arguments), time.monotonic()
    os.environ[THREADS_VARIABLE] = given.threads
    # A job makes many small objects and few cycles, and is soon over.
    gc.set_threshold(50_000, 20, 20)
    reuse_freed_memory()
    job = Job(given.input, given.output)
    failure = job.root / FAILURES / given.log.stem

    def log(end: str) -> None:
        write_atomically(given.log, "\n".join([*job.log_lines, end, ""]))

    try:
        _run(job)
        failure.unlink(missing_ok=True)
        used = sum(os.times()[:4])
        log(f"Done in {time.monotonic() - started:.1f} s, with {used:.1f} s of processor time.")
    except (DoublingsError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        with suppress(OSError):
            leave_faults(failure, _faults_of(error))
            log(f"error: {error}")
        return 2
    except Exception as error:
        log(traceback.format_exc())
        fault = f"The stage {job.spec.stage} failed with a {type(error).__name__}."
        leave_faults(failure, [Message(f"{fault} Its log is {given.log}.", kind="stage-crashed")])
        raise
    return 0
