"""Long tables: a row for each value, with its parameter, unit and year.

PyPSA's technology-data, NREL's Annual Technology Baseline and long IAMC files are kept so.
"""

from collections.abc import Collection

from doublings.errors import InputError
from doublings.readers.grid import Grid, Reading, Records
from doublings.readers.tables.column_advice import (
    no_years_error,
    unnamed_columns_error,
    with_columns_shown,
)
from doublings.readers.tables.column_names import (
    column_flag,
    column_named,
    columns_named,
    filter_rows,
    same_name,
)
from doublings.readers.tables.columns import assign_roles, parse_table_headers
from doublings.readers.tables.roles import MAIN_ROLES, check_roles
from doublings.readers.tables.value_rows import read_values
from doublings.readers.tables.yearly_tables import numbers_above_header, yearly_tables_in
from doublings.readers.words.headers import NUMBER_ROLES, is_remark, parse_header, role_of
from doublings.settings.reading import ReadOptions


def _figure_names(options: ReadOptions) -> list[str]:
    return [name for role in NUMBER_ROLES for name in options.names_of(role)]


def value_column(table: Records, options: ReadOptions) -> int | None:
    """Find the column of values: as declared, or else by its header."""
    if named := options.columns.get("value"):
        return column_named(table, named, "columns", "value")
    return next((c for c in table.visible_columns if role_of(table.headers[c]) == "value"), None)


def _parameter_column(
    table: Records, options: ReadOptions, taken: Collection[int] = ()
) -> int | None:
    """Find the column of parameters by its cells, where no header says that it names them.

    It is the one with a label that the user named, or else, unless strict, with a quantity.
    """
    named = _figure_names(options)
    cells = {
        column: list(dict.fromkeys(table.texts(column)))[:200]
        for column in table.visible_columns
        if column not in taken and role_of(table.headers[column]) not in ("value", "unit")
    }
    for column, texts in cells.items():
        header = table.headers[column]
        guessed = role_of(header) in (None, "technology") and not (
            options.strict or is_remark(header)
        )
        quantities = (role_of(text) in MAIN_ROLES and parse_header(text).named for text in texts)
        if (guessed and any(quantities)) or any(
            same_name(t, name) for t in texts for name in named
        ):
            return column
    return None


def is_long(table: Records, options: ReadOptions) -> bool:
    """Tell whether a table has a column of values, and labels that say what each value is."""
    if options.strict and (options.names_of("value") or options.names_of("parameter")):
        return True
    if options.strict and any(columns_named(table, name) for name in _figure_names(options)):
        return False
    if value_column(table, options) is None:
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
    if not tables:
        raise no_years_error(grid, options)
    if len(tables) > 1:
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
    if lacking := [column_flag(role, "HEADER") for role in ("year", "value") if role not in found]:
        if options.strict:
            raise unnamed_columns_error(table, lacking)
        fault = with_columns_shown(f"it has no column of values. Give {lacking[0]}.", table)
        raise InputError(fault, kind="wrong-format", at=table.grid.file)
    taken = {*declared.values(), found["year"], found["value"]}
    unnamed = "parameter" not in found and "parameter" not in options.columns
    if unnamed and (column := _parameter_column(table, options, taken)) is not None:
        found = {role: index for role, index in found.items() if index != column}
        found["parameter"] = column
    return read_values(table, found, options)
