"""Reads every source, keeps the selected rows, and reports all their faults at once."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from doublings.errors import InputError
from doublings.prepare.checks import row_faults
from doublings.readers.grid import Reading
from doublings.readers.money import read_money
from doublings.readers.series import read_series
from doublings.readers.yearly import yearly
from doublings.settings.sources import Declarations
from doublings.tables.frames import Frames, frame
from doublings.tables.series import NOTES


@dataclass(frozen=True)
class Input:
    data: Path | pd.DataFrame
    name: str
    """For a series that the file does not name."""
    file: str
    """The file as messages name it."""
    declared: Declarations
    metadata: Path | None = None


def read_input(item: Input) -> Reading:
    """The selected rows of one source, unchecked."""
    declared = item.declared
    if declared.kind != "series":
        return read_money(Path(item.data), item.file, declared, declared.kind)
    reading = read_series(item.data, declared, item.name, item.file, item.metadata)
    first, _, last = (declared.years or ":").partition(":")
    year = np.floor(reading.rows["year"])
    rows = reading.rows[~((year < float(first or 0)) | (year > float(last or "inf")))].copy()
    for absent in sorted(set(declared.exclude) - set(rows["year"])):
        reading.notes.append(f"There is no year {absent:g} to exclude.")
    rows["excluded"] = rows["year"].isin(declared.exclude)
    rows.loc[rows["excluded"], ["cost", "cost_error"]] = np.nan
    if rows["cost"].isna().all() and (rows["fault"] == "").all():
        raise InputError(
            f"{item.file}: there is no cost in the selected years. "
            "If its header is unusual, name it with --column cost=HEADER."
        )
    reading.rows = rows.assign(
        file=item.file,
        repeats=declared.repeats,
        timing=declared.timing or "",
        initial=declared.initial or "",
        largest_fall=declared.largest_fall,
    ).sort_values(["technology", "year"], kind="stable", ignore_index=True)
    return reading


def ingest(inputs: Mapping[str, Input], need_money: bool) -> Frames:
    """`observations`, `indices`, `rates` and `notes`, from the sources by id."""
    found: dict[str, list[pd.DataFrame]] = {"series": [], "indices": [], "rates": []}
    faults: list[str] = []
    notes: list[dict[str, str]] = []
    owners: dict[str, str] = {}
    for source, item in inputs.items():
        try:
            reading = read_input(item)
        except InputError as error:
            faults += error.faults
            continue
        found[item.declared.kind].append(reading.rows.assign(source=source, file=item.file))
        notes += [{"level": "note", "message": f"{item.file}: {note}"} for note in reading.notes]
        if item.declared.kind == "series":
            faults += row_faults(reading.rows, need_money)
            faults += [
                f'{item.file}: "{name}" is also in {owners[name]}. Rename one with --technology.'
                for name in reading.rows["technology"].unique()
                if owners.setdefault(name, source) != source
            ]
    if faults:
        raise InputError(*faults)
    none = [yearly([]).rows.assign(source="", file="")]
    return {
        "observations": pd.concat(found["series"] or [pd.DataFrame()], ignore_index=True),
        "indices": pd.concat(found["indices"] or none, ignore_index=True),
        "rates": pd.concat(found["rates"] or none, ignore_index=True),
        "notes": frame(NOTES, notes),
    }
