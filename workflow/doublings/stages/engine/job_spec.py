"""A stage's order: the file that tells its jobs what to run, and with which settings.

A stage writes into `build/NAME-HASH`, or with shards `build/NAME-HASH-SHARD`. The hash is of its
order and of its inputs' paths. So Snakemake finds the outputs missing after any change, whatever
the time stamps and its own records say.
"""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self

from doublings.study.git_and_dvc import WORK

BUILD, ORDERS, LOGS = f"{WORK}/build", f"{WORK}/orders", f"{WORK}/logs"
STEPS = "doublings.stages.steps"
"""The package of the functions that rules run."""
LISTING = ".listing"
"""In an output that is a folder: the names of its files, one to a line."""


@dataclass(frozen=True)
class Order:
    stage: str
    function: str
    """As `module:name`. It takes the job."""
    settings: dict[str, Any]
    """The part of the config that the stage declares."""
    given: dict[str, Any]
    """What else it declares of the study, such as its sources or claims."""
    files: dict[str, str]
    """The files and folders of the study that it reads, with their hashes."""
    plugins: list[str]
    """Those of the files that it runs first."""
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
    """Of a file in a stage's folder. The shard is None if the stage has none."""
    stage, _, *shard = built.parent.name.split("-")
    return stage, int(shard[0]) if shard else None
