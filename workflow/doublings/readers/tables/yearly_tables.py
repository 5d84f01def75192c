"""Finds the tables with a row a year on a sheet: their header rows, titles and bounds."""

from dataclasses import replace
from itertools import pairwise

from doublings.lines import line_ranges
from doublings.messages import Message
from doublings.readers.grid import Grid, Records
from doublings.readers.tables.cells import is_number
from doublings.readers.tables.column_names import column_position, same_name
from doublings.readers.tables.header_rows import join_header_rows
from doublings.readers.tables.header_search import (
    HEADER_SEARCH_ROWS,
    start_by_position,
    table_at,
    top_rows,
    with_named_positions,
)
from doublings.readers.tables.sums import with_summed_columns
from doublings.readers.words.headers import NUMBER_ROLES, is_remark, parse_header, role_of
from doublings.readers.words.periods import is_period, year_of
from doublings.settings.reading import ReadOptions

_NEAR = 6


def _has_numbers(grid: Grid, row: int, columns: range | None = None) -> bool:
    cells = grid.rows[row][columns.start : columns.stop] if columns else grid.rows[row]
    return any(is_number(cell) or is_period(cell) for cell in cells)


def _named_years(grid: Grid, row: int, options: ReadOptions) -> list[int]:
    """Find the row's cells that name a year column, if it can be a header at all."""
    texts, named = grid.texts(row), options.columns.get("year", "")
    if sum(map(bool, texts)) < 2 or any(map(is_period, texts)):
        return []
    if named:
        return [column for column, text in enumerate(texts) if same_name(text, named)]
    # A row such as "Prior years, 400" is data.
    if sum(bool(text) and not is_number(text) for text in texts) < 2:
        return []
    return [
        column
        for column, text in enumerate(texts)
        if text and len(text) < 60 and role_of(text) in ("year", "period")
    ]


def _dated_below(grid: Grid, row: int, column: int) -> int | None:
    below = range(row + 1, min(row + 1 + _NEAR, len(grid.rows)))
    return next((other for other in below if is_period(grid.text(other, column))), None)


def _header_at(grid: Grid, row: int, options: ReadOptions) -> list[int]:
    """Give the row's year columns, if it is the last header before their data."""
    columns = []
    for column in _named_years(grid, row, options):
        first = _dated_below(grid, row, column)
        if first and not any(_named_years(grid, r, options) for r in range(row + 1, first)):
            columns.append(column)
    return columns


def _named_header(grid: Grid, options: ReadOptions) -> tuple[int, list[int]] | None:
    rows = top_rows(grid)
    for row in rows:
        if columns := _header_at(grid, row, options):
            return row, columns
    # A table whose years are all faulty, or that has no rows, is still told by its header.
    for row in rows:
        columns = _named_years(grid, row, options)
        if columns := [c for c in columns if parse_header(grid.texts(row)[c]).rank < 2]:
            return row, columns[:1]
    return None


def _unnamed_header(grid: Grid) -> tuple[int, list[int]] | None:
    """Find a row of words above a column of years, whatever that column is called."""
    for row in range(min(len(grid.rows) - 1, HEADER_SEARCH_ROWS)):
        if _has_numbers(grid, row):
            continue
        for column in range(min(len(grid.rows[row]), len(grid.rows[row + 1]), 3)):
            below = range(row + 1, min(row + 4, len(grid.rows)))
            years = [year_of(grid.text(other, column)) for other in below]
            near = all(abs(later - earlier) <= 20 for earlier, later in pairwise(years))
            free = not parse_header(grid.text(row, column)).named
            if free and near and 1700 < years[0] < 2200 and len(years) > 1:
                return row, [column]
    return None


def numbers_above_header(grid: Grid, header: int) -> list[Message]:
    """Warn if rows above the first header look like data."""
    rows = [row for row in range(header) if sum(map(is_number, grid.rows[row])) > 1]
    lines = line_ranges(grid.lines[row] for row in rows)
    return (
        [
            Message(
                f"Rows of numbers above the header were left out (lines {lines}).",
                kind="numbers-above-header",
            )
        ]
        if rows
        else []
    )


def first_header(grid: Grid, options: ReadOptions, unnamed: bool) -> tuple[int, list[int]] | None:
    """Find the first header's row and its year columns, or None.

    With `unnamed`, the header need not say that they are years. For a table without a header,
    whose years are named by position, the row is its first.
    """
    named = options.columns.get("year", "")
    if (position := column_position(named)) is not None:
        start = start_by_position(grid, options, yearly=True)
        return (start.row, [position]) if start else None
    found = _named_header(grid, options)
    return found or (_unnamed_header(grid) if unnamed and not named else None)


def yearly_tables_in(grid: Grid, options: ReadOptions) -> list[Records]:
    """Find a sheet's tables with a row a year, both below one another and side by side."""
    first = first_header(grid, options, unnamed=True)
    if first is None:
        return []
    by_position = column_position(options.columns.get("year", "")) is not None
    if (
        by_position
        and (start := start_by_position(grid, options, yearly=True))
        and not start.headed
    ):
        tables = [replace(table_at(grid, start, options), year_column=first[1][0])]
    else:
        tables = [
            with_named_positions(table, options) for table in _headed_tables(grid, first, options)
        ]
    return [with_summed_columns(table, options) for table in tables]


def _headed_tables(grid: Grid, first: tuple[int, list[int]], options: ReadOptions) -> list[Records]:
    headers = [first]
    for row in range(first[0] + 1, len(grid.rows)):
        if not is_period(grid.text(row, headers[-1][1][0])):
            repeated = grid.texts(row) == grid.texts(headers[-1][0])
            if columns := headers[-1][1] if repeated else _header_at(grid, row, options):
                headers.append((row, columns))
    starts = [0, *(_title_start(grid, row, above) for (above, _), (row, _) in pairwise(headers))]
    return [
        _table(grid, range(start, end), row, year, columns)
        for start, end, (row, years) in zip(
            starts, [*starts[1:], len(grid.rows)], headers, strict=True
        )
        for year, columns in _side_by_side(grid, range(row, end), years)
    ]


def _title_start(grid: Grid, header: int, above: int) -> int:
    """Find the row where the lines of text begin that head a later table."""
    row = header
    while row - 1 > above and not _has_numbers(grid, row - 1) and not is_remark(grid.line(row - 1)):
        row -= 1
    return row


def _side_by_side(grid: Grid, rows: range, years: list[int]) -> list[tuple[int, range]]:
    """Give each table's year column and columns. A year and a date of one row are one table."""
    if len(years) == 1:
        return [(years[0], range(0))]
    texts, sample = grid.texts(rows[0]), rows[:HEADER_SEARCH_ROWS]
    years = sorted(years, key=lambda column: min(parse_header(texts[column]).rank, 2))
    best = [column for column in years if parse_header(texts[column]).rank < 2] or years
    first, *later = sorted(best)
    lead = first - next((column for column, text in enumerate(texts) if text), first)
    starts = [(0, first)]
    for column in later:
        last = starts[-1][1]
        blank = [c for c in range(last, column) if not any(grid.text(row, c) for row in sample)]
        start = blank[-1] + 1 if blank else max(column - max(lead, 0), last + 1)
        differ = any(
            year_of(grid.text(r, column)) != year_of(grid.text(r, last))
            for r in sample[1:]
            if _has_numbers(grid, r)
        )
        left, right = texts[starts[-1][0] : start], texts[start:]
        filled = all(any(role_of(text) in NUMBER_ROLES for text in side) for side in (left, right))
        if blank or (filled and (differ or texts[column] == texts[last])):
            starts.append((start, column))
    if len(starts) == 1:
        return [(best[0], range(0))]
    ends = [*(start for start, _ in starts[1:]), max(len(grid.rows[row]) for row in sample)]
    return [(year, range(start, end)) for (start, year), end in zip(starts, ends, strict=True)]


def _table(grid: Grid, rows: range, header: int, year: int, columns: range) -> Records:
    """Cut one table out of the grid. `columns` is empty for a table that has the whole width."""
    levels = join_header_rows(grid, rows, header, year, columns)

    def text(row: int) -> str:
        return " ".join(filter(None, grid.texts(row)[columns.start : columns.stop or None]))

    first = levels.rows.stop
    body = [row for row in range(first, rows.stop) if not columns or text(row)]
    last = next((row for row in reversed(body) if _has_numbers(grid, row, columns)), header)
    titles = [text(row) for row in range(rows.start, header) if text(row)]
    below = [text(row) for row in body if row > last][:20] if rows.stop == len(grid.rows) else []
    # A sentence above all the tables holds for each.
    shared = (
        [grid.line(0)]
        if rows.start and len(grid.line(0).split()) > 3 and not role_of(grid.text(0, year))
        else []
    )
    heads = range(rows.start, levels.rows.start) or range(rows.start, header)
    firsts = (
        next(filter(None, grid.texts(row)[columns.start : columns.stop or None]), "")
        for row in heads
    )
    names = [title for title in firsts if title and not is_remark(title)]
    main_row = dict(enumerate(grid.texts(header)))
    table = replace(
        grid.below(first - 1),
        headers=levels.headers,
        captions=(*titles, *below, *grid.remarks, *shared),
        name=names[-1] if names else "",
        aliases={
            c: main_row[c]
            for c, whole in enumerate(levels.headers)
            if main_row.get(c, whole) != whole
        },
        hidden=frozenset(c for c in range(len(levels.headers)) if columns and c not in columns),
        year_column=year,
        top=grid.lines[levels.rows.start],
    )
    return table if len(body) == len(table.rows) else table.only([row - first for row in body])
