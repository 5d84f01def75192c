"""A row for each project, with its cost and the experience that it had. It may have no years."""

from collections.abc import Iterator

import pandas as pd

from doublings.errors import InputError
from doublings.messages import Message, where
from doublings.readers.grid import Grid, Reading, Records
from doublings.readers.kinds.cost_rows import body_of, declared_roles, read_rows, time_in
from doublings.readers.tables.cells import read_numbers
from doublings.readers.tables.column_names import column_flag, columns_named, name_of
from doublings.readers.tables.columns import meanings
from doublings.readers.tables.roles import doubts, pick, rivalry
from doublings.readers.tables.undated_tables import headed, row_names, year_column
from doublings.settings.reading import ReadOptions

_TOTAL = "cumulative_production"
_ROLES = ("cost", _TOTAL)


def _candidates(table: Records, options: ReadOptions) -> dict[str, list[int]]:
    """For the cost and the experience, the columns that fit best."""
    further = {column for name in options.further for column in columns_named(table, name)}
    headers = {c: header for c, header in meanings(table).items() if c not in further}
    declared = {r: columns_named(table, options.columns[r]) for r in _ROLES if r in options.columns}
    picked = pick(headers, {r: own[0] for r, own in declared.items() if own}, (), None)
    found = {r: picked.rivals.get(r, [picked.found[r]]) for r in _ROLES if r in picked.found}
    # A project's cost may well be a sum of money, or of hours.
    sums = [c for c, own in headers.items() if own.role == "total_cost" or time_in(own.text)]
    return {role: own for role, own in ({"cost": sums} | found | declared).items() if own}


def projects_in(sheets: list[Grid], options: ReadOptions) -> list[Records]:
    return list(headed(sheets, lambda table: len(_candidates(table, options)) == 2))


def is_yearly(table: Records, options: ReadOptions) -> bool:
    """Whether its rows can be series: a row a year, or as many as `--repeats` allows."""
    table, year = body_of(table, options)[0], year_column(table, options)
    if year is None:
        return False
    column = {_TOTAL: _candidates(table, options)[_TOTAL][0]}
    rows = pd.DataFrame(read_numbers(table, column, options.decimal)[0]).assign(
        name=row_names(table, options), year=table.texts(year)
    )
    years = rows[rows["year"] != ""].groupby(["name", "year"])[_TOTAL]
    repeats = getattr(options, "repeats", "refuse") != "refuse"
    return bool(((years.nunique() if repeats else years.size()) <= 1).all())


def _faults(rows: pd.DataFrame, file: str) -> Iterator[Message]:
    for row in rows.itertuples():
        place = where(file, row.cost_lines, row.cost_cell)
        if row.fault:
            yield row.fault
        elif row.cost <= 0:
            yield Message(
                f"cost is {row.cost:g}. It must be above zero.", kind="cost-not-positive", at=place
            )
        elif not row.experience > 0 and row.cost > 0:
            yield Message(
                "the project's experience is missing or not above zero. "
                "Count the project itself, so that a first one has an experience.",
                kind="no-experience",
                at=place,
            )


def read(table: Records, options: ReadOptions, name: str) -> Reading:
    declared = declared_roles(table, options, _ROLES)
    table, notes = body_of(table, options)
    found, file = {}, table.grid.file
    for role, columns in _candidates(table, options).items():
        if len(columns) > 1:
            shown, first = [table.headers[c] for c in columns], name_of(table, columns[0])
            raise InputError(rivalry(role, "columns", shown, first), kind="rival-columns", at=file)
        found[role] = columns[0]
    reading, headers = read_rows(table, found, "cost", options, name), meanings(table)
    rows = reading.rows.rename(columns={_TOTAL: "experience"})
    if faults := list(_faults(rows, file)):
        raise InputError(*faults)
    if len(lacking := rows["cost_lines"][rows["cost"].isna()]):
        notes.append(
            Message(
                f"Projects without a cost are not fitted (lines {', '.join(lacking)}).",
                kind="rows-without-cost",
            )
        )
    chosen = {role: (name_of(table, column), headers[column]) for role, column in found.items()}
    reading.warnings += doubts(chosen, declared, options)
    if (own := headers[found["cost"]]).total and not own.money.per and "cost" not in declared:
        reading.warnings.append(
            Message(
                f'"{own.text}" is fitted as it stands, and not for each unit of size. Add the size '
                f"as a --factor, or divide by it. {column_flag('cost', chosen['cost'][0])} "
                "confirms it.",
                kind="project-total-cost",
            )
        )
    reading.notes += notes
    order = ["technology", "experience", "year", "cost"]
    reading.rows = rows.dropna(subset="cost").sort_values(order, kind="stable", ignore_index=True)
    reading.format = "projects"
    return reading
