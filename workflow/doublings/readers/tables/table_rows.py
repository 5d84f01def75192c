"""The one path from a table's cells to rows, for series, lots, projects, factors and scenarios."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd

from doublings.messages import Message
from doublings.readers.grid import Records, cell_text
from doublings.readers.tables.cells import LEAVE_EMPTY, is_text, uncached_fault
from doublings.readers.tables.figures import Figures, lines_of, read_figures
from doublings.readers.tables.footnotes import notes_around
from doublings.readers.tables.row_marks import row_periods, year_ranges
from doublings.readers.tables.total_rows import starts_as_summary, total_and_note_rows
from doublings.readers.words.headers import parse_header
from doublings.readers.words.units import parse_unit
from doublings.settings.reading import ReadOptions

_SPAN = re.compile(r"(\d{4}) ?(?:[-–]|to) ?(\d{4})")


@dataclass(frozen=True)
class TableRows:
    """Every row of a table, with its period, mark and figures, and what is wrong with it."""

    rows: pd.DataFrame
    """The columns of `row_periods`, and one for each figure. The index is the row in the table."""
    figures: Figures
    """The codes that were heeded, and the notes, warnings and faults of the figures."""
    faults: dict[int, Message]
    """The faults of the rows that have a bad cell, or too many cells."""
    yearless: dict[int, Message]
    """The faults of the rows that have a figure and no year, in a table that has years."""
    unit_changes: dict[int, Message]
    """The faults of the rows of words that give the rows below them another unit."""
    remarks: list[int]
    """The rows that are totals, headings, rules or notes."""


def words_in(table: Records, row: int) -> list[str]:
    """Give the texts of a row's cells that are not empty."""
    return [text for c in table.visible_columns if (text := cell_text(table.cell(row, c)))]


def remark_notes(table: Records, remarks: Collection[int]) -> list[Message]:
    """Say which rows were no data, if there are any."""
    text = f"Rows were read as notes or totals ({lines_of(table, remarks)})."
    return [Message(text, kind="remark-rows")] if remarks else []


def _overlong_row_faults(table: Records) -> dict[int, Message]:
    width = len(table.headers)
    return {
        row: Message(
            "the row has more cells than the header. "
            "Put quotation marks around a number that holds a comma.",
            kind="overlong-row",
            at=table.where(row, 0),
        )
        for row, cells in enumerate(table.rows if table.grid.delimiter else ())
        if any(re.match(r"\s*\d", cell_text(cell)) for cell in cells[width:])
    }


def _yearless_rows(
    table: Records, years: pd.Series, valued: pd.Series, year: int
) -> tuple[dict[int, Message], list[int]]:
    """Give the faults of the `valued` rows without a year, and the notes and totals without one."""
    faults, passed, known = {}, [], set(years.dropna())
    for row in years.index[years.isna()].tolist():
        text = cell_text(table.cell(row, year))
        # A span of years that have rows of their own sums them up.
        span = _SPAN.fullmatch(text)
        sums = span is not None and {*map(float, span.groups())} <= known
        if valued[row] and not (sums or any(map(starts_as_summary, words_in(table, row)))):
            faults[row] = (uncached_fault(table, row, year) if text else None) or Message(
                f'year is "{text[:40]}". Write a year with four digits, or a date.',
                kind="bad-year",
                at=table.where(row, year),
            )
        else:
            passed.append(row)
    return faults, passed


def _unit_change_faults(
    table: Records, columns: Collection[int], rows: list[int]
) -> dict[int, Message]:
    faults = {}
    for row, column in product(rows, columns):
        header = parse_header(text := cell_text(table.cell(row, column)))
        if len(text) < 40 and is_text(text) and (header.money.stated or parse_unit(header.unit)):
            faults[row] = Message(
                f'"{text}" seems to change the unit of the rows below. '
                f"--range :{table.place(row, 0)[0] - 1} keeps those above.",
                kind="unit-changes",
                at=table.where(row, column),
            )
    return faults


def read_rows(
    table: Records,
    columns: Mapping[str, int],
    labels: Mapping[str, int],
    options: ReadOptions,
    *,
    yearly: bool,
    advice: str = LEAVE_EMPTY,
    uncoded: Collection[str] = (),
) -> TableRows:
    """Read each row's period, mark and figures, and tell the data from totals and notes.

    Args:
        table: The rows that `--where` leaves.
        columns: The columns of figures, by the names that the rows and the messages give them.
        labels: The other columns that have a role, such as `year`. They put no mark on a row.
        options: What the user declared of the file.
        yearly: Whether a row is data just if it has a year. If not, its labels tell a total.
        advice: As for `read_figures`, and so is `uncoded`.
    """
    year = labels.get("year")
    remarks = set() if yearly else total_and_note_rows(table, options, year)
    periods = row_periods(table, {**columns, **labels}, None if yearly else remarks)
    body = [row for row in range(len(table.rows)) if row not in remarks]
    data = replace(table.only(body), captions=tuple(notes_around(table))) if remarks else table

    def name_rows(rows: Iterable[int]) -> str:
        chosen = [body[row] for row in rows]
        dated = periods.index.isin(chosen) & periods["year"].notna()
        return (year_ranges(periods, dated) if yearly else "") or lines_of(table, chosen)

    figures = read_figures(
        data, columns, options, advice=advice, uncoded=uncoded, name_rows=name_rows
    )
    figures.faults = {
        name: {body[row]: fault for row, fault in by_row.items()}
        for name, by_row in figures.faults.items()
    }
    values = pd.DataFrame(figures.values, index=np.array(body, int))
    yearless: dict[int, Message] = {}
    if year is not None and (years := periods["year"].iloc[body]).hasnans:
        yearless, passed = _yearless_rows(table, years, values.notna().any(axis=1), year)
        remarks.update(passed if yearly else ())
    kept = [row for row in body if row not in remarks and not (yearly and row in yearless)] or [0]
    among = [row for row in sorted(remarks) if (yearly or kept[0] < row) and row < kept[-1]]
    parts = {part for column in columns.values() for part in table.sums.get(column, (column,))}
    changes = _unit_change_faults(table, sorted(parts), among)
    return TableRows(
        periods.join(values),
        figures,
        figures.row_faults | _overlong_row_faults(table),
        yearless,
        changes,
        sorted(remarks - changes.keys()),
    )
