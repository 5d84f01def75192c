"""Shows a table's columns by number, header and first values, so that a user can name them."""

from datetime import date, datetime, time
from itertools import islice
from typing import Any

from doublings.readers.grid import Records, UncachedFormula, cell_text
from doublings.readers.tables.cells import is_number

SAMPLED_ROWS = 2000
"""Values are looked for in this many rows, however long a table is."""
_MOST_COLUMNS = 12
_HEADER_WIDTH, _VALUE_WIDTH = 48, 16


def shortened(text: str, width: int) -> str:
    """Put a text on one line of at most `width` characters. `…` stands for a middle that is cut.

    The end stays, since that is where headers have their units.
    """
    text = " ".join(text.split())
    tail = width // 3
    return text if len(text) <= width else f"{text[: width - tail - 1]}…{text[-tail:]}"


def escaped(text: str) -> str:
    """Write each character that is not printable as its code, so that a text is only a text."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else ascii(c)[1:-1] for c in text)


def shown_cell(cell: Any) -> str:
    """Give a cell as short text: a workbook's number to six digits, and a date without midnight."""
    if isinstance(cell, UncachedFormula):
        return "(formula)"
    if isinstance(cell, float) and not cell.is_integer():
        return f"{cell:.0f}" if 1e5 <= abs(cell) < 1e15 else f"{cell:.6g}"
    if isinstance(cell, datetime) and cell.time() == time():
        return date.isoformat(cell)
    return " ".join(cell_text(cell).split())


def first_values(table: Records, column: int, count: int = 3) -> list[str]:
    """Give a column's first `count` values as they are shown to a user. Words are given once."""
    values: list[str] = []
    for row in islice(table.rows, SAMPLED_ROWS):
        text = shown_cell(row[column]) if column < len(row) else ""
        if text and (text not in values or is_number(text)):
            values.append(text)
            if len(values) == count:
                break
    return values


def listed_values(values: list[str], width: int = _VALUE_WIDTH) -> str:
    """Join values for reading, each cut to `width`. Semicolons part them if any has a comma."""
    between = "; " if any("," in value for value in values) else ", "
    return between.join(shortened(value, width) for value in values)


def columns_in_brief(table: Records) -> str:
    """Write an indented line for each of a table's first columns: `#2 "Price": 90, 80, 70`.

    The text starts with a line break and ends without one, so that it can end a message.
    """
    filled = (
        (column, values)
        for column in table.visible_columns
        if (values := first_values(table, column)) or table.headers[column]
    )
    lines = []
    for column, values in islice(filled, _MOST_COLUMNS):
        header = shortened(table.headers[column], _HEADER_WIDTH)
        name = f'"{header}"' if header else "(no header)"
        lines.append(f"#{column + 1} {name}: {listed_values(values) or '(empty)'}")
    if more := sum(1 for _ in filled):
        lines.append(f"and {more} more, which `doublings inspect` shows")
    return "".join(f"\n  {line}" for line in lines)
