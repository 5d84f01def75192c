"""Our World in Data's grapher downloads, with their metadata file if there is one."""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from doublings.errors import InputError
from doublings.readers.containers import content_of
from doublings.readers.grid import Grid, Reading
from doublings.readers.headers import money_in, role_of, unit_in
from doublings.readers.plain import fill_label, find_columns, read_table
from doublings.settings.reading import ReadOptions


def recognises(grid: Grid, options: ReadOptions) -> bool:
    headers = [header.lower() for header in grid.texts(0)]
    placed = headers[0] == "entity" and bool({"year", "day"} & set(headers[1:3]))
    return placed or {"entity", "code", "year"} <= set(headers)


def _letters(text: str) -> str:
    """Long names have spaces where short ones have underscores."""
    return re.sub(r"[\s_-]+", " ", text.lower()).strip()


def read(grid: Grid, options: ReadOptions) -> Reading:
    table = grid.below(0)
    if not table.rows:
        raise InputError(f"{grid.file}: it has a header and no rows.")
    lower = [header.lower() for header in table.headers]
    data = [i for i, name in enumerate(lower) if name not in ("entity", "code", "year", "day")]
    known = {}
    # A file with a column a technology: the technology's name picks its column.
    wanted = _letters(options.technology or "")
    named = [i for i in data if wanted and wanted in _letters(lower[i])]
    if len(named) == 1 and len(data) > 2:
        known[role_of(table.headers[named[0]]) or "cost"] = named[0]
    elif len(data) == 1 and not role_of(lower[data[0]]) and "watt" in lower[data[0]]:
        known["cumulative_production"] = data[0]
    return read_table(table, find_columns(table, options, known), options)


def metadata_beside(path: Path) -> Path | None:
    beside = path.with_name(f"{path.stem}.metadata.json")
    return beside if beside.is_file() else None


def same_edition(metadata: bytes | None, other: bytes | None) -> bool:
    """Each download is stamped with its day."""
    with suppress(ValueError, TypeError, RecursionError):
        first, second = (
            json.loads(text or "null") | {"dateDownloaded": None} for text in (metadata, other)
        )
        return bool(first == second)
    return metadata == other


def read_metadata(path: Path) -> dict[str, Any]:
    try:
        metadata: dict[str, Any] = json.loads(content_of(path, str(path)))
        if all(isinstance(column, dict) for column in metadata["columns"].values()):
            return metadata
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        pass
    raise InputError(f"{path}: it is not an Our World in Data metadata file.")


def apply_metadata(reading: Reading, path: Path) -> None:
    """The price year is stated nowhere but in the metadata's `unit`."""
    columns = read_metadata(path)["columns"]
    for role in ("cost", "production", "cumulative_production"):
        header = reading.columns.get(role)
        if header is None:
            continue
        matches = [
            column
            for name, column in columns.items()
            if header in (name, *map(column.get, ("shortName", "titleShort", "titleLong")))
        ]
        if not matches:
            reading.notes.append(f'{path.name} does not describe the column "{header}".')
            continue
        unit, short = (str(matches[0].get(key) or "") for key in ("unit", "shortUnit"))
        if role == "cost":
            fill_label(reading.rows, "cost_per", money_in(short)["cost_per"])
            for label, value in money_in(unit).items():
                fill_label(reading.rows, label, value)
        else:
            fill_label(reading.rows, "production_unit", short or unit_in(unit) or unit)
