"""What the readers of lots and of projects share: a cost in each row, with its money and place."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from doublings.errors import InputError, suggestion
from doublings.lines import line_ranges
from doublings.messages import Message, where
from doublings.readers.grid import Reading, Records
from doublings.readers.series import choose_series, declare
from doublings.readers.tables.cells import read_numbers
from doublings.readers.tables.column_names import column_named, filtered
from doublings.readers.tables.columns import Columns, meanings, sample
from doublings.readers.tables.footnotes import foretelling_notes, notes_of, opening_mark
from doublings.readers.tables.row_marks import column_marks, projected_rows
from doublings.readers.tables.row_money import money_of, unit_of_rows
from doublings.readers.tables.undated_tables import (
    label_columns,
    remark_rows,
    role_column,
    row_names,
    year_column,
)
from doublings.readers.words.headers import NAMES, words
from doublings.readers.words.periods import mark_of, year_of
from doublings.readers.words.units import scale_of, size_in
from doublings.settings.reading import ReadOptions

_LABELS = ("currency", "price_year", "cost_per")
_COMMON = ("technology", "entity", "year", *_LABELS, "unit", "production_unit")
_HOURS = {"hour", "hours", "hrs", "hr", "manhours", "minutes"}
_SCALES = "thousands|millions|'?000s?"
_SCALED_TIME = rf"(?:hours|minutes)\W+(?:in )?({_SCALES})\b|({_SCALES}) of \S*(?:hours|minutes)"


def time_in(header: str) -> str:
    """`hours` or `minutes`, if a cost is one of work and not of money."""
    found = _HOURS & set(words(header).partition(" per ")[0].split())
    return "" if not found else "minutes" if "minutes" in found else "hours"


def declared_roles(table: Records, options: ReadOptions, roles: Collection[str]) -> dict[str, int]:
    """The columns that were named for some of these roles."""
    known = (*_COMMON, *roles)
    for role in options.columns.keys() - set(known):
        raise InputError(
            f'"{role}" is no column here. {suggestion(role, known)}',
            kind="unknown-role",
            at=table.grid.file,
        )
    named = {r: column_named(table, n, "columns", r) for r, n in options.columns.items() if n}
    return {role: column for role, column in named.items() if role in roles}


def body_of(table: Records, options: ReadOptions) -> tuple[Records, list[Message]]:
    """The rows that are wanted and are no totals, notes or projections, and notes on those."""
    remarks = remark_rows(table, options)
    projected = projected_rows(table, year_column(table, options), options) - remarks
    notes = [
        Message(
            f"Rows were {what} (lines {line_ranges(table.place(row, 0)[0] for row in rows)}).", kind
        )
        for kind, what, rows in (
            ("remark-rows", "read as notes or totals", remarks),
            ("projections-left-out", "left out as projections", projected),
        )
        if rows
    ]
    kept = table.only(sorted(set(range(len(table.rows))) - remarks - projected))
    kept = replace(kept, captions=tuple(notes_of(table)))
    if not (body := filtered(kept, options)).rows:
        fault = " ".join(["it has a header and no rows.", *notes])
        raise InputError(fault, kind="no-rows", at=table.grid.file)
    return body, notes


def _doubted_rows(table: Records, options: ReadOptions) -> Iterator[Message]:
    """Warnings on rows that words in them, or a note, call no plain record."""
    wordy = [column for column in table.own if table.headers[column] not in options.further]
    doubted = ("estimate", "disowned", *(("projection",) if options.projections != "keep" else ()))
    said = {}
    for column in wordy:
        texts = table.texts(column)
        own = {t: opening_mark(t) or mark_of(t.partition("(")[2]) for t in set(texts) if len(t) > 5}
        for row, (text, mark) in enumerate(zip(texts, column_marks(table, column), strict=True)):
            if (mark or own.get(text)) in doubted:
                said[table.place(row, 0)[0]] = text
    if said:
        yield Message(
            f'Rows with remarks such as "{said[min(said)][:60]}" are fitted like the others '
            f"(lines {line_ranges(said)}). Take them out if they are no record of a cost.",
            kind="doubted-rows",
        )
    for note in foretelling_notes(table)[: options.projections != "keep"]:
        yield Message(
            f'"{note[:80]}" speaks of projections, and only rows marked Forecast in a column '
            "of their own are left out.",
            kind="note-on-projections",
        )


def _scale_of_time(table: Records) -> float:
    """As a title such as "Hours in thousands" gives it."""
    said = re.search(_SCALED_TIME, " ".join(table.captions).lower())
    return (scale_of(said[1] or said[2]) or 1.0) if said else 1.0


def _in_first_unit(reading: Reading, label: str, file: str) -> pd.Series:
    """Gives each technology's rows its first unit. Returns how many of that make a row's own."""
    rows = reading.rows
    # A unit holds until the next, as in a merged cell.
    stated = rows[label].mask(rows[label] == "").groupby(rows["technology"]).ffill()
    first = stated.groupby(rows["technology"]).transform("first").fillna("")
    sizes = pd.Series(map(size_in, stated.fillna(first), first), rows.index, dtype=float)
    for row in rows.assign(unit=stated, first=first)[sizes.isna()][:1].itertuples():
        raise InputError(
            f'the {label} is "{row.unit}", which '
            f'cannot be converted to the "{row.first}" of the rows above.',
            kind="mixed-units",
            at=where(file, row.cost_lines, row.cost_cell),
        )
    if (sizes != 1).any():
        reading.notes.append(
            Message(f"Each {label} was converted to that of the first row.", kind="units-converted")
        )
    rows[label] = first
    return sizes


def read_rows(
    table: Records, found: Mapping[str, int], priced: str, options: ReadOptions, name: str
) -> Reading:
    """`found` has the columns of numbers by role, and `priced` is the role that holds the cost."""
    file, rows = table.grid.file, range(len(table.rows))
    values, faults = read_numbers(table, dict(found), options.decimal)
    labels = label_columns(table, (*_LABELS, "unit", "production_unit"), options)
    columns = Columns(labels | dict(found) | {"cost": found[priced]}, meanings(table))
    stated, total = money_of(table, columns, "cost", options), "cumulative_production"
    year, places = year_column(table, options), [table.place(row, found[priced]) for row in rows]
    data = pd.DataFrame(values).assign(
        **pd.DataFrame(row_names(table, options), columns=NAMES),
        **stated.labels[list(_LABELS)],
        row=rows,
        year=np.nan if year is None else [year_of(cell) for cell in table.column(year)],
        cost_lines=[str(line) for line, _ in places],
        cost_cell=[cell for _, cell in places],
        production_unit=unit_of_rows(table, columns, total) if total in found else "",
        fault=pd.Series(
            [faults.get(row) or stated.faults.get(row, "") for row in rows], dtype=object
        ),
    )
    data["cost"] = data[priced] * stated.labels["scale"]
    how = stated.how
    data["time"] = time = time_in(table.headers[found[priced]])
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
            for column in table.own
            if column not in used.values() and sample(table, column)
            if table.headers[column] not in options.further
        ],
        notes=list(table.grid.notes),
        warnings=[*stated.warnings, *table.grid.warnings, *_doubted_rows(table, options)],
    )
    choose_series(reading, options, name, file)
    declare(reading, options, file)
    reading.rows["cost"] /= _in_first_unit(reading, "cost_per", file)
    if total in found:
        reading.rows[total] *= _in_first_unit(reading, "production_unit", file)
    return reading
