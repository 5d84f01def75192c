"""A header of several rows: groups above it, and units or further words below it."""

from dataclasses import dataclass

from doublings.readers.grid import Grid
from doublings.readers.tables.cells import is_number, is_rule, is_text
from doublings.readers.tables.roles import AMOUNT_ROLES
from doublings.readers.words.header_money import HeaderMoney
from doublings.readers.words.headers import NUMBER_ROLES, parse_header, role_of
from doublings.readers.words.periods import is_period

_MOST_ABOVE, _MOST_BELOW = 2, 3


@dataclass(frozen=True)
class HeaderRows:
    """The rows that make up a table's header, and the headers that they give together."""

    rows: range
    headers: list[str]
    """A header for each column, with the words of all the rows."""


def can_be_header(cell: str) -> bool:
    """Tell whether a cell can be part of a header.

    There "2010 EUR" and "$1000" are units, and "W" is no withheld figure.
    """
    money = parse_header(cell).money if len(cell) < 12 else HeaderMoney()
    unit = money.stated and (money.price_year != "" or money.scale != 1)
    return is_text(cell) or cell == "W" or unit


def _is_header_row(grid: Grid, row: int, year: int, columns: range, above: bool) -> bool:
    year_cell = grid.text(row, year)
    others = [grid.text(row, column) for column in columns if column != year]
    if (
        is_period(year_cell)
        or is_number(year_cell)
        or any(is_number(c) and not can_be_header(c) for c in others)
    ):
        return False
    # Above the header, a title is no part of it, and nor is "Source: | IRENA".
    if above and not any(grid.text(row, column) for column in columns[1:]):
        return False
    fits = not (above and is_text(year_cell)) or role_of(year_cell) in ("year", "unit")
    return fits and any(map(can_be_header, others))


def _with_group(header: str, group: str, inherited: bool) -> str:
    """Put a group's text before a header under it, unless that would misread the column.

    A merged cell's text stands only in its first column. For the others it is `inherited`, and may
    not reach them.
    """
    alone = role_of(header)
    if not group or alone not in (None, *NUMBER_ROLES, "value") or len(group.split()) > 8:
        return header
    bracketed = header[0] in "([" or not parse_header(group).named
    whole = f"{group} {header}" if bracketed else f"{group} ({header})"
    if alone == "value":
        return whole if role_of(whole) else header
    # A group may say whether an amount is cumulative, but not make it a cost.
    told = parse_header(header).guessed and role_of(whole) in AMOUNT_ROLES
    return header if inherited and alone and role_of(whole) != alone and not told else whole


def join_header_rows(grid: Grid, rows: range, header: int, year: int, columns: range) -> HeaderRows:
    """Join the row `header` with the rows of groups above it and of units below it.

    The table lies within `rows` and, unless that range is empty, `columns`. Its years are in the
    column `year`.
    """
    near = range(header, min(header + 1 + _MOST_BELOW, rows.stop))
    columns = columns or range(max(len(grid.rows[row]) for row in near))
    top, end = header, header + 1
    while (
        top > max(rows.start, header - _MOST_ABOVE) and grid.lines[top] - grid.lines[top - 1] == 1
    ):
        if not _is_header_row(grid, top - 1, year, columns, above=True):
            break
        top -= 1
    while end in near and _is_header_row(grid, end, year, columns, above=False):
        end += 1
    # A rule under the header is no part of it.
    while end - 1 > header and all(is_rule(text) for text in grid.texts(end - 1) if text):
        end -= 1
    width = max(len(grid.rows[row]) for row in range(header, end))
    headers = [grid.text(top, column) for column in range(width)]
    for row in range(top + 1, end):
        group, above = "", list(headers)
        for column in (column for column in columns if column < width):
            text, group = grid.text(row, column), above[column] or group
            if column == year:
                headers[column], group = above[column] or text, ""
            elif can_be_header(text) and not is_rule(text):
                headers[column] = _with_group(text, group, inherited=not above[column])
    return HeaderRows(range(top, end), headers)
