"""Tables by their shape alone, for a sheet or a part of one in which no reader finds any."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from doublings.readers.grid import Grid, Records, cell_text
from doublings.readers.tables.cells import is_number, is_text
from doublings.readers.tables.header_rows import join_header_rows
from doublings.readers.words.headers import is_remark
from doublings.readers.words.periods import is_period

_MOST_HEADER_ROWS = 3


def has_figures(cells: Sequence[object]) -> bool:
    """Tell whether any of the cells is a number or a date."""
    return any(is_number(cell) or is_period(cell) for cell in cells)


def loose_tables_in(grid: Grid) -> list[Records]:
    """Split a sheet into tables: runs of figures, each with the row of words above it, if any.

    A later table starts after a blank line. An empty column parts tables that are side by side.
    A sheet without figures is one table under its first row.
    """
    figured = [row for row in range(len(grid.rows)) if has_figures(grid.rows[row])]
    if not figured:
        return [_table(grid, range(len(grid.rows)), 0, range(max(map(len, grid.rows))))]
    runs = [[figured[0]]]
    for above, row in pairwise(figured):
        apart = grid.lines[row] - grid.lines[above] > row - above
        if apart and _header_between(grid, above + 1, row) is not None:
            runs.append([])
        runs[-1].append(row)
    tables, start = [], 0
    for run in runs:
        header = _header_between(grid, start, run[0])
        rows = range(run[0] if header is None else header, run[-1] + 1)
        tables += [
            _table(grid, range(start, rows.stop), header, columns, first=run[0])
            for columns in _side_by_side(grid, rows)
        ]
        start = rows.stop
    return tables


def _header_between(grid: Grid, start: int, first: int) -> int | None:
    """Find the row of words that heads the figures in the row `first`. A title is none."""
    least = min(2, sum(map(bool, grid.texts(first))))
    for row in range(first - 1, max(start, first - _MOST_HEADER_ROWS) - 1, -1):
        over_figures = any(
            is_text(grid.text(row, column)) and has_figures([cell])
            for column, cell in enumerate(grid.rows[first])
        )
        filled = [column for column, text in enumerate(grid.texts(row)) if text]
        leftmost = next(column for column, text in enumerate(grid.texts(first)) if text)
        if len(filled) >= least or (over_figures and filled != [leftmost]):
            return row
    return None


def _side_by_side(grid: Grid, rows: range) -> list[range]:
    """Give the columns of each table. Words alone, or one column alone, stay with a neighbour."""
    filled = {c for row in rows for c, cell in enumerate(grid.rows[row]) if cell_text(cell)}
    width = max(filled) + 1
    runs = [list(run) for full, run in groupby(range(width), filled.__contains__) if full]
    starts = [
        run[0]
        for run in runs
        if len(run) > 1 and any(has_figures(grid.rows[row][run[0] : run[-1] + 1]) for row in rows)
    ]
    return [range(start, end) for start, end in pairwise([0, *starts[1:], width])]


def _table(grid: Grid, rows: range, header: int | None, columns: range, first: int = 1) -> Records:
    """Cut out the table whose figures start in the row `first`. `rows` includes its titles."""
    headers, top = [], first
    if header is not None:
        leftmost = next((column for column in columns if grid.text(header, column)), columns.start)
        joined = join_header_rows(grid, range(rows.start, header + 1), header, leftmost, columns)
        headers, top, first = joined.headers, joined.rows.start, header + 1
    part = slice(columns.start, columns.stop)
    body = [row for row in range(first, rows.stop) if any(grid.texts(row)[part])]
    titles = [" ".join(filter(None, grid.texts(row)[part])) for row in range(rows.start, top)]
    return Records(
        grid,
        (headers + [""] * columns.stop)[: columns.stop],
        [grid.rows[row][: columns.stop] for row in body],
        lambda row, column: grid.place(body[row], column),
        name=next((title for title in reversed(titles) if title and not is_remark(title)), ""),
        hidden=frozenset(range(columns.start)),
        top=grid.lines[top],
    )


def without_lines(grid: Grid, spans: Sequence[range]) -> Grid:
    """Give what is left of a sheet outside these spans of lines."""
    taken = set[int]().union(*spans)
    kept = [row for row, line in enumerate(grid.lines) if line not in taken]
    return replace(
        grid, rows=[grid.rows[row] for row in kept], lines=[grid.lines[row] for row in kept]
    )


def header_levels(table: Records) -> dict[int, list[str]]:
    """Give each column's text in each header row, from the top, as a person would read them.

    That includes a row of groups that the reader takes for a title. A group's text stands only in
    its first column, and is repeated here for the others.
    """
    grid, columns = table.grid, table.visible_columns
    if not (table.rows and any(table.headers) and table.top in grid.lines):
        return {column: [] for column in columns}
    top, body = grid.lines.index(table.top), table.place(0, 0)[0]
    rows = [row for row in range(top, len(grid.rows))[:6] if grid.lines[row] < body] or [top]
    if top and grid.lines[top] - grid.lines[top - 1] == 1:
        above = [text for column in columns if (text := grid.text(top - 1, column))]
        words = len(above) > 1 and all(map(is_text, above)) and max(map(len, above)) < 60
        if words and not (is_remark(above[0]) or above[0].endswith(":")):
            rows.insert(0, top - 1)
    levels: dict[int, list[str]] = {column: [] for column in columns}
    for row in rows:
        group, of_groups = "", row == rows[0] and len(rows) > 1
        for column in columns:
            text = " ".join(grid.text(row, column).split())
            headed = any(grid.text(lower, column) for lower in rows[1:])
            levels[column].append(text or (group if of_groups and headed else ""))
            group = "" if column == table.year_column or not headed else levels[column][-1]
    return levels
