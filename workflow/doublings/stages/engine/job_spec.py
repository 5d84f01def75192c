"""A job's spec: the file that tells a stage's jobs what to run, and with which settings.

A stage writes into `build/NAME-HASH`, or with shards `build/NAME-HASH-SHARD`. The hash is of its
spec and of its inputs' paths. So Snakemake finds the outputs missing after any change, whatever
the time stamps and its own records say.
"""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self

from doublings.study.git_and_dvc import WORK_FOLDER

BUILD, SPECS, LOGS = f"{WORK_FOLDER}/build", f"{WORK_FOLDER}/orders", f"{WORK_FOLDER}/logs"
STEPS = "doublings.stages.steps"
"""The package of the functions that rules run."""
LISTING = ".listing"
"""In an output that is a folder: the names of its files, one to a line."""


@dataclass(frozen=True)
class JobSpec:
    """All that the jobs of one stage are told, beside the paths of their inputs and outputs."""

    stage: str
    function: str
    """The function to call with the job, as `module:name`."""
    settings: dict[str, Any]
    """The part of the config that the stage declares."""
    given: dict[str, Any]
    """What else it declares of the study, such as its sources or claims."""
    files: dict[str, str]
    """The files and folders of the study that it reads, with their hashes."""
    plugins: list[str]
    """The plugin files that it runs first."""
    shards: int
    recipe: str
    """The hash of its settings, code and libraries: of all but its data."""
    code: str
    """The hash of the whole package and its libraries, by which a job sees them change."""

    def text(self) -> str:
        return json.dumps(asdict(self), indent=1, ensure_ascii=False) + "\n"

    @classmethod
    def read(cls, file: Path) -> Self:
        return cls(**json.loads(file.read_text(encoding="utf-8")))


def stage_and_shard(built: Path) -> tuple[str, int | None]:
    """Name the stage and the shard that built a file. The shard is None if there are none."""
    stage, _, *shard = built.parent.name.split("-")
    return stage, int(shard[0]) if shard else None
