"""What `inspect` says of each column and each label of rows: its values, role, money and unit."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import pandas as pd

from doublings.errors import InputError
from doublings.lines import lines_in
from doublings.messages import Message
from doublings.readers.grid import Reading, Records
from doublings.readers.tables.cells import is_number
from doublings.readers.tables.column_names import columns_named, unique_column_name
from doublings.readers.tables.column_view import SAMPLED_ROWS, first_values, shown_cell
from doublings.readers.tables.columns import parse_table_headers
from doublings.readers.tables.loose_tables import header_levels
from doublings.readers.tables.roles import AMOUNT_ROLES, choose_roles
from doublings.readers.tables.value_labels import ValueLabel
from doublings.readers.tables.value_rows import value_labels
from doublings.readers.words.headers import NUMBER_ROLES, ROLES, Header, parse_header
from doublings.settings.reading import ReadOptions

COST_ROLES = ("cost", "total_cost", "cumulative_average")
"""The roles whose figures are in a money."""
_SAMPLES = 4


@dataclass(frozen=True)
class Meaning:
    """What the figures of a column or a label are taken for. What is not known is empty."""

    role: str = ""
    could_be: str = ""
    """The role that its words suggest, if it has none."""
    currency: str = ""
    price_year: str = ""
    unit: str = ""
    """The unit of production, or the one that a cost is for."""
    how: str = ""
    """What is done to its figures, or guessed of them."""


@dataclass(frozen=True)
class ColumnView:
    """One column of a table."""

    number: int
    """Its position from 1, which `#n` names."""
    header: str
    """Its header with the words of every header row."""
    name: str
    """What picks it in `--column`: its header as the reader joins it, or else `#n`."""
    levels: list[str]
    """Its text in each header row, from the top."""
    samples: list[str]
    numeric: bool
    meaning: Meaning


@dataclass(frozen=True)
class LabelView:
    """The rows that hold one quantity of one series, in a wide or a long table."""

    number: int | None
    """What `#n` names in a wide table. A long table's labels have no number."""
    label: str
    """What picks it in `--column`."""
    series: str
    lines: frozenset[int]
    samples: list[str]
    meaning: Meaning


def _named_columns(table: Records, options: ReadOptions) -> dict[int, str]:
    """Give the role of each column that the user named, and that the table has."""
    return {
        columns[0]: role
        for role in options.columns
        for name in options.names_of(role)
        if len(columns := columns_named(table, name)) == 1
    }


def taken_roles(table: Records, reading: Reading) -> dict[int, str]:
    """Give the role of each column of the table that a sheet's reading took."""
    lines = range(table.top, table.place(len(table.rows) - 1, 0)[0] + 1 if table.rows else 0)
    taken = {
        column.number - 1 - table.grid.first_column: role
        for place in reading.tables
        if place.last_line in lines or place.first_line in lines
        for role, columns in place.roles.items()
        for column in columns
    }
    return {column: role for column, role in taken.items() if column in table.file_columns}


def undisputed_roles(table: Records, options: ReadOptions) -> dict[int, str]:
    """Give the roles in a table that was refused: those named, and those that one column fits."""
    named = _named_columns(table, options)
    if options.strict:
        return named
    headers = {c: h for c, h in parse_table_headers(table).items() if c not in named}
    declared = {role: column for column, role in named.items() if role in ROLES}
    choice = choose_roles(headers, declared, {*options.columns, "period"}, options.technology)
    guessed = {c: role for role, c in choice.found.items() if role not in choice.rivals}
    return guessed | named


def _distinct(texts: Iterable[str]) -> str:
    return " or ".join(islice(filter(None, dict.fromkeys(texts)), 5))


def _as_read(role: str, rows: pd.DataFrame, how: str) -> Meaning:
    """Give a role the money or the unit that a reading's rows have."""
    if role in COST_ROLES:
        costs = rows.dropna(subset="cost")
        currency, year, per = (_distinct(costs[c]) for c in ("currency", "price_year", "cost_per"))
        return Meaning(role, "", currency, year, per, how)
    unit = _distinct(rows["production_unit"]) if role in AMOUNT_ROLES else ""
    return Meaning(role, unit=unit, how=how)


def _as_stated(role: str, header: Header, options: ReadOptions, rival: bool = True) -> Meaning:
    """Give the money and the unit that a header states, for a column that was not read."""
    if options.strict or (role and role not in NUMBER_ROLES):
        return Meaning(role)
    fits = rival and not role and not header.misfit and header.role in NUMBER_ROLES
    meaning, money = Meaning(role, (header.role or "") if fits else ""), header.money
    if money.currency or ((role or meaning.could_be) in COST_ROLES):
        how = f"multiplied by {money.scale:,.10g}" if money.scale != 1 else ""
        stated = {"currency": money.currency, "price_year": money.price_year, "unit": money.per}
        return replace(meaning, **stated, how=how)
    return replace(meaning, unit=header.unit if (role or meaning.could_be) in AMOUNT_ROLES else "")


def _whole_header(header: str, levels: list[str]) -> str:
    header = " ".join(header.split())
    return header if all(text in header for text in levels) else " / ".join(filter(None, levels))


def column_views(
    table: Records,
    roles: Mapping[int, str],
    reading: Reading | None,
    options: ReadOptions,
    rivals: bool = True,
) -> list[ColumnView]:
    """Describe each column that has a header or a value.

    Args:
        table: The table.
        roles: The role of each column that has one.
        reading: What was read of the table, from which those columns get their money and units.
        options: What the user declared.
        rivals: Whether a column without a role is told which one its header suggests.
    """
    table = replace(table, rows=table.rows[:SAMPLED_ROWS])
    if len(table.headers) - 1 not in table.hidden:
        width = max(map(len, [table.headers, *table.rows]))
        table = replace(table, headers=table.headers + [""] * (width - len(table.headers)))
    levels, headers, views = header_levels(table), parse_table_headers(table), list[ColumnView]()
    for column in table.visible_columns:
        samples, role = first_values(table, column, _SAMPLES), roles.get(column, "")
        header = _whole_header(table.headers[column], levels[column])
        if not (samples or header):
            continue
        numeric = any(map(is_number, table.column(column)))
        if reading and role and "cost" in reading.rows:
            how = reading.how.get(role) or reading.how.get("cost", "") * (role in COST_ROLES)
            meaning = _as_read(role, reading.rows, how)
            if role == "production" and "cumulative_production" in roles.values():
                # The rows have the unit of the cumulative figures, to which these were brought.
                meaning = replace(meaning, unit=headers[column].unit or meaning.unit)
        else:
            meaning = (
                _as_stated(role, headers[column], options, rivals) if numeric else Meaning(role)
            )
        # Comparing each header with every other is slow for thousands of columns.
        name = unique_column_name(table, column) if len(views) < 300 else f"#{column + 1}"
        views.append(
            ColumnView(column + 1, header, name, levels[column], samples, numeric, meaning)
        )
    return views


def _rows_by_line(reading: Reading | None) -> dict[int, tuple[str, list[int]]]:
    """Give each line whose figures were taken their role, and the reading's rows that have them."""
    by_line: dict[int, tuple[str, list[int]]] = {}
    if reading is None or "production_lines" not in reading.rows:
        return by_line
    rows = reading.rows.reset_index(drop=True)
    cost = "total_cost" if "total_cost" in reading.columns else "cost"
    cumulative = rows["cumulative_production"].notna()
    for role, lines, taken in (
        (cost, "cost_lines", rows["cost"].notna()),
        ("cumulative_production", "production_lines", cumulative),
        ("production", "production_lines", rows["production"].notna() & ~cumulative),
    ):
        for row, text in rows[lines][taken].items():
            with suppress(ValueError):
                for line in lines_in(text):
                    by_line.setdefault(line, (role, []))[1].append(row)
    return by_line


def _role_by_name(label: ValueLabel, reading: Reading, placed: Collection[str]) -> str:
    """Find the role of a label whose figures leave no line of their own in a reading's rows."""
    return next(
        (
            role
            for role, names in reading.columns.items()
            if role in NUMBER_ROLES and role not in (*placed, "cost", "cumulative_production")
            if label.statement in names.split(" / ")
        ),
        "",
    )


def label_views(
    table: Records,
    found: dict[str, int],
    reading: Reading | None,
    options: ReadOptions,
    fault: Message | None,
    numbered: bool,
) -> list[LabelView]:
    """Describe the labels of a table with a row for each value.

    Args:
        table: That table.
        found: Its column of values and those that label them, by role.
        reading: What was read of it.
        options: What the user declared.
        fault: The reading's first fault. If labels compete for a role, none is said to have it.
        numbered: Whether `#n` names a label, as in a wide table.
    """
    rows_of: dict[ValueLabel, list[int]] = {}
    with suppress(InputError):
        for row, label in enumerate(value_labels(table, found, options)):
            rows_of.setdefault(label, []).append(row)
    reading = None if fault and fault.kind == "rival-columns" else reading
    by_line, value = _rows_by_line(reading), found["value"]
    lines_of = {
        label: frozenset(table.place(row, value)[0] for row in rows)
        for label, rows in rows_of.items()
    }
    placed: dict[tuple[str, str], set[str]] = {}
    for label, lines in lines_of.items():
        for line in lines & by_line.keys():
            placed.setdefault(label.series, set()).add(by_line[line][0])
    views, meanings = [], dict[tuple[str, str], Meaning]()
    for number, (label, rows) in enumerate(rows_of.items(), 1):
        taken = [by_line[line] for line in sorted(lines_of[label] & by_line.keys())]
        if reading and taken:
            role, key = taken[0][0], (taken[0][0], label.statement)
            if key not in meanings:
                read = reading.rows.iloc[[row for _, of_line in taken for row in of_line]]
                meanings[key] = _as_read(role, read, reading.how.get(role, ""))
            meaning = meanings[key]
        else:
            in_use = reading and label.series in placed
            role = _role_by_name(label, reading, placed[label.series]) if reading and in_use else ""
            meaning = _as_stated(role, parse_header(label.statement), options)
        cells = filter(None, (shown_cell(table.cell(row, value)) for row in rows))
        views.append(
            LabelView(
                number if numbered else None,
                label.statement if "|" not in label.parameter else label.parameter,
                ", ".join(filter(None, label.series)),
                lines_of[label],
                list(islice(cells, _SAMPLES)),
                meaning,
            )
        )
    return views
