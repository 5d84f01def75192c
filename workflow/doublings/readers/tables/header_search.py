"""Finds a table's header row, or that it has none, by the headers and positions that are named."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import takewhile

from doublings.readers.grid import Grid, Records
from doublings.readers.tables.cells import is_number, is_word
from doublings.readers.tables.column_names import column_position, fold_name
from doublings.readers.tables.header_rows import can_be_header
from doublings.readers.words.headers import LABEL_ROLES, NAME_ROLES
from doublings.readers.words.periods import is_period, year_of
from doublings.settings.reading import ReadOptions

HEADER_SEARCH_ROWS = 200
"""The first header is looked for in this many rows."""
_ROLES_OF_WORDS = (*NAME_ROLES, *LABEL_ROLES, "unit", "parameter", "period", "lot", "scenario")
_MOST_HEADER_ROWS = 4


@dataclass(frozen=True)
class TableStart:
    """The row of a grid at which a table starts."""

    row: int
    headed: bool = True
    """Whether that row is a header. If not, it is the first row of data."""


def top_rows(grid: Grid) -> range:
    """Give the rows among which the first header is looked for."""
    return range(min(len(grid.rows), HEADER_SEARCH_ROWS))


def rows_of_words(grid: Grid) -> Iterator[int]:
    """Yield the top rows that could be a header by their looks: several cells, and no number."""
    for row in top_rows(grid):
        if not any(map(is_number, grid.rows[row])) and sum(map(bool, grid.texts(row))) > 1:
            yield row


def named_headers(options: ReadOptions) -> list[str]:
    """List the headers that `columns` names, without its positions."""
    names = (name for role in options.columns for name in options.names_of(role))
    return [name for name in names if column_position(name) is None]


def _positions(options: ReadOptions, wanted: Callable[[str], bool] = bool) -> list[int]:
    names = (name for role in filter(wanted, options.columns) for name in options.names_of(role))
    return [position for name in names if (position := column_position(name)) is not None]


def row_with_headers(grid: Grid, names: list[str]) -> tuple[int, int]:
    """Find the first of the top rows that has most of these headers, and count those in it."""
    wanted = set(map(fold_name, names))
    counts = [len(wanted & set(map(fold_name, grid.texts(row)))) for row in top_rows(grid)]
    return counts.index(max(counts)), max(counts)


def _first_full_row(grid: Grid, year: int | None, figures: list[int]) -> int | None:
    """Find the first row that is surely data, by its year and its figures."""

    def numbers(row: int) -> list[bool]:
        columns = figures or [c for c in range(len(grid.rows[row])) if c != year]
        return [_is_figure(grid.text(row, column)) for column in columns]

    def is_data(row: int) -> bool:
        return any(numbers(row)) if year is None else 1700 < year_of(grid.text(row, year)) < 2200

    data = set(filter(is_data, top_rows(grid)))
    rows = [row for row in sorted(data) if any(numbers(row))]
    # A line such as "Base year, 2020, 5" above the header has no data under it.
    followed = [row for row in rows if row + 1 in data]
    full = [row for row in followed if all(numbers(row)) or not figures]
    return next(iter(full or followed or rows), None)


def _is_figure(text: str) -> bool:
    return is_number(text) and not can_be_header(text)


def _counts_columns(texts: list[str], dated: bool) -> bool:
    """Tell whether a row numbers the columns. Beside no years, 1, 2, 3 could be a lot."""
    starts = (0, 1) if dated else (0,)
    return any(texts == [str(n) for n in range(at, at + len(texts))] for at in starts)


def start_by_position(grid: Grid, options: ReadOptions, yearly: bool) -> TableStart | None:
    """Find a table by the figures in the columns that are named by position, such as `#3`.

    Its header is the row of words above them, if there is one. With `yearly`, the position of the
    years must hold years. None means that no such column is named, or that it has no figures.
    """
    year = next(iter(_positions(options, "year".__eq__)), None) if yearly else None
    figures = _positions(options, lambda role: role not in (*_ROLES_OF_WORDS, "year"))
    if year is None and not figures:
        return None
    counted = _counts_columns(grid.texts(0), year is not None)
    under = replace(grid, rows=[[], *grid.rows[1:]]) if counted else grid
    if (first := _first_full_row(under, year, figures)) is None:
        return None
    for row in reversed(range(first)):
        texts = under.texts(row)
        cells = [under.text(row, column) for column in figures] or texts
        if any(map(_is_figure, cells)) or (year is not None and is_period(under.text(row, year))):
            first = row
        # A lone text in the first column is a title, or heads a section.
        elif any(map(is_word, texts[1:])) or (counted and not row):
            return TableStart(_main_header_row(grid, row, options))
    return TableStart(first, headed=False)


def _main_header_row(grid: Grid, lowest: int, options: ReadOptions) -> int:
    """Choose among the rows of a header: that with the named headers, or the first of `range`."""
    above = range(lowest, max(lowest - _MOST_HEADER_ROWS, -1), -1)
    rows = [lowest, *takewhile(lambda row: not any(map(_is_figure, grid.texts(row))), above[1:])]
    wanted = set(map(fold_name, named_headers(options)))
    for row in rows:
        if wanted & set(map(fold_name, grid.texts(row))):
            return row
    full = all(grid.text(0, column) for column, text in enumerate(grid.texts(lowest)) if text)
    return 0 if options.range and 0 in rows and full else lowest


def table_at(grid: Grid, start: TableStart, options: ReadOptions) -> Records:
    """Give the table that starts at a row, and runs to the grid's end."""
    if start.headed:
        table = replace(grid.below(start.row), top=grid.lines[start.row])
        return with_named_positions(table, options)
    rows = grid.rows[start.row :]
    widths = Counter(len(row) for row in rows[:HEADER_SEARCH_ROWS] if any(map(is_number, row)))
    table = Records(
        grid,
        # In a text file, a row that is longer than most may have a comma in a number.
        [""] * (max(widths, key=lambda n: (widths[n], -n)) if grid.delimiter else max(widths)),
        rows,
        lambda row, column: grid.place(start.row + row, column),
        (*map(grid.line, range(start.row)), *grid.remarks),
        top=grid.lines[start.row],
    )
    return with_named_positions(table, options)


def with_named_positions(table: Records, options: ReadOptions) -> Records:
    """Widen a table to the columns that are named by position, and have cells but no header."""
    named = [column for column in _positions(options) if column >= len(table.headers)]
    filled = [column for column in named if any(table.texts(column))]
    blanks = [""] * (max(filled) + 1 - len(table.headers)) if filled else []
    return replace(table, headers=[*table.headers, *blanks]) if blanks else table


def declared_table(grid: Grid, options: ReadOptions) -> Records | None:
    """Find the table by what `columns` names, whatever its headers mean, or give None."""
    if names := named_headers(options):
        row, count = row_with_headers(grid, names)
        start = TableStart(row) if count == len(set(map(fold_name, names))) else None
    else:
        start = start_by_position(grid, options, yearly=False)
        start = start or start_by_position(grid, options, yearly=True)
    return table_at(grid, start, options) if start else None
