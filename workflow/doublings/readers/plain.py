"""The plain series file, and any table with a row a year whose headers say what they hold."""

import math
import re

import numpy as np
import pandas as pd

from doublings.errors import InputError, suggestion
from doublings.readers.cells import MISSING, currency_marks, read_numbers, year_of
from doublings.readers.currencies import currency_in
from doublings.readers.grid import Grid, Reading, Records, text_of
from doublings.readers.headers import (
    LABELS,
    NUMBERS,
    ROLES,
    money_in,
    money_scale,
    role_of,
    unit_in,
)
from doublings.settings.reading import ReadOptions


def header_row(grid: Grid, options: ReadOptions) -> int | None:
    """The first row that names a year column beside another."""
    named = options.columns.get("year", "").lower()
    for row in range(min(len(grid.rows), 200)):
        cells = [cell for cell in grid.texts(row) if cell]
        names_year = any(
            cell.lower() == named if named else role_of(cell) == "year" for cell in cells
        )
        if names_year and len(cells) > 1 and all(math.isnan(year_of(cell)) for cell in cells):
            return row
    return None


def recognises(grid: Grid, options: ReadOptions) -> bool:
    return header_row(grid, options) is not None


def records(grid: Grid, options: ReadOptions) -> Records:
    row = header_row(grid, options)
    if row is None:
        raise InputError(
            f"{grid.file}: no row of headers names a year column. A series file has the columns "
            "year, cost, and production or cumulative_production. "
            "--column year=HEADER names another."
        )
    return grid.below(row)


def read(grid: Grid, options: ReadOptions) -> Reading:
    table = records(grid, options)
    return read_table(table, find_columns(table, options), options)


def find_columns(
    table: Records, options: ReadOptions, known: dict[str, int] | None = None
) -> dict[str, int]:
    """Each role's column: as declared, else as the format knows it, else by its header."""
    file, headers = table.grid.file, table.headers
    lower = [" ".join(header.lower().split()) for header in headers]
    declared, absent = {}, set()
    for role, header in options.columns.items():
        name = " ".join(header.lower().split())
        if role not in ROLES:
            raise InputError(
                f'{file}: "{role}" is no column of a series. {suggestion(role, ROLES)}'
            )
        if not name:
            absent.add(role)
        elif lower.count(name) == 1:
            declared[role] = lower.index(name)
        elif name in lower:
            raise InputError(f'{file}: two columns are named "{header}". Rename one.')
        else:
            raise InputError(
                f'{file}: there is no column "{header}". {suggestion(header, headers)}'
            )
    found = {
        role: index
        for role, index in (known or {}).items()
        if index not in declared.values() and role not in absent
    } | declared
    roles = [
        None if index in found.values() else role_of(name) for index, name in enumerate(headers)
    ]
    for role in ROLES:
        candidates = [index for index, seen in enumerate(roles) if seen == role]
        if role in found or role in absent or not candidates:
            continue
        # "cost" and "price" are two cost columns; "year" and "date" tell the same thing.
        exact = [index for index in candidates if lower[index].replace(" ", "_") == role != "cost"]
        if len(exact or candidates) > 1:
            names = ", ".join(f'"{headers[index]}"' for index in candidates)
            raise InputError(
                f"{file}: {len(candidates)} columns could be {role}: {names}. "
                f'Choose with --column "{role}={headers[candidates[0]]}".'
            )
        found[role] = (exact or candidates)[0]
    if "year" not in found or not found.keys() & set(NUMBERS) - {"cost_error"}:
        raise InputError(
            f"{file}: no year column with a cost or production column among "
            f"{', '.join(repr(name) for name in headers[:20] if name)}. "
            "Name it with --column cost=HEADER or --column cumulative_production=HEADER."
        )
    beside = found["year"] - 1
    if not found.keys() & {"technology", "entity"} and beside >= 0 and not headers[beside]:
        names_beside = {text_of(cell) for cell in table.column(beside)} - {""}
        if names_beside and not any(name.isdigit() for name in names_beside):
            found["technology"] = beside
    return found


def read_table(table: Records, found: dict[str, int], options: ReadOptions) -> Reading:
    """Rows with the plain file's columns, and the place of each cost and production."""
    numeric = {role: found[role] for role in NUMBERS if role in found}
    values, faults = read_numbers(table, numeric, options.decimal)
    rows = pd.DataFrame(
        {role: values.get(role, np.full(len(table.rows), np.nan)) for role in NUMBERS}
    )
    cells = table.column(found["year"])
    years = {cell: year_of(cell) for cell in set(map(text_of, cells))}
    rows["year"] = np.array([years[text_of(cell)] for cell in cells], dtype=float)
    for role in ("technology", "entity", *LABELS):
        texts = map(text_of, table.column(found[role])) if role in found else [""] * len(rows)
        names = role in ("technology", "entity")
        rows[role] = pd.Series(
            [
                text if names or text.lower() not in MISSING - {"none", "w"} else ""
                for text in texts
            ],
            dtype="str",
        )
    amount = found.get("cumulative_production", found.get("production", found["year"]))
    for role, column in (("cost", found.get("cost", found["year"])), ("production", amount)):
        places = [table.place(row, column) for row in range(len(rows))]
        rows[f"{role}_lines"] = pd.Series([str(line) for line, _ in places], dtype="str")
        rows[f"{role}_cell"] = pd.Series([cell for _, cell in places], dtype="str")
    reading = Reading(rows, columns={role: table.headers[index] for role, index in found.items()})
    _label_from_headers(reading, table, found)
    width = len(table.headers)
    for row, cells in enumerate(table.rows):
        if table.grid.delimiter and any(re.match(r"\s*\d", cell) for cell in cells[width:]):
            faults[row] = (
                f"{table.where(row, 0)}: the row has more cells than the header. "
                "Put quotation marks around a number that holds a comma."
            )
    keep = np.ones(len(rows), dtype=bool)
    has_number = rows[list(NUMBERS)].notna().any(axis=1).to_numpy()
    for row in np.flatnonzero(rows["year"].isna()).tolist():
        text = text_of(_cell(table, row, found["year"]))
        summary = any(
            re.match(r"(?i)(grand )?(total|sum|average|mean)\b", text_of(cell))
            for cell in table.rows[row]
        )
        if has_number[row] and not summary:
            faults[row] = (
                f'{table.where(row, found["year"])}: year is "{text[:40]}". '
                "Write a year with four digits, or a date."
            )
        else:
            keep[row] = False
    if not keep.all():
        lines = ", ".join(rows["cost_lines"][~keep][:8])
        reading.notes.append(f"Rows with no year were read as notes or totals (lines {lines}).")
    rows["fault"] = pd.Series([faults.get(row, "") for row in range(len(rows))], dtype="str")
    reading.rows = rows[keep].reset_index(drop=True)
    return reading


def _cell(table: Records, row: int, column: int) -> object:
    return table.rows[row][column] if column < len(table.rows[row]) else ""


def fill_label(rows: pd.DataFrame, label: str, value: str | list[str]) -> None:
    """Give a label to the rows that do not state their own."""
    rows[label] = rows[label].where(
        rows[label] != "", pd.Series(value, index=rows.index, dtype="str")
    )


def _label_from_headers(reading: Reading, table: Records, found: dict[str, int]) -> None:
    rows, headers = reading.rows, reading.columns
    if "cost" in found:
        stated = money_in(headers["cost"])
        marks = currency_marks(table.column(found["cost"]))
        codes = {mark: currency_in(mark) for mark in set(marks)}
        if stated["currency"]:
            # A bare dollar sign under a header that names Canadian dollars is a Canadian dollar.
            codes["$"] = stated["currency"]
        fill_label(rows, "currency", [codes[mark] for mark in marks])
        for label, value in stated.items():
            fill_label(rows, label, value)
        if (scale := money_scale(headers["cost"])) != 1:
            rows[["cost", "cost_error"]] *= scale
            reading.notes.append(f'Costs in "{headers["cost"]}" were multiplied by {scale:g}.')
    amounts = [headers[role] for role in ("production", "cumulative_production") if role in found]
    units = [unit for unit in map(unit_in, amounts) if unit]
    if len({unit.lower() for unit in units}) > 1:
        raise InputError(
            f"{table.grid.file}: yearly production is in {units[0]} and cumulative production in "
            f"{units[1]}. Leave one out, as with --column production=."
        )
    fill_label(rows, "production_unit", units[0] if units else "")
