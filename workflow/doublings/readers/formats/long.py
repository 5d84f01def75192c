"""Long tables: a row for each value, with its parameter, unit and year.

PyPSA's technology-data, NREL's Annual Technology Baseline and long IAMC files are kept so.
"""

from doublings.errors import InputError
from doublings.readers.grid import Grid, Reading, Records
from doublings.readers.tables.column_names import column_named, filter_rows, same_name
from doublings.readers.tables.columns import assign_roles, parse_table_headers
from doublings.readers.tables.roles import check_roles
from doublings.readers.tables.value_rows import read_values
from doublings.readers.tables.yearly_tables import numbers_above_header, yearly_tables_in
from doublings.readers.words.headers import NUMBER_ROLES, is_remark, parse_header, role_of
from doublings.settings.reading import ReadOptions


def _value_column(table: Records, options: ReadOptions) -> int | None:
    if named := options.columns.get("value"):
        return column_named(table, named, "columns", "value")
    return next((c for c in table.visible_columns if role_of(table.headers[c]) == "value"), None)


def _parameter_column(table: Records, options: ReadOptions) -> int | None:
    """Find the column of parameters by its cells, where no header says that it names them."""
    named = [name for role, name in options.columns.items() if role in NUMBER_ROLES and name]
    for column in table.visible_columns:
        header = table.headers[column]
        if role_of(header) in (None, "technology") and not is_remark(header):
            for text in list(dict.fromkeys(table.texts(column)))[:200]:
                quantity = role_of(text) in NUMBER_ROLES and parse_header(text).named
                if quantity or any(same_name(text, name) for name in named):
                    return column
    return None


def is_long(table: Records, options: ReadOptions) -> bool:
    """Tell whether a table has a column of values, and labels that say what each value is."""
    if _value_column(table, options) is None:
        return False
    roles = {header.role for header in parse_table_headers(table).values() if not header.misfit}
    if options.columns.keys() & {"parameter", "value"} or "parameter" in roles:
        return True
    labelled = "unit" in roles or _parameter_column(table, options) is not None
    return labelled and roles.isdisjoint(NUMBER_ROLES)


def recognises(grid: Grid, options: ReadOptions) -> bool:
    """Tell whether the sheet holds exactly one table, and that is a long one."""
    heads = (text for row in range(min(len(grid.rows), 20)) for text in grid.texts(row))
    if "value" not in options.columns and "value" not in map(role_of, heads):
        return False
    tables = yearly_tables_in(grid, options)
    return len(tables) == 1 and is_long(tables[0], options)


def read(grid: Grid, options: ReadOptions) -> Reading:
    """Read a sheet that holds one long table."""
    tables = yearly_tables_in(grid, options)
    if len(tables) != 1 or _value_column(tables[0], options) is None:
        raise InputError(
            "it is not one table of parameter, year and value.", kind="wrong-format", at=grid.file
        )
    reading = read_records(filter_rows(tables[0], options), options)
    reading.warnings += numbers_above_header(grid, grid.lines.index(tables[0].top))
    return reading


def read_records(table: Records, options: ReadOptions) -> Reading:
    """Find a long table's columns of years, values and labels, and read its values."""
    check_roles(options, table.grid.file)
    headers = {
        c: header
        for c, header in parse_table_headers(table).items()
        if header.role not in NUMBER_ROLES
    }
    declared = {
        role: column_named(table, name, "columns", role)
        for role, name in options.columns.items()
        if name.strip() and role not in NUMBER_ROLES
    }
    found = assign_roles(table, headers, declared, options)
    if "parameter" not in found and (column := _parameter_column(table, options)) is not None:
        found = {role: index for role, index in found.items() if index != column} | {
            "parameter": column
        }
    return read_values(table, found, options)
