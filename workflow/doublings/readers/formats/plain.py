"""The plain series file, and any sheet of tables that have a row a year."""

from dataclasses import replace

import pandas as pd

from doublings.errors import InputError
from doublings.messages import Message
from doublings.readers.formats import long
from doublings.readers.grid import Grid, Reading, Records, column_letters
from doublings.readers.tables.column_advice import no_years_error
from doublings.readers.tables.column_names import columns_named, filter_rows
from doublings.readers.tables.columns import find_columns
from doublings.readers.tables.merging import join_by_year, stack_readings
from doublings.readers.tables.rows import read_table
from doublings.readers.tables.yearly_tables import (
    first_header,
    numbers_above_header,
    yearly_tables_in,
)
from doublings.readers.words.headers import NUMBER_ROLES, parse_header, role_of
from doublings.settings.reading import ReadOptions


def recognises(grid: Grid, options: ReadOptions) -> bool:
    """Tell whether a row of headers names a column of years."""
    return first_header(grid, options, unnamed=False) is not None


def _tables(grid: Grid, options: ReadOptions) -> list[Records]:
    if tables := yearly_tables_in(grid, options):
        return tables
    raise no_years_error(grid, options)


def first_table(grid: Grid, options: ReadOptions) -> Records:
    """Give the sheet's first table with the rows that `--where` leaves, for one-table formats."""
    return filter_rows(_tables(grid, options)[0], options)


def _read_one(table: Records, options: ReadOptions) -> Reading:
    table = filter_rows(table, options)
    if long.is_long(table, options):
        return long.read_records(table, options)
    stated = {}
    # Under "Price (USD/kW)", a column "Value" is that price.
    for column in table.visible_columns:
        if role_of(table.headers[column]) == "value" and role_of(table.name) in NUMBER_ROLES:
            stated[column] = parse_header(table.name)
    return read_table(table, find_columns(table, options, stated=stated), options)


def _range_of(table: Records) -> str:
    grid, columns = table.grid, table.file_columns
    first, last = (column_letters(grid.first_column + columns[end]) for end in (0, -1))
    return f"{first}{table.top}:{last}{table.place(len(table.rows) - 1, 0)[0]}"


def _options_for_table(table: Records, tables: list[Records], options: ReadOptions) -> ReadOptions:
    """Narrow the options to one of several tables: a declared column applies where it exists."""

    def fits(name: str) -> bool:
        return bool(columns_named(table, name)) or not any(columns_named(t, name) for t in tables)

    # Beside a declared cost, another table's cost is not in the running.
    columns = {
        r: name if fits(name) else ""
        for r, name in options.columns.items()
        if fits(name) or r in NUMBER_ROLES
    }
    where = {name: value for name, value in options.where.items() if fits(name)}
    return options.model_copy(update={"columns": columns, "where": where})


def _holds_numbers(table: Records, options: ReadOptions) -> bool:
    guessed = () if options.strict else table.visible_columns
    roles = {role_of(table.headers[column]) for column in guessed}
    roles = (roles - options.columns.keys()) | {r for r, name in options.columns.items() if name}
    return bool(table.rows) and bool(roles & {*NUMBER_ROLES, "value"} - {"cost_error"})


def _combine_tables(tables: list[Records], parts: list[Reading]) -> Reading:
    """Join several tables by year, or stack them as several series or as one, or refuse them."""
    quantities = [part.columns.keys() & set(NUMBER_ROLES) - {"cost_error"} for part in parts]
    if sum(map(len, quantities)) == len(set().union(*quantities)):
        whole = join_by_year(parts)
        whole.notes.append(
            Message(
                f"Its {len(parts)} tables were joined, each by its own years.", kind="tables-joined"
            )
        )
        return whole
    names = [table.name for table in tables]
    if all(part.columns.keys() & {"technology", "entity"} for part in parts):
        return stack_readings(parts)
    if all(names) and len(set(names)) > 1:
        whole = stack_readings(
            [
                replace(p, rows=p.rows.assign(technology=name))
                for p, name in zip(parts, names, strict=True)
            ]
        )
        whole.notes.append(
            Message(
                f"Its {len(parts)} tables are series of their own, named by their titles.",
                kind="tables-named-by-titles",
            )
        )
        return whole
    alike = all(table.headers == tables[0].headers and not table.hidden for table in tables)
    years = pd.concat([part.rows["year"].drop_duplicates() for part in parts])
    if alike and set(names[1:]) <= {"", names[0]} and not years.duplicated().any():
        whole = stack_readings(parts)
        whole.warnings.append(
            Message(
                "The header is repeated, and all rows were read as one series. "
                f"--range {_range_of(tables[0])} keeps the first table.",
                kind="repeated-header",
            )
        )
        return whole
    flags = " or ".join(f"--range {_range_of(table)}" for table in tables[:5])
    raise InputError(
        f"it holds {len(tables)} tables, with no titles to tell them apart. Choose with {flags}.",
        kind="several-tables",
        at=tables[0].grid.file,
    )


def read(grid: Grid, options: ReadOptions) -> Reading:
    """Read all the sheet's tables that hold costs or production, as one reading."""
    tables = _tables(grid, options)
    with_options = [(table, _options_for_table(table, tables, options)) for table in tables]
    used = [pair for pair in with_options if _holds_numbers(*pair)] or with_options[:1]
    parts = [_read_one(*pair) for pair in used]
    reading = parts[0] if len(parts) == 1 else _combine_tables([table for table, _ in used], parts)
    reading.warnings += numbers_above_header(grid, grid.lines.index(tables[0].top))
    for table in tables:
        if table.rows and not any(table is other for other, _ in used):
            reading.notes.append(
                Message(
                    f"The table in {_range_of(table)} has no cost or production in use.",
                    kind="unused-table",
                )
            )
    return reading
