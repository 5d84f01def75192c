"""What the readers of lots and of projects share: a cost in each row, with its money and place."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from doublings.errors import InputError, suggestion
from doublings.lines import line_ranges
from doublings.messages import Message, where
from doublings.readers.grid import Reading, Records, fault_column
from doublings.readers.series import apply_declarations, choose_series
from doublings.readers.tables.cells import read_numbers
from doublings.readers.tables.column_names import column_named, filter_rows
from doublings.readers.tables.columns import ColumnRoles, parse_table_headers, sample_cells
from doublings.readers.tables.footnotes import leading_mark, notes_around, notes_on_projections
from doublings.readers.tables.row_marks import column_marks, projected_rows
from doublings.readers.tables.row_money import money_of_rows, unit_of_rows
from doublings.readers.tables.rows import PROJECTIONS_LEFT_OUT
from doublings.readers.tables.undated_tables import (
    label_columns,
    role_column,
    row_names,
    total_and_note_rows,
    year_column,
)
from doublings.readers.words.headers import NAME_ROLES, plain_words
from doublings.readers.words.periods import mark_of, year_of
from doublings.readers.words.units import conversion_factor, parse_scale
from doublings.settings.reading import ReadOptions

_LABELS = ("currency", "price_year", "cost_per")
_COMMON_ROLES = ("technology", "entity", "year", *_LABELS, "unit", "production_unit", "deflator")
_HOURS = {"hour", "hours", "hrs", "hr", "manhours", "minutes"}
_SCALES = "thousands|millions|'?000s?"
_SCALED_TIME = rf"(?:hours|minutes)\W+(?:in )?({_SCALES})\b|({_SCALES}) of \S*(?:hours|minutes)"


def time_unit_in(header: str) -> str:
    """Give `hours` or `minutes` if a header's cost is working time and not money, and else ""."""
    found = _HOURS & set(plain_words(header).partition(" per ")[0].split())
    return "" if not found else "minutes" if "minutes" in found else "hours"


def declared_role_columns(
    table: Records, options: ReadOptions, roles: Collection[str]
) -> dict[str, int]:
    """Find the columns that the user named for any of these roles. Refuse an unknown role."""
    known = (*_COMMON_ROLES, *roles)
    for role in options.columns.keys() - set(known):
        raise InputError(
            f'"{role}" is no column here. {suggestion(role, known)}',
            kind="unknown-choice",
            at=table.grid.file,
        )
    named = {r: column_named(table, n, "columns", r) for r, n in options.columns.items() if n}
    return {role: column for role, column in named.items() if role in roles}


def select_data_rows(table: Records, options: ReadOptions) -> tuple[Records, list[Message]]:
    """Keep the wanted rows that are no totals, notes or projections. Give notes on the others."""
    remarks = total_and_note_rows(table, options)
    projected = projected_rows(table, year_column(table, options), options) - remarks
    notes = [
        Message(
            f"Rows were {what} (lines {line_ranges(table.place(row, 0)[0] for row in rows)}).", kind
        )
        for kind, what, rows in (
            ("remark-rows", "read as notes or totals", remarks),
            (PROJECTIONS_LEFT_OUT, "left out as projections", projected),
        )
        if rows
    ]
    kept = table.only(sorted(set(range(len(table.rows))) - remarks - projected))
    kept = replace(kept, captions=tuple(notes_around(table)))
    if not (body := filter_rows(kept, options)).rows:
        fault = " ".join(["it has a header and no rows.", *notes])
        raise InputError(fault, kind="no-rows", at=table.grid.file)
    return body, notes


def _row_warnings(table: Records, options: ReadOptions) -> Iterator[Message]:
    """Warn of rows that a remark in them, or a note, calls no plain record of a cost."""
    wordy = [
        column for column in table.visible_columns if table.headers[column] not in options.further
    ]
    doubted = ("estimate", "disowned", *(("projection",) if options.projections != "keep" else ()))
    remarks = {}
    for column in wordy:
        texts = table.texts(column)
        opening_marks = {
            t: leading_mark(t) or mark_of(t.partition("(")[2]) for t in set(texts) if len(t) > 5
        }
        for row, (text, mark) in enumerate(zip(texts, column_marks(table, column), strict=True)):
            if (mark or opening_marks.get(text)) in doubted:
                remarks[table.place(row, 0)[0]] = text
    if remarks:
        yield Message(
            f'Rows with remarks such as "{remarks[min(remarks)][:60]}" are fitted like the others '
            f"(lines {line_ranges(remarks)}). Take them out if they are no record of a cost.",
            kind="doubted-rows",
        )
    if options.projections != "keep" and (notes := notes_on_projections(table)):
        yield Message(
            f'"{notes[0][:80]}" speaks of projections, and only rows marked Forecast in a column '
            "of their own are left out.",
            kind="unplaced-projections",
        )


def _scale_of_time(table: Records) -> float:
    """Give the scale that a title such as "Hours in thousands" states, or 1."""
    found = re.search(_SCALED_TIME, " ".join(table.captions).lower())
    return (parse_scale(found[1] or found[2]) or 1.0) if found else 1.0


def _unify_unit(reading: Reading, label: str, file: str) -> pd.Series:
    """Give each technology's rows its first unit. Return how many of it make each row's unit."""
    rows = reading.rows
    # A unit holds until the next, as in a merged cell.
    stated = rows[label].mask(rows[label] == "").groupby(rows["technology"]).ffill()
    first = stated.groupby(rows["technology"]).transform("first").fillna("")
    sizes = pd.Series(map(conversion_factor, stated.fillna(first), first), rows.index, dtype=float)
    for row in rows.assign(unit=stated, first=first)[sizes.isna()][:1].itertuples():
        raise InputError(
            f'the {label} is "{row.unit}", which cannot be converted to the "{row.first}" of the '
            "rows above.",
            kind="inconvertible-unit",
            at=where(file, row.cost_lines, row.cost_cell),
        )
    if (sizes != 1).any():
        reading.notes.append(
            Message(f"Each {label} was converted to that of the first row.", kind="units-converted")
        )
    rows[label] = first
    return sizes


def read_cost_rows(
    table: Records, found: Mapping[str, int], cost_role: str, options: ReadOptions, name: str
) -> Reading:
    """Read each row's cost, with its money, year, series and place in the file.

    Args:
        table: The rows to read, without totals and notes.
        found: The columns of numbers, by role. Each becomes a column of the result.
        priced: The role in `found` that holds the cost.
        options: What the user declared of the file.
        name: The name of a series that the file does not name.
    """
    file, rows = table.grid.file, range(len(table.rows))
    if deflator := options.columns.get("deflator"):
        found = {**found, "deflator": column_named(table, deflator, "columns", "deflator")}
    values, faults = read_numbers(table, dict(found), options.decimal)
    labels = label_columns(table, (*_LABELS, "unit", "production_unit"), options)
    columns = ColumnRoles(
        labels | dict(found) | {"cost": found[cost_role]}, parse_table_headers(table)
    )
    stated, total = money_of_rows(table, columns, "cost", options), "cumulative_production"
    year, places = year_column(table, options), [table.place(row, found[cost_role]) for row in rows]
    data = pd.DataFrame(values).assign(
        **pd.DataFrame(row_names(table, options), columns=NAME_ROLES),
        **stated.labels[list(_LABELS)],
        row=rows,
        year=np.nan if year is None else [year_of(cell) for cell in table.column(year)],
        cost_lines=[str(line) for line, _ in places],
        cost_cell=[cell for _, cell in places],
        production_unit=unit_of_rows(table, columns, total) if total in found else "",
        fault=fault_column(faults.get(row, stated.faults.get(row, "")) for row in rows),
    )
    data["cost"] = data[cost_role] * stated.labels["scale"]
    how = stated.how
    data["time"] = time = time_unit_in(table.headers[found[cost_role]])
    if time:
        if options.cost_scale is None and (stated.labels["scale"] == 1).all():
            data["cost"] *= (scale := _scale_of_time(table))
            how = f"multiplied by {scale:,.0f}, as the title says" if scale != 1 else how
        data["currency"] = data["currency"].replace("", "none")
    named = {r: role_column(table, r, options) for r in ("technology", "entity")} | {"year": year}
    used = {r: c for r, c in named.items() if c is not None} | labels | dict(found)
    reading = Reading(
        data,
        columns={role: table.headers[column] for role, column in used.items()},
        how={"cost": how},
        left_out=[
            table.headers[column] or f"#{column + 1}"
            for column in table.visible_columns
            if column not in used.values() and sample_cells(table, column)
            if table.headers[column] not in options.further
        ],
        notes=list(table.grid.notes),
        warnings=[*stated.warnings, *table.grid.warnings, *_row_warnings(table, options)],
    )
    choose_series(reading, options, name, file)
    apply_declarations(reading, options, file)
    reading.rows["cost"] /= _unify_unit(reading, "cost_per", file)
    if total in found:
        reading.rows[total] *= _unify_unit(reading, "production_unit", file)
    return reading
