"""One number, back to its raw rows."""

import difflib
from pathlib import Path
from typing import Any

import pandas as pd

from doublings.errors import CheckFailed, InputError, suggestion
from doublings.provenance.manifest import MANIFEST, changed_files, read_manifest
from doublings.readers.yearly import lines_in
from doublings.tables.catalogue import ANALYSES, STUDY_TABLES
from doublings.tables.declaration import Row, Table
from doublings.tables.frames import read_csv, records
from doublings.tables.ids import row_ids
from doublings.tables.series import LINEAGE, NOTES, SERIES, STEPS

_OF_EXPERIENCE = ("experience", "production", "initial_experience")


class Tracer:
    """Reads nothing but a folder of results, so it serves today's and any release's alike."""

    def __init__(self, results: Path) -> None:
        self.results, self.manifest = results, read_manifest(results)
        if not self.manifest:
            raise InputError(
                f"{results / MANIFEST}: it is missing or damaged. `doublings run` builds it."
            )
        self.lineage, self.steps = (self._read(table, "provenance") for table in (LINEAGE, STEPS))
        self.notes, self.series = (self._read(table, "tables") for table in (NOTES, SERIES))
        self._rows: dict[str, dict[str, Row]] = {}
        self._histories: dict[tuple[Any, ...], tuple[list[Any], list[Any]]] = {}

    def _read(self, table: Table, folder: str) -> pd.DataFrame:
        name = f"{folder}/{table.name}.csv"
        if name not in self.manifest["outputs"]:
            raise InputError(f"These results have no table {table.name}.")
        if faults := changed_files(self.results, {name: self.manifest["outputs"][name]}):
            raise CheckFailed(*faults)
        return read_csv(table, self.results / name)

    def rows(self, table: Table) -> dict[str, Row]:
        if table.name not in self._rows:
            self._rows[table.name] = dict(
                row_ids(table, records(table, self._read(table, "tables")))
            )
        return self._rows[table.name]

    def trace(self, number: str) -> dict[str, Any]:
        name, (stem, _, column) = number.split("/")[0], number.rpartition("/")
        if name not in STUDY_TABLES:
            raise InputError(
                f'{number}: there is no table "{name}". {suggestion(name, STUDY_TABLES)}'
            )
        table = STUDY_TABLES[name]
        rows = self.rows(table)
        if stem not in rows or column not in table.numbers:
            near = difflib.get_close_matches(stem, rows, n=3, cutoff=0)
            offer = suggestion(number, (f"{row}/{cell}" for row in near for cell in table.numbers))
            raise InputError(f"There is no number {number}. {offer}")
        row, config = rows[stem], self.manifest["settings"]["config"]
        keys = {
            key.split(".")[0] for a in ANALYSES.values() if table in a.tables for key in a.settings
        }
        settings = {key: config[key] for key in config if key in {"money", "units", *keys}}
        if "claim" in row:
            settings["claim"] = self.manifest["settings"]["claims"][row["claim"]]
        scope = self._scope(table, row, column, settings)
        if scope not in self._histories:
            self._histories[scope] = self._history(*scope)
        steps, inputs = self._histories[scope]
        method = row.get("method") or row.get("model")
        detail = table.method.description + (f" ({method})" if method else "")
        last = {"step": "method", "detail": detail, "paper": table.method.paper or None}
        return {
            "id": number,
            "value": row[column],
            "meaning": table.column(column).meaning,
            "steps": [*steps, last],
            "settings": settings,
            "code": {"version": self.manifest["version"], **self.manifest["code"]},
            "inputs": inputs,
        }

    def _scope(self, table: Table, row: Row, column: str, settings: Row) -> tuple[Any, ...]:
        """The technologies, and for a prepared value its quantity and year."""
        if table is SERIES:
            return (
                (row["technology"],),
                "experience" if column in _OF_EXPERIENCE else "cost",
                row["year"],
            )
        if not table.from_data:
            return (), None, None
        pooled = "estimated" in settings.get("forecast", {}).values()
        if pooled or row.get("all_technologies") or "technology" not in row:
            return tuple(self.series["technology"].unique()), None, None
        return (row["technology"],), None, None

    def _history(
        self, names: tuple[str, ...], quantity: str | None, year: float | None
    ) -> tuple[list[Any], list[Any]]:
        def own(table: pd.DataFrame) -> pd.DataFrame:
            table = table[table["technology"].isin(names)]
            if quantity is None or "quantity" not in table:
                return table
            apart = table["year"] > year if quantity == "experience" else table["year"] != year
            return table[(table["quantity"] == quantity) & ~apart]

        steps = records(STEPS, own(self.steps))
        if quantity != "cost":
            for first in records(SERIES, own(self.series).drop_duplicates("technology")):
                if first["timing"]:
                    detail = f"timing {first['timing']}, initial experience {first['initial']}"
                    steps.append(
                        {
                            "technology": first["technology"],
                            "step": "experience",
                            "value": first["initial_experience"],
                            "detail": detail,
                        }
                    )
            steps += [
                {"technology": note.technology, "step": note.level, "detail": note.message}
                for note in own(self.notes).itertuples()
            ]
        return steps, [
            self._input(source, rows, names) for source, rows in own(self.lineage).groupby("source")
        ]

    def _input(self, name: str, rows: pd.DataFrame, names: tuple[str, ...]) -> dict[str, Any]:
        source = self.manifest["settings"]["sources"][name]
        raw, credits = self.manifest["inputs"][source["file"]], source.get("credits", {})
        terms = [source, *([credits[key] for key in names if key in credits] or credits.values())]
        return {
            "source": name,
            "file": source["file"],
            "sha256": raw["sha256"],
            "origin": "edited locally"
            if raw["edited_locally"]
            else source.get("url") or source.get("origin"),
            **{
                key: "; ".join(dict.fromkeys(t[key] for t in terms if key in t)) or None
                for key in ("credit", "licence")
            },
            "rows": sorted({line for lines in rows["lines"].unique() for line in lines_in(lines)}),
            "cells": [cell for cell in rows["cells"].unique() if cell],
        }
