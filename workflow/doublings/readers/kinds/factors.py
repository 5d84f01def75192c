"""Reads a factor's column, by its name, from a file of series, of projects or of factors alone."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from doublings.errors import InputError
from doublings.messages import Message, where
from doublings.readers.grid import Grid, Reading, Records, fault_column
from doublings.readers.series import read_series
from doublings.readers.tables.cells import is_number, read_numbers
from doublings.readers.tables.column_names import (
    column_named,
    columns_named,
    filter_rows,
    unique_column_name,
)
from doublings.readers.tables.columns import ColumnRoles, parse_table_headers, sample_cells
from doublings.readers.tables.row_marks import projected_rows
from doublings.readers.tables.row_money import label_texts, money_of_rows
from doublings.readers.tables.undated_tables import (
    grids_in,
    label_columns,
    row_names,
    tables_by_header,
    total_and_note_rows,
    year_column,
)
from doublings.readers.tables.yearly_tables import yearly_tables_in
from doublings.readers.words.headers import NUMBER_ROLES, Header, parse_header
from doublings.readers.words.periods import year_of
from doublings.readers.words.units import parse_unit
from doublings.settings.reading import ReadOptions

_MONEY = ("currency", "price_year")


@dataclass(frozen=True)
class FactorColumn:
    """One named column of a file, such as a price of steel: its parsed header and its cells."""

    header: Header
    rows: pd.DataFrame
    """A row for each cell, with its `year`, `value`, `text`, `fault`, `line` and `cell`.

    `block` tells the file's series apart, and `names` has what the file calls each.
    `stated_currency` and `stated_year` have the money that a title or another column gives.
    """


def _unit_changes(
    name: str, series: Iterable[object], units: Iterable[str]
) -> Iterator[tuple[int, Message]]:
    """Give a fault for each row whose unit is not its series' first, but for the money.

    Currencies and price years may differ, since they are converted later.
    """
    first: dict[object, str] = {}
    for row, (key, unit) in enumerate(zip(series, units, strict=True)):
        if unit and _measure_and_scale(unit) != _measure_and_scale(first.setdefault(key, unit)):
            change = f'"{name}" is in "{unit}" here, and in "{first[key]}" above.'
            yield row, Message(f"{change} Give it in one unit.", kind="mixed-units")


def _measure_and_scale(unit: str) -> object:
    """Reduce a unit to what must stay the same in a series: the measure and the scale."""
    money = parse_header(unit).money
    return (
        (parse_unit(money.per) or money.per, money.scale)
        if money.stated
        else parse_unit(unit) or unit
    )


def _read_column(table: Records, name: str, options: ReadOptions, number: int) -> FactorColumn:
    """Read the named column of one table. `number` keeps its blocks apart from other tables'."""
    known = {key: value for key, value in options.where.items() if columns_named(table, key)}
    table = filter_rows(table, options.model_copy(update={"where": known}))
    table = table.only(sorted(set(range(len(table.rows))) - total_and_note_rows(table, options)))
    column, year = column_named(table, name, "factor", name), year_column(table, options)
    values, faults = read_numbers(table, {name: column}, options.decimal, advice="")
    for row in projected_rows(table, year, options):
        faults[row] = Message(
            f'"{name}" is marked as a projection. --projections keep uses it.',
            kind="projected-factor",
            at=table.where(row, column),
        )
    headers = parse_table_headers(table)
    # Beside costs or production, a column of units is theirs.
    shared = any(header.role in NUMBER_ROLES for c, header in headers.items() if c != column)
    labels = label_columns(table, _MONEY if shared else (*_MONEY, "unit"), options)
    columns = ColumnRoles(labels | {"cost": column}, headers)
    money = money_of_rows(table, columns, "cost", options)
    rows, names = range(len(table.rows)), row_names(table, options)
    for row, change in _unit_changes(name, names, label_texts(table, columns, "unit")):
        faults[row] = change.within(table.where(row, column))
    places = pd.DataFrame([table.place(row, column) for row in rows], columns=["line", "cell"])
    data = places.assign(
        block=[f"{number} {series}" for series in names],
        names=names,
        year=np.nan if year is None else [year_of(cell) for cell in table.column(year)],
        value=values[name],
        stated_currency=money.labels["currency"],
        stated_year=money.labels["price_year"],
        text=table.texts(column),
        fault=fault_column(faults.get(row, "") for row in rows),
    )
    return FactorColumn(parse_header(table.headers[column]), data)


@dataclass
class ParsedFile:
    """One file, parsed once however many columns are read from it."""

    data: Path | pd.DataFrame
    options: ReadOptions
    file: str
    dated: bool = True
    """Whether its rows are years, and not projects."""

    @cached_property
    def grids(self) -> list[Grid]:
        """The file's sheets that are not empty."""
        return grids_in(self.data, self.options, self.file)

    @cached_property
    def yearly(self) -> list[Records]:
        """The file's tables that have a row a year."""
        return (
            [t for grid in self.grids for t in yearly_tables_in(grid, self.options)]
            if self.dated
            else []
        )

    def headers(self) -> list[str]:
        """List the headers of the file's tables."""
        tables = self.yearly or tables_by_header(self.grids, lambda _: True)
        return [table.headers[column] for table in tables for column in table.visible_columns]

    def _labelled_row(self, name: str) -> FactorColumn | None:
        """Read the row of a wide table, or the parameter of a long one, as a cost would be read."""
        columns = self.options.columns | {"cost": name}
        options = self.options.model_copy(update={"columns": columns, "cost_scale": 1.0})
        with suppress(InputError):
            reading = read_series(self.data, options, "", self.file)
            rows = reading.rows[reading.rows["cost"].notna() | (reading.rows["fault"] != "")]
            for row, change in _unit_changes(name, rows["technology"], rows["cost_per"]):
                place = where(self.file, *rows[["cost_lines", "cost_cell"]].iloc[row])
                rows.loc[rows.index[row], "fault"] = change.within(place)
            data = rows[["year", "fault"]].assign(
                line=rows["cost_lines"].str.extract(r"(\d+)")[0].astype(int),
                cell=rows["cost_cell"],
                block=rows["technology"],
                names=[(technology, "") for technology in rows["technology"]],
                value=rows["cost"],
                text="",
                stated_currency=rows["currency"],
                stated_year=rows["price_year"],
            )
            return FactorColumn(parse_header(reading.columns.get("cost", name)), data)
        return None

    def column(self, name: str) -> FactorColumn | None:
        """Read the column or the labelled row of this name, or give None if there is none."""
        tables = [table for table in self.yearly if columns_named(table, name)]
        tables = tables or list(
            tables_by_header(self.grids, lambda table: bool(columns_named(table, name)))
        )
        if not tables or (self.dated and year_column(tables[0], self.options) is None):
            return self._labelled_row(name) if self.dated else None
        parts = [_read_column(table, name, self.options, n) for n, table in enumerate(tables)]
        return FactorColumn(
            parts[0].header, pd.concat([part.rows for part in parts], ignore_index=True)
        )

    def _has_production(self) -> bool:
        with suppress(InputError):
            rows = read_series(self.data, self.options, "", self.file).rows
            return bool(rows[["production", "cumulative_production"]].notna().any(axis=None))
        return False

    def holds_only(self, names: list[str]) -> bool:
        """Tell whether the file has one of these columns, and no cost or production beside them."""
        named = [{c for name in names for c in columns_named(t, name)} for t in self.yearly]
        declared = [
            name for role, name in self.options.columns.items() if role in NUMBER_ROLES and name
        ]
        if not any(named):
            return any(map(self._labelled_row, names)) and not self._has_production()
        return not any(
            parse_header(table.headers[column]).role
            in ("cost", "cumulative_production", "production")
            or any(column in columns_named(table, name) for name in declared)
            for table, factors in zip(self.yearly, named, strict=True)
            for column in table.visible_columns
            if column not in factors and not parse_header(table.headers[column]).subject
        )

    def reading(self) -> Reading:
        """Read every column of numbers by year, each as a series named by its header."""
        names = [
            unique_column_name(table, column)
            for table in self.yearly
            for column in table.visible_columns
            if column != table.year_column and any(map(is_number, sample_cells(table, column)))
        ]
        columns = {name: found.rows for name in names if (found := self.column(name))}
        if not self.yearly:
            # Years as columns. Its rows are read when a model names them.
            with suppress(InputError):
                rows = read_series(self.data, self.options, "factor", self.file).rows
                columns = dict(list(rows.assign(value=rows["cost"]).groupby("technology")))
        if not columns:
            raise InputError(
                "a file of factors needs a year column, and numbers.",
                kind="no-factors",
                at=self.file,
            )
        rows = pd.concat(part.assign(technology=name) for name, part in columns.items())
        rows = rows[["technology", "year", "value"]].dropna().assign(outside=False)
        return Reading(rows.reset_index(drop=True), format="factors")
