"""Production that is the sum of several columns, or of several labelled rows.

A sum's cell only gathers its parts. They are added when `read_figures` reads the cell.
"""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

from doublings.errors import InputError
from doublings.readers.grid import Addend, Records, SummedCell
from doublings.readers.tables.column_names import column_named, columns_named
from doublings.readers.words.headers import parse_header
from doublings.settings.reading import ColumnSum, ReadOptions


def _check_parts(table: Records, role: str, parts: Sequence[int], options: ReadOptions) -> None:
    """Refuse a column that is added twice, or that has another role too."""
    for other in options.columns:
        named = [c for name in options.names_of(other) for c in columns_named(table, name)]
        for column in parts:
            if named.count(column) > (other == role):
                header = table.headers[column] or f"#{column + 1}"
                twice = f"twice for {role}" if other == role else f"for both {role} and {other}"
                raise InputError(
                    f'the column "{header}" is named {twice}. A column counts once, in one role.',
                    kind="column-in-two-roles",
                    at=table.grid.file,
                )


def _with_sum(table: Records, name: str, parts: Sequence[int]) -> Records:
    width = len(table.headers)
    headers = [table.headers[column] or f"#{column + 1}" for column in parts]
    units = [parse_header(table.headers[column]).unit for column in parts]
    rows = []
    for row, cells in enumerate(table.rows):
        addends = (
            Addend(header, table.cell(row, column), table.place(row, column), unit)
            for column, header, unit in zip(parts, headers, units, strict=True)
        )
        padded = [*cells, *[""] * (width - len(cells))]
        rows.append([*padded[:width], SummedCell(tuple(addends)), *padded[width:]])
    return replace(
        table,
        headers=[*table.headers, " + ".join(headers)],
        rows=rows,
        place=lambda row, column: table.place(row, parts[0] if column == width else column),
        aliases=table.aliases | {width: name},
        sums=table.sums | {width: tuple(parts)},
    )


def with_summed_columns(table: Records, options: ReadOptions) -> Records:
    """Add a column for each declared sum whose parts are all columns of the table.

    It answers to the sum's name, such as "North + South", and its parts are no longer visible.
    """
    whole = table
    for role, name in options.columns.items():
        if isinstance(name, ColumnSum) and all(columns_named(table, part) for part in name.parts):
            parts = [column_named(table, part, "columns", role) for part in name.parts]
            _check_parts(table, role, parts, options)
            whole = _with_sum(whole, name, parts)
    return whole


def sum_labelled_rows(
    table: Records,
    value: int,
    parts: Mapping[str, Sequence[int]],
    keys: Sequence[Hashable],
    units: Sequence[str],
    labelled: bool,
) -> tuple[Records, list[int]]:
    """Add up the rows of a table that has a row for each value.

    Args:
        table: The table. A wide one has been turned into such rows.
        value: The column of values.
        parts: The rows of each part of the sum, by the part's name.
        keys: For each row of the table, what the rows of one sum share: their period, and any
            series or scenario. A part that has no row with a key counts as an empty cell, and one
            that has two gives two sums.
        units: For each row of the table, the unit that it states, or "".
        labelled: Whether those units are from a column of units.

    Returns:
        A table with a row for each sum, and for each the row of `table` whose other cells it has.
        The sum is in the first unit that its parts state.
    """
    groups: dict[tuple[Hashable, int], dict[str, int]] = {}
    for name, rows in parts.items():
        seen = Counter[Hashable]()
        for row in rows:
            groups.setdefault((keys[row], seen[keys[row]]), {})[name] = row
            seen[keys[row]] += 1
    firsts, summed = [], []
    for group in groups.values():
        first = min(group.values(), key=lambda row: not units[row])
        addends = (
            Addend(name, "", table.place(first, value), "", labelled)
            if (at := group.get(name)) is None
            else Addend(name, table.cell(at, value), table.place(at, value), units[at], labelled)
            for name in parts
        )
        cells = [*table.rows[first], *[""] * (value + 1 - len(table.rows[first]))]
        cells[value] = SummedCell(tuple(addends))
        firsts.append(first)
        summed.append(cells)
    return replace(table.only(firsts), rows=summed), firsts
