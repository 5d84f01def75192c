"""Reads a factor's column, by its name, from a file of series, of projects or of factors alone."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import pandas as pd

from doublings.errors import InputError
from doublings.messages import Message, where
from doublings.readers.formats.long import is_long
from doublings.readers.grid import Grid, Reading, Records, TableLocation, fault_column
from doublings.readers.series import read_series
from doublings.readers.tables.cells import is_number
from doublings.readers.tables.column_names import (
    column_named,
    columns_named,
    filter_rows,
    same_name,
    unique_column_name,
)
from doublings.readers.tables.columns import ColumnRoles, parse_table_headers, sample_cells
from doublings.readers.tables.figures import lines_of
from doublings.readers.tables.row_marks import is_projection
from doublings.readers.tables.row_money import label_texts, money_of_rows
from doublings.readers.tables.table_rows import read_rows, remark_notes
from doublings.readers.tables.undated_tables import (
    check_named_columns,
    grids_in,
    label_columns,
    role_column,
    row_names,
    tables_by_header,
    year_column,
)
from doublings.readers.tables.wide_tables import blocks_in, year_columns
from doublings.readers.tables.yearly_tables import yearly_tables_in
from doublings.readers.words.headers import NAME_ROLES, NUMBER_ROLES, Header, parse_header
from doublings.readers.words.series_units import unit_changes
from doublings.readers.words.units import parse_unit
from doublings.settings.reading import ReadOptions

_MONEY = ("currency", "price_year")
_OF_CELLS = ("missing-code", "missing-code-not-declared", "totals-left-out", "yearless-rows")
"""The kinds of what is said of a series' rows that holds for a factor's too."""


@dataclass(frozen=True)
class FactorColumn:
    """One named column of a file, such as a price of steel: its parsed header and its cells."""

    header: Header
    rows: pd.DataFrame
    """A row for each cell, with its `year`, `value`, `text`, `fault`, `line` and `cell`.

    `block` tells the file's series apart, and `names` has what the file calls each.
    `stated_currency` and `stated_year` have the money that a title or another column gives.
    """
    tables: list[TableLocation] = field(default_factory=list)
    missing: list[float | str] = field(default_factory=list)
    """The codes for a missing figure that were heeded."""
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


def _gathered(columns: Sequence[FactorColumn], rows: pd.DataFrame) -> FactorColumn:
    """Give these rows what several columns say, and the first one's header."""
    return FactorColumn(
        columns[0].header,
        rows,
        [table for column in columns for table in column.tables],
        list(dict.fromkeys(code for column in columns for code in column.missing)),
        list(dict.fromkeys(note for column in columns for note in column.notes)),
        list(dict.fromkeys(warning for column in columns for warning in column.warnings)),
    )


def _unit_changes(
    name: str, series: Sequence[Hashable], units: Sequence[str]
) -> Iterator[tuple[int, Message]]:
    """Give a fault for each row whose unit is not its series' first, but for the money.

    Currencies and price years may differ, since they are converted later.
    """
    for row, first in unit_changes(series, units, _measure_and_scale).items():
        change = f'"{name}" is in "{units[row]}" here, and in "{first}" above.'
        yield row, Message(f"{change} Give it in one unit.", kind="mixed-units")


def _measure_and_scale(unit: str) -> object:
    """Reduce a unit to what must stay the same in a series: the measure and the scale."""
    money = parse_header(unit).money
    return (
        (parse_unit(money.per) or money.per, money.scale)
        if money.stated
        else parse_unit(unit) or unit
    )


def _read_column(
    whole: Records, name: str, options: ReadOptions, number: int, dated: bool
) -> FactorColumn:
    """Read the named column of one table. `number` keeps its blocks apart from other tables'."""
    known = {key: value for key, value in options.where.items() if columns_named(whole, key)}
    whole = filter_rows(whole, options.model_copy(update={"where": known}))
    column, year = column_named(whole, name, "factor", name), year_column(whole, options)
    dates = {} if year is None else {"year": year}
    # The rows have columns of their own, such as `year` and `period`.
    figure = f'"{name}"' if name in ("year", "period", "span", "fiscal", "mark", "cost") else name
    read = read_rows(whole, {figure: column}, dates, options, yearly=False, advice="")
    data = read.rows.drop(index=[*read.remarks, *read.unit_changes])
    table, kept = whole.only(data.index.tolist()), data.index
    faults = dict(read.faults)
    for line, change in read.unit_changes.items():
        faults |= dict.fromkeys(kept[kept > line], change)
    for row in kept[is_projection(data, options)]:
        faults[row] = Message(
            f'"{name}" is marked as a projection. --projections keep uses it.',
            kind="projected-factor",
            at=whole.where(row, column),
        )
    headers = parse_table_headers(table)
    # Beside costs or production, a column of units is theirs.
    roles = {
        *(h.role for c, h in headers.items() if c != column),
        *filter(options.names_of, options.columns),
    }
    shared = not roles.isdisjoint(NUMBER_ROLES)
    labels = label_columns(table, _MONEY if shared else (*_MONEY, "unit"), options)
    columns = ColumnRoles(labels | {"cost": column}, headers)
    money, names = money_of_rows(table, columns, "cost", options), row_names(table, options)
    for row, change in _unit_changes(name, names, label_texts(table, columns, "unit")):
        faults[kept[row]] = change.within(table.where(row, column))
    places = [table.place(row, column) for row in range(len(kept))]
    rows = pd.DataFrame(places, columns=["line", "cell"]).assign(
        block=[f"{number} {series}" for series in names],
        names=names,
        year=data["year"].to_numpy(),
        value=data[figure].to_numpy(),
        stated_currency=money.labels["currency"],
        stated_year=money.labels["price_year"],
        text=table.texts(column),
        fault=fault_column(faults.get(row, "") for row in kept),
    )
    warnings = list(read.figures.warnings)
    if dated and read.yearless:
        text = f"Rows with a figure and no year are not used ({lines_of(whole, read.yearless)})."
        warnings.append(Message(text, kind="factor-without-year"))
    named = {role: c for role in NAME_ROLES if (c := role_column(table, role, options)) is not None}
    return FactorColumn(
        parse_header(table.headers[column]),
        rows,
        [whole.located(named | dates | labels)],
        read.figures.missing,
        [*remark_notes(whole, read.remarks), *read.figures.notes],
        warnings,
    )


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
        if not self.dated or (self.options.strict and not self.options.names_of("year")):
            return []
        return [table for grid in self.grids for table in yearly_tables_in(grid, self.options)]

    def headers(self) -> list[str]:
        """List the headers of the file's tables."""
        tables = self.yearly or tables_by_header(self.grids, lambda _: True, self.options)
        return [table.headers[column] for table in tables for column in table.visible_columns]

    def _labelled_row(self, name: str) -> FactorColumn | None:
        """Read the row of a wide table, or the parameter of a long one, as a cost would be read."""
        others = {role: of for role, of in self.options.columns.items() if not same_name(of, name)}
        columns = others | {"cost": name}
        options = self.options.model_copy(update={"columns": columns, "cost_scale": 1.0})
        with suppress(InputError):
            reading = read_series(self.data, options, "", self.file)
            rows = reading.rows[reading.rows["cost"].notna() | (reading.rows["fault"] != "")]
            for row, change in _unit_changes(
                name, list(rows["technology"]), list(rows["cost_per"])
            ):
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
            return FactorColumn(
                parse_header(reading.columns.get("cost", name)),
                data,
                missing=reading.missing,
                notes=[note for note in reading.notes if note.kind in _OF_CELLS],
                warnings=[warning for warning in reading.warnings if warning.kind in _OF_CELLS],
            )
        return None

    def column(self, name: str) -> FactorColumn | None:
        """Read the column or the labelled row of this name, or give None if there is none."""
        tables = [table for table in self.yearly if columns_named(table, name)]
        tables = tables or list(
            tables_by_header(self.grids, lambda t: bool(columns_named(t, name)), self.options)
        )
        if not tables or (self.dated and year_column(tables[0], self.options) is None):
            return self._labelled_row(name) if self.dated else None
        parts = [_read_column(t, name, self.options, n, self.dated) for n, t in enumerate(tables)]
        return _gathered(parts, pd.concat([part.rows for part in parts], ignore_index=True))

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
        guessed = () if self.options.strict else ("cost", "cumulative_production", "production")
        return not any(
            parse_header(table.headers[column]).role in guessed
            or any(column in columns_named(table, name) for name in declared)
            for table, factors in zip(self.yearly, named, strict=True)
            for column in table.visible_columns
            if column not in factors and not parse_header(table.headers[column]).subject
        )

    def _names(self) -> list[str]:
        """List the factors: the labels in a declared `parameter`, or the columns of numbers."""
        options = self.options
        if label := next(iter(options.names_of("parameter")), None):
            wide = (block.table for g in self.grids if year_columns(g) for block in blocks_in(g))
            tables = self.yearly or list(wide)
            texts = (
                t for table in tables for c in columns_named(table, label) for t in table.texts(c)
            )
            return list(dict.fromkeys(filter(None, texts)))
        return [
            unique_column_name(table, column)
            for table in self.yearly
            for column in table.visible_columns
            if column != table.year_column and any(map(is_number, sample_cells(table, column)))
        ]

    def _check_declared(self) -> None:
        """Refuse a file that is read strictly, unless the columns that it needs are named."""
        options, guessing = self.options, self.options.model_copy(update={"strict": False})
        if self.yearly:
            for role in filter(options.names_of, options.columns.keys() - set(NUMBER_ROLES)):
                column_named(self.yearly[0], options.columns[role], "columns", role)
            wanted = "parameter" if any(is_long(table, guessing) for table in self.yearly) else ""
        elif not options.names_of("year") and any(map(year_columns, self.grids)):
            wanted = "parameter"
        else:
            check_named_columns(self.grids, options)
            wanted = "year"
        if wanted and wanted not in options.columns:
            raise InputError(
                f"the factors' {wanted} has no column. Name it with --column {wanted}=HEADER.",
                kind="no-column",
                at=self.file,
            )

    def reading(self) -> Reading:
        """Read every factor by year, each as a series that is named by its header or label.

        `stated_currency` and `stated_year` have the money that the header does not give.
        """
        if self.options.strict:
            self._check_declared()
        columns = {name: found for name in self._names() if (found := self.column(name))}
        if not (columns or self.yearly):
            # Years as columns. Its rows are read when a model names them.
            with suppress(InputError):
                rows = read_series(self.data, self.options, "factor", self.file).rows
                rows = rows.assign(value=rows["cost"], stated_currency="", stated_year="")
                by_name = rows.groupby("technology")
                columns = {name: FactorColumn(Header(""), part) for name, part in by_name}
        if not columns:
            raise InputError(
                "a file of factors needs a year column, and numbers.",
                kind="no-factors",
                at=self.file,
            )
        parts = [
            column.rows.assign(
                technology=name,
                stated_currency=column.rows["stated_currency"].replace(
                    column.header.money.currency, ""
                ),
                stated_year=column.rows["stated_year"].replace(column.header.money.price_year, ""),
            )
            for name, column in columns.items()
        ]
        rows = pd.concat(parts)[["technology", "year", "value", "stated_currency", "stated_year"]]
        whole = _gathered(list(columns.values()), rows.dropna().assign(outside=False))
        tables = list({(t.sheet, t.first_line, t.first_column): t for t in whole.tables}.values())
        return Reading(
            whole.rows.reset_index(drop=True),
            format="factors",
            columns={
                role: of[0].header or f"#{of[0].number}"
                for t in tables
                for role, of in t.roles.items()
            },
            tables=tables,
            missing=whole.missing,
            notes=whole.notes,
            warnings=whole.warnings,
        )
