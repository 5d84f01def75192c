"""One of the two states of a study that are compared."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from doublings.provenance.manifest import check_frozen, read_manifest
from doublings.tables.catalogue import TABLES, stored_as
from doublings.tables.frames import frame, read_csv

Loader = Callable[[str, Collection[str] | None], pd.DataFrame]
"""Gives a table by its name, for some technologies or for all."""


@dataclass(frozen=True)
class Side:
    study: Path
    """The folder with its config and snapshots."""
    code: dict[str, Any] | None = None
    stored: Loader | None = None
    """Its results, as that code gave them. Without any, today's code computes them."""


def published(results: Path, study: Path) -> Side:
    def load(name: str, technologies: Collection[str] | None) -> pd.DataFrame:
        file = results / stored_as(name)
        return (
            read_csv(TABLES[name], file, technologies)
            if file.is_file()
            else frame(TABLES[name], [])
        )

    return Side(study, read_manifest(results)["code"], load)


def released(folder: Path) -> Side:
    check_frozen(folder)
    return published(folder, folder / "study")
