"""Long tables: a row for each value, with its parameter, unit and year.

PyPSA's technology-data, NREL's Annual Technology Baseline and long IAMC files are kept so.
"""

from doublings.errors import InputError
from doublings.readers.grid import Grid, Reading, Records
from doublings.readers.tables.column_names import column_named, filtered, same
from doublings.readers.tables.columns import assign_roles, meanings
from doublings.readers.tables.roles import check_roles
from doublings.readers.tables.value_rows import read_values
from doublings.readers.tables.yearly_tables import numbers_above_header, tables_in
from doublings.readers.words.headers import NUMBERS, is_remark, role_of, understand
from doublings.settings.reading import ReadOptions


def _value_column(table: Records, options: ReadOptions) -> int | None:
    if named := options.columns.get("value"):
        return column_named(table, named, "columns", "value")
    return next((c for c in table.visible_columns if role_of(table.headers[c]) == "value"), None)


def _parameter_column(table: Records, options: ReadOptions) -> int | None:
    """Find the column of parameters by its cells, where no header says that it names them."""
    named = [name for role, name in options.columns.items() if role in NUMBERS and name]
    for column in table.visible_columns:
        header = table.headers[column]
        if role_of(header) in (None, "technology") and not is_remark(header):
            for text in list(dict.fromkeys(table.texts(column)))[:200]:
                quantity = role_of(text) in NUMBERS and understand(text).named
                if quantity or any(same(text, name) for name in named):
                    return column
    return None


def is_long(table: Records, options: ReadOptions) -> bool:
    """Tell whether a table has a column of values, and labels that say what each value is."""
    if _value_column(table, options) is None:
        return False
    roles = {header.role for header in meanings(table).values() if not header.misfit}
    if options.columns.keys() & {"parameter", "value"} or "parameter" in roles:
        return True
    labelled = "unit" in roles or _parameter_column(table, options) is not None
    return labelled and roles.isdisjoint(NUMBERS)


def recognises(grid: Grid, options: ReadOptions) -> bool:
    """Tell whether the sheet holds exactly one table, and that is a long one."""
    heads = (text for row in range(min(len(grid.rows), 20)) for text in grid.texts(row))
    if "value" not in options.columns and "value" not in map(role_of, heads):
        return False
    tables = tables_in(grid, options)
    return len(tables) == 1 and is_long(tables[0], options)


def read(grid: Grid, options: ReadOptions) -> Reading:
    """Read a sheet that holds one long table."""
    tables = tables_in(grid, options)
    if len(tables) != 1 or _value_column(tables[0], options) is None:
        raise InputError(
            "it is not one table of parameter, year and value.", kind="wrong-format", at=grid.file
        )
    reading = read_records(filtered(tables[0], options), options)
    reading.warnings += numbers_above_header(grid, grid.lines.index(tables[0].top))
    return reading


def read_records(table: Records, options: ReadOptions) -> Reading:
    """Find a long table's columns of years, values and labels, and read its values."""
    check_roles(options, table.grid.file)
    headers = {c: header for c, header in meanings(table).items() if header.role not in NUMBERS}
    declared = {
        role: column_named(table, name, "columns", role)
        for role, name in options.columns.items()
        if name.strip() and role not in NUMBERS
    }
    found = assign_roles(table, headers, declared, options)
    if "parameter" not in found and (column := _parameter_column(table, options)) is not None:
        found = {role: index for role, index in found.items() if index != column} | {
            "parameter": column
        }
    return read_values(table, found, options)
