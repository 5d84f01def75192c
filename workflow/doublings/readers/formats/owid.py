"""Our World in Data's grapher downloads, with their metadata file if there is one."""

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from doublings.errors import InputError
from doublings.messages import Message
from doublings.readers.formats.plain import first_table
from doublings.readers.grid import Grid, Reading
from doublings.readers.tables.columns import find_columns
from doublings.readers.tables.roles import AMOUNT_ROLES, mentions_technology
from doublings.readers.tables.rows import read_table
from doublings.readers.words.headers import (
    LABEL_ROLES,
    NAME_ROLES,
    NUMBER_ROLES,
    Header,
    parse_header,
    role_of,
)
from doublings.readers.words.units import parse_unit
from doublings.settings.reading import ReadOptions

_KEYS = ("entity", "code", "year", "day")
_NOT_DATA = ("__annotations", "__original_year", "(annotations)", "(original year)")


def recognises(grid: Grid, options: ReadOptions) -> bool:
    """Tell whether one of the first rows is a grapher's header: entity, code, and year or day."""
    for row in range(min(len(grid.rows), 5)):
        headers = [header.lower() for header in grid.texts(row)]
        placed = headers[0] == "entity" and bool({"year", "day"} & set(headers[1:3]))
        if placed or {"entity", "code", "year"} <= set(headers):
            return True
    return False


def _entry(header: str, metadata: dict[str, Any]) -> dict[str, Any] | None:
    for name, column in metadata.items():
        if header in (name, *map(column.get, ("shortName", "titleShort", "titleLong"))):
            return dict(column)
    return None


def _meaning(header: str, entry: dict[str, Any]) -> Header:
    """Parse a header together with its metadata.

    Short names say little, and the price year is stated nowhere but in the metadata's `unit`.
    """
    title, unit, short = (str(entry.get(key) or "") for key in ("titleShort", "unit", "shortUnit"))
    from_header = parse_header(header)
    name = header if from_header.named or not title else title
    found = parse_header(" ".join([name, *(f"({text})" for text in (unit, short) if text)]))
    money = replace(
        found.money,
        currency=from_header.money.currency or found.money.currency,
        price_year=from_header.money.price_year or found.money.price_year,
        per=from_header.money.per or found.money.per,
        scale=from_header.money.scale if from_header.money.stated else found.money.scale,
    )
    # A short name is all in lower case, as in `wind__total_gw`.
    named = short if from_header.unit == short.lower() else from_header.unit
    found = replace(found, text=header, money=money, unit=named or found.unit or short or unit)
    measure = parse_unit(found.unit)
    if not (found.role or found.misfit) and measure and measure.kind == "power":
        return replace(found, role="cumulative_production", guessed=True)
    return found


def _conversion_factor(
    header: str, role: str, entry: dict[str, Any], options: ReadOptions
) -> float:
    """Give the conversion factor to divide a column by, or 1 if a header or flag gives its unit.

    The values are multiplied by the factor already, while the metadata's unit is not.
    """
    from_header = parse_header("" if options.strict else header)
    factor = entry.get("conversionFactor")
    if role == "cost":
        has_unit = (
            from_header.money.per
            or from_header.money.stated
            or options.cost_per
            or options.cost_scale
        )
    else:
        has_unit = from_header.unit or options.unit
    usable = isinstance(factor, int | float) and 0 < factor < 1e30
    return float(factor or 1) if usable and not has_unit else 1.0


def read(grid: Grid, options: ReadOptions) -> Reading:
    """Read a grapher download, with the units and price year of its metadata."""
    table = first_table(grid, options)
    if not table.rows:
        raise InputError("it has a header and no rows.", kind="no-rows", at=grid.file)
    lower = [header.lower() for header in table.headers]
    hidden = frozenset(column for column, name in enumerate(lower) if name.endswith(_NOT_DATA))
    table = replace(table, hidden=hidden)
    described = _columns_in(grid.metadata, grid.file) if grid.metadata else {}
    data = [
        column
        for column in table.visible_columns
        if lower[column] not in _KEYS and role_of(lower[column]) not in (*NAME_ROLES, *LABEL_ROLES)
    ]
    entries = {column: _entry(table.headers[column], described) for column in data}
    stated = {column: _meaning(table.headers[column], entries[column] or {}) for column in data}
    # A file with a column a technology: the technology's name picks its column.
    titles = {c: f"{table.headers[c]} | {(entries[c] or {}).get('titleShort', '')}" for c in data}
    named = [column for column in data if mentions_technology(titles[column], options.technology)]
    known = {}
    if options.strict:
        known = {"year": table.year_column} | {
            role: lower.index(role) for role in NAME_ROLES if role in lower
        }
    elif len(named) == 1 and len(data) > 1 and not stated[named[0]].misfit:
        role = stated[named[0]].role or "cost"
        known = {role: named[0]} if role in NUMBER_ROLES else {}
    published = {column: _meaning("", entry) for column, entry in entries.items() if entry}
    columns = find_columns(table, options, known, stated, published)
    reading = read_table(table, columns, options)
    reading.left_out = [name for name in reading.left_out if name.lower() != "code"]
    for role in ("cost", *AMOUNT_ROLES):
        if role not in columns.found or not grid.metadata:
            continue
        header, entry = reading.columns[role], entries.get(columns.found[role])
        if entry is None:
            reading.notes.append(
                Message(
                    f'The metadata does not describe the column "{header}".',
                    kind="undescribed-column",
                )
            )
        elif (factor := _conversion_factor(header, role, entry, options)) != 1:
            reading.rows[role] /= factor
            undone = f"divided by {factor:g}, the metadata's conversion factor, to be in its unit"
            reading.how[role] = ", ".join(filter(None, [undone, reading.how.get(role)]))
    return reading


def metadata_beside(path: Path) -> Path | None:
    """Find the `NAME.metadata.json` that lies beside a download, if there is one."""
    beside = path.with_name(f"{path.stem}.metadata.json")
    return beside if beside.is_file() else None


def same_edition(metadata: bytes | None, other: bytes | None) -> bool:
    """Tell whether two metadata files are the same but for the day of their download."""
    with suppress(ValueError, TypeError, RecursionError):
        first, second = (
            json.loads(text or "null") | {"dateDownloaded": None} for text in (metadata, other)
        )
        return bool(first == second)
    return metadata == other


def _columns_in(metadata: bytes, file: str) -> dict[str, Any]:
    try:
        columns: dict[str, Any] = json.loads(metadata)["columns"]
        if all(isinstance(column, dict) for column in columns.values()):
            return columns
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        pass
    raise InputError(
        "the file beside it is not an Our World in Data metadata file.",
        kind="bad-metadata",
        at=file,
    )
