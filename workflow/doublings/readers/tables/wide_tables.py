"""Finds the tables with years as columns on a sheet: their rows of years, titles and bounds."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from doublings.errors import InputError
from doublings.messages import where
from doublings.readers.grid import Grid, Records, cell_text
from doublings.readers.tables.cells import is_number
from doublings.readers.tables.header_search import HEADER_SEARCH_ROWS, top_rows
from doublings.readers.words.headers import NUMBER_ROLES, is_remark, parse_header, role_of
from doublings.readers.words.periods import Period, mark_of, parse_period, parse_periods


@dataclass(frozen=True)
class Block:
    """One row of years and the rows under it."""

    table: Records
    years: dict[int, str]
    """Each column's period with any mark, as `parse_periods` reads it."""
    caption: str
    """What the corner or a line above says that all the rows hold."""


def _years_in(cells: list[Any]) -> dict[int, Period]:
    """Give each column's period, if the cells hold periods in order and as near as years are."""
    periods = {
        c: period for c, period in enumerate(parse_periods(cells)) if period.year.is_integer()
    }
    times = [p.year + (0 if math.isnan(p.part) else p.part) for p in periods.values()]
    # A year may stand twice, as history and as the first of a forecast.
    steps = [later - earlier for earlier, later in pairwise(times) if later != earlier]
    if not times or not 1700 < min(times) <= max(times) <= 2300:
        return {}
    # An IAMC header leaves no doubt, however few its years are.
    if {"scenario", "variable", "unit"} <= {cell_text(cell).lower() for cell in cells}:
        return periods
    if not steps:
        return {}
    ordered = min(steps) > 0 or max(steps) < 0
    others = any(is_number(cell) for column, cell in enumerate(cells) if column not in periods)
    near = min(map(abs, steps)) <= 10 and max(map(abs, steps)) <= 100
    return periods if ordered and near and not others else {}


def year_columns(grid: Grid) -> tuple[int, dict[int, float]] | None:
    """Find the first row with ordered years, and the year of each of its columns, or None."""
    for row in top_rows(grid):
        periods = _years_in(grid.rows[row])
        # Two years may be a title's "from" and "to", unless there are numbers under them.
        below = range(row + 1, min(row + 3, len(grid.rows)))
        heads = any(is_number(grid.text(r, c)) for r in below for c in periods)
        if len(periods) > 2 or (periods and row < 5 and heads):
            return row, {column: period.year for column, period in periods.items()}
    return None


def year_header(grid: Grid) -> tuple[int, dict[int, float]]:
    """Give what `year_columns` finds, or refuse a sheet that has no row of years."""
    if found := year_columns(grid):
        return found
    raise InputError("no row has years as its headers.", kind="no-year-row", at=grid.file)


def _years_and_labels(grid: Grid, row: int) -> tuple[list[float], list[str]]:
    periods = _years_in(grid.rows[row])
    labels = [text for column, text in enumerate(grid.texts(row)) if column not in periods]
    return [period.year for period in periods.values()], list(filter(None, labels))


def _later_headers(grid: Grid, first: int) -> Iterator[int]:
    """Yield the further rows of years.

    Costs such as 2010, 2005, 2000 look like years, so a later header must be like the first.
    """
    known_years, known_labels = _years_and_labels(grid, first)
    for row in range(first + 1, len(grid.rows)):
        if sum("19" in text or "20" in text or "FY" in text for text in grid.texts(row)) < 2:
            continue
        years, labels = _years_and_labels(grid, row)
        steps = {later - earlier for earlier, later in pairwise(years)}
        yearly = len(years) > 2 and steps == {1} and years[0] <= max(known_years) + 50
        if years and (years == known_years or yearly or (labels and labels == known_labels)):
            yield row


def _mark_rows(grid: Grid, header: int, end: int, columns: list[int]) -> dict[int, list[str]]:
    """Find the rows near the years that call them actual or forecast, with their marks."""
    found: dict[int, list[str]] = {}
    for row in (row for row in (header - 1, *range(header + 1, end)) if 0 <= row < len(grid.rows)):
        texts = dict(enumerate(grid.texts(row)))
        over_years = [texts.get(column, "") for column in columns]
        # Further down, a lone letter may be a figure's flag, such as E.
        near = abs(row - header) == 1 or all(len(text) > 2 for text in over_years if text)
        if near and any(over_years) and all(mark_of(text) for text in over_years if text):
            found[row], mark = [], ""
            for text in over_years:
                # Above the years, a merged cell reaches to the next.
                mark = text or (mark if row < header else "")
                found[row].append(mark)
    return found


def _parts_of_years(grid: Grid, header: int, columns: list[int]) -> dict[int, str]:
    """Give each column's period, where each year is a merged cell above its quarters or months."""
    below, year_row = range(header + 1, min(header + 4, len(grid.rows))), grid.texts(header)
    between = [column for column in range(columns[0], columns[-1]) if not year_row[column]]
    if not any(is_number(grid.text(row, column)) for row in below for column in between):
        return {}
    periods, year = {}, ""
    for column, part in list(enumerate(grid.texts(header + 1)))[columns[0] :]:
        year = grid.text(header, column) or year
        periods[column] = f"{year} {part}"
    periods = {column: text for column, text in periods.items() if parse_period(text).part >= 0}
    if not periods.keys() >= set(columns):
        raise InputError(
            "there are numbers between the "
            "years, under no year, quarter or month. Keep one column for each year.",
            kind="numbers-between-years",
            at=where(grid.file, *grid.place(header, between[0])),
        )
    return periods


def is_quantity(text: str) -> bool:
    """Tell whether a label names something measured, even one that is no cost or production."""
    header = parse_header(text)
    return header.role in NUMBER_ROLES or (bool(header.misfit) and not is_remark(text))


def _caption(texts: list[str]) -> str:
    """Give the first text that names a quantity, joining a lone unit and a lone noun."""
    first, *others = [text for text in texts if is_quantity(text)] or [""]
    nouns = [
        text for text in others if parse_header(text).named and role_of(text) == role_of(first)
    ]
    if not parse_header(first).named:
        return f"{nouns[0]} ({first})" if nouns else first
    units = [text for text in others if not parse_header(text).named]
    return f"{first} ({units[0]})" if units and "(" not in first else first


def blocks_in(grid: Grid) -> Iterator[Block]:
    """Yield each wide table of a sheet, from the top."""
    first, _ = year_header(grid)
    headers, start, caption = [first, *_later_headers(grid, first)], 0, ""
    for header, following in zip(headers, [*headers[1:], len(grid.rows)], strict=True):
        columns = list(_years_in(grid.rows[header]))
        years = [cell_text(grid.rows[header][column]) for column in columns]
        marks = _mark_rows(grid, header, min(following, header + HEADER_SEARCH_ROWS), columns)
        for row_marks in marks.values():
            years = [
                f"{year} ({mark})" if mark and year[-1].isdigit() else year
                for year, mark in zip(years, row_marks, strict=True)
            ]
        rows = [row for row in range(header + 1, following) if row not in marks]
        if parts := _parts_of_years(grid, header, columns):
            columns, years, rows = list(parts), list(parts.values()), rows[1:]
        filled = (row for row in reversed(rows) if any(map(is_number, grid.rows[row])))
        end = next(filled, header) + 1
        titles = [grid.line(row) for row in range(start, header) if row not in marks]
        below = [grid.line(row) for row in rows if row >= end and following == len(grid.rows)]
        table = grid.below(header).only([row - header - 1 for row in rows if row < end])
        width = max(map(len, [table.headers, *table.rows]))
        nearest = [text for text in (*table.headers[: columns[0]], *titles[::-1]) if text]
        names = [t for t in nearest if not (is_quantity(t) or is_remark(t) or role_of(t))]
        table = replace(
            table,
            headers=table.headers + [""] * (width - len(table.headers)),
            captions=(*titles, *below[:20], *grid.remarks),
            top=grid.lines[header],
            name=next((text for text in names if text in titles), names[0] if names else ""),
        )
        caption, start = _caption(nearest) or caption, end
        yield Block(table, dict(zip(columns, years, strict=True)), caption)
