"""Stops a job that opens a file of the study which its rule does not declare.

Such a file is in no hash, so a result that rested on it could go stale unseen.
"""

import os
import sys
import traceback
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from doublings.bundled import bundled
from doublings.errors import InputError
from doublings.stages.engine.job_spec import BUILD


def _opened_by_a_plugin(path: str) -> bool:
    """Tell whether a plugin opens the file itself. Imports and hidden caches do not count."""
    names = [frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(None)]
    first = next((n for n in names if n.startswith(("doublings_plugin_", "importlib"))), "")
    return first.startswith("doublings_plugin_") and f"{os.sep}." not in path


def _announce_parquet() -> None:
    """Have pandas tell the audit hook of Parquet files, which Arrow opens by itself."""
    read = pd.read_parquet

    def announced(path: Any, *arguments: Any, **options: Any) -> pd.DataFrame:
        if isinstance(path, str | os.PathLike):
            sys.audit("open", path, "r", os.O_RDONLY)
        return read(path, *arguments, **options)

    pd.read_parquet = announced


def fence_in(stage: str, root: Path, declared: Iterable[Path]) -> None:
    """Refuse every undeclared file of the study, for the rest of this process.

    A declared folder stands for all that is in it, and a stage may read its earlier builds.
    """

    def folder(path: Path | str) -> str:
        return os.path.join(os.path.abspath(path), "")  # noqa: PTH100, PTH118

    study = folder(root)
    # A study's folder may also hold the environment, or be this project's own.
    software: tuple[Path | str, ...] = (
        sys.prefix,
        sys.base_prefix,
        *sys.path,
        bundled("workflow"),
        bundled("data/starter"),
    )
    allowed = (
        *map(folder, declared),
        f"{study}{BUILD}/{stage}-",
        # Matplotlib reads this when it is imported. The figures take nothing from it.
        folder(root / "matplotlibrc"),
        *(place for place in map(folder, software) if not study.startswith(place)),
    )

    installed = (*map(folder, software), "/proc/", "/sys/", "/dev/", "/usr/", "/etc/")

    def watch(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "sqlite3.connect" and arguments[0] not in ("", ":memory:"):
            event, arguments = "open", (arguments[0], "r", os.O_RDONLY)
        if event != "open" or isinstance(arguments[0], int) or arguments[2] & os.O_WRONLY:
            return
        path = folder(os.fsdecode(arguments[0]))
        name = path.removeprefix(study)[:-1]
        # Caches are in hidden folders, and what a cache holds is named by its hash.
        hidden = name.startswith(".") and not name.startswith(BUILD)
        inside = path.startswith(study) and not hidden and not path.startswith(allowed)
        if not path.startswith((study, *installed)) and _opened_by_a_plugin(path):
            inside, name = True, path[:-1]
        if inside and Path(path).is_file():
            raise InputError(
                f"the stage {stage} opened it, but its rule does not declare it, so a "
                "change in it would go unseen. A plugin must hold all that it needs in its file.",
                kind="undeclared-file",
                at=name,
            )

    sys.addaudithook(watch)
    _announce_parquet()
