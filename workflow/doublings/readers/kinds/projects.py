"""Reads a row for each project, with its cost and its experience. It need have no years."""

from collections.abc import Iterator

import pandas as pd

from doublings.errors import InputError
from doublings.messages import Message, where
from doublings.readers.grid import Grid, Reading, Records
from doublings.readers.kinds.cost_rows import (
    data_rows,
    declared_role_columns,
    read_cost_rows,
    time_unit_in,
)
from doublings.readers.tables.column_advice import rival_columns_fault
from doublings.readers.tables.column_names import (
    column_flag,
    columns_named,
    filter_rows,
    unique_column_name,
)
from doublings.readers.tables.columns import parse_table_headers
from doublings.readers.tables.figures import advice_on_zero
from doublings.readers.tables.roles import choose_roles, role_warnings
from doublings.readers.tables.row_marks import is_projection
from doublings.readers.tables.table_rows import read_rows
from doublings.readers.tables.undated_tables import (
    role_candidates,
    row_names,
    tables_by_header,
    undeclared_columns,
    year_column,
)
from doublings.settings.reading import ReadOptions

_EXPERIENCE = "cumulative_production"
_ROLES = ("cost", _EXPERIENCE)


def project_columns(table: Records, options: ReadOptions) -> dict[str, list[int]]:
    """Find the columns that fit the cost and the experience best, by role."""
    further = {column for name in options.further for column in columns_named(table, name)}
    free = set(undeclared_columns(table, options)) - further
    declared = {r: role_candidates(table, r, options) for r in _ROLES if r in options.columns}
    named = {role: columns[0] for role, columns in declared.items() if columns}
    parsed = parse_table_headers(table)
    headers = {column: header for column, header in parsed.items() if column in free}
    picked = choose_roles(headers | {c: parsed[c] for c in named.values()}, named, (), None)
    found = {r: picked.rivals.get(r, [picked.found[r]]) for r in _ROLES if r in picked.found}
    # A project's cost may well be a sum of money, or of hours.
    sums = [
        c
        for c, header in headers.items()
        if header.role == "total_cost" or time_unit_in(header.text)
    ]
    return {
        role: columns for role, columns in ({"cost": sums} | found | declared).items() if columns
    }


def find_project_tables(sheets: list[Grid], options: ReadOptions) -> list[Records]:
    """Find the table with a cost and an experience in each sheet that has one."""
    return list(tables_by_header(sheets, lambda t: len(project_columns(t, options)) == 2, options))


def is_yearly(table: Records, options: ReadOptions) -> bool:
    """Tell whether the rows can be series: a row a year, or as many as `--repeats` allows."""
    table = data_rows(filter_rows(table, options), options)
    if (year := year_column(table, options)) is None:
        return False
    column = {_EXPERIENCE: project_columns(table, options)[_EXPERIENCE][0]}
    rows = read_rows(table, column, {"year": year}, options, yearly=False).rows
    used = ~is_projection(rows, options)
    rows = rows.assign(name=row_names(table, options), year=table.texts(year))[used]
    years = rows[rows["year"] != ""].groupby(["name", "year"])[_EXPERIENCE]
    repeats = getattr(options, "repeats", "refuse") != "refuse"
    return bool(((years.nunique() if repeats else years.size()) <= 1).all())


def _faults(rows: pd.DataFrame, file: str) -> Iterator[Message]:
    for row in rows.itertuples():
        place = where(file, row.cost_lines, row.cost_cell)
        if row.fault:
            yield row.fault
        elif row.cost <= 0:
            yield Message(
                f"cost is {row.cost:g}. It must be above zero.{advice_on_zero(row.cost)}",
                kind="cost-not-positive",
                at=place,
            )
        elif not row.experience > 0 and row.cost > 0:
            yield Message(
                "the project's experience is missing or not above zero. "
                "Count the project itself, so that a first one has an experience.",
                kind="no-experience",
                at=place,
            )


def read(table: Records, options: ReadOptions, name: str) -> Reading:
    """Read a row for each project that has a cost, in the order of experience.

    `name` is for a technology that the file does not name.
    """
    declared = declared_role_columns(table, options, _ROLES)
    table = filter_rows(table, options)
    data, found, file = data_rows(table, options), {}, table.grid.file
    for role, columns in project_columns(data, options).items():
        if len(columns) > 1:
            raise InputError(rival_columns_fault(role, table, columns), at=file)
        found[role] = columns[0]
    reading, headers = (
        read_cost_rows(table, found, "cost", options, name),
        parse_table_headers(data),
    )
    rows = reading.rows.rename(columns={_EXPERIENCE: "experience"})
    if faults := list(_faults(rows, file)):
        raise InputError(*faults)
    if len(lacking := rows["cost_lines"][rows["cost"].isna()]):
        reading.notes.append(
            Message(
                f"Projects without a cost are not fitted (lines {', '.join(lacking)}).",
                kind="rows-without-cost",
            )
        )
    chosen = {
        role: (unique_column_name(table, column), headers[column]) for role, column in found.items()
    }
    reading.warnings += role_warnings(chosen, declared)
    if (header := headers[found["cost"]]).total and not header.money.per and "cost" not in declared:
        reading.warnings.append(
            Message(
                f'"{header.text}" is fitted as it stands, and not for each unit of size. Add the '
                f"size as a --factor, or divide by it. {column_flag('cost', chosen['cost'][0])} "
                "confirms it.",
                kind="project-total-cost",
            )
        )
    order = ["technology", "experience", "year", "cost"]
    reading.rows = rows.dropna(subset="cost").sort_values(order, kind="stable", ignore_index=True)
    reading.format = "projects"
    return reading
