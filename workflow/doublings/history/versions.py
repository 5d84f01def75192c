"""A version of a study, as one of two that are compared: a release, today, or inputs alone."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from doublings.provenance.manifest import check_frozen, read_manifest
from doublings.settings.config import Settings
from doublings.settings.sources import Sources
from doublings.study.config import load_settings, load_sources
from doublings.tables.catalogue import TABLES, results_path
from doublings.tables.frames import frame, read_csv

TableLoader = Callable[[str, Collection[str] | None], pd.DataFrame]
"""A function that gives a table by its name, for some technologies or for all."""


@dataclass(frozen=True)
class Version:
    """A study's inputs at one time, with its results and their code if it was built."""

    study: Path
    """The folder with its snapshots."""
    settings: Settings
    sources: Sources
    code: dict[str, Any] | None = None
    """The manifest's record of the code that built it."""
    stored: TableLoader | None = None
    """The results, as that code gave them. Without any, today's code computes them."""


def unbuilt_version(study: Path) -> Version:
    """Read a folder of config and snapshots as a version without results."""
    return Version(study, load_settings(study), load_sources(study))


def built_version(results: Path, study: Path) -> Version:
    """Read a built study: its tables from the folder `results`, and its inputs from `study`."""

    def load(name: str, technologies: Collection[str] | None) -> pd.DataFrame:
        file = results / results_path(name)
        return (
            read_csv(TABLES[name], file, technologies)
            if file.is_file()
            else frame(TABLES[name], [])
        )

    return replace(unbuilt_version(study), code=read_manifest(results)["code"], stored=load)


def release_version(folder: Path) -> Version:
    """Read a release, once all its hashes are checked."""
    check_frozen(folder)
    return built_version(folder, folder / "study")
