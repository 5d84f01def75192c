"""Indices and rates in a table of one's own: a year or date, a value, and perhaps the currency."""

import re
from dataclasses import replace

from doublings.errors import InputError, NoCurrency
from doublings.readers.formats.plain import first_table, recognises
from doublings.readers.grid import Grid, Reading, Records
from doublings.readers.prices.price_rows import (
    SOURCE_KIND_OF_ROLE,
    chain_changes,
    invert_rates,
    names_a_change,
    names_a_price_index,
)
from doublings.readers.prices.yearly_means import read_dated_column
from doublings.readers.tables.cells import is_number
from doublings.readers.tables.column_advice import with_columns_shown
from doublings.readers.tables.column_names import column_flag, column_named, unique_column_name
from doublings.readers.tables.columns import sample_cells
from doublings.readers.tables.undated_tables import role_column
from doublings.readers.words.currencies import currency_in
from doublings.readers.words.headers import NUMBER_ROLES, plain_words, role_of
from doublings.settings.reading import ReadOptions

_ON_LAST_YEAR = re.compile(r"(?i)(previous|prior|preceding|last) year\W*(=|as)\W*100|vorjahr\W*100")
_PER = re.compile(r"(\w+) per (\w+)")


def _role_and_currency(header: str) -> tuple[str, str] | None:
    """Give the role that a header states and any currency that it names, or None."""
    if _ON_LAST_YEAR.search(header):
        return "change", ""
    if names_a_change(header) and role_of(header) != "cost":
        return "change", ""
    if names_a_price_index(header):
        return "index", ""
    pair = _PER.search(plain_words(header)) or re.fullmatch(r"()per (usd)", plain_words(header))
    if not pair or (role_of(header) == "cost" and "price" in header.lower()):
        return None
    upper, lower = (currency_in(f" {word.upper()}") for word in pair.groups())
    if lower == "USD" and (upper or pair[1] in ("units", "lcu", "")):
        return "units_per_usd", upper
    return ("usd_per_unit", lower) if upper == "USD" and lower else None


def _value_column(table: Records, options: ReadOptions) -> tuple[int, str] | None:
    """Find the column of values and its role: as declared, or else by its header."""
    for role, name in options.columns.items():
        if role in SOURCE_KIND_OF_ROLE:
            return column_named(table, name, "columns", role), role
    if options.strict:
        return None
    found = (
        (column, _role_and_currency(table.headers[column])) for column in table.visible_columns
    )
    return next(((column, meaning[0]) for column, meaning in found if meaning), None)


def kind_of(grid: Grid, options: ReadOptions) -> str | None:
    """Give `indices` or `rates` if a header says so and none is a cost or production, else None."""
    if not recognises(grid, options):
        return None
    table = first_table(grid, options.model_copy(update={"where": {}}))
    found = _value_column(table, options.model_copy(update={"columns": {}, "strict": False}))
    others = (role_of(h) for column, h in enumerate(table.headers) if found and column != found[0])
    return SOURCE_KIND_OF_ROLE[found[1]] if found and set(others).isdisjoint(NUMBER_ROLES) else None


def _only_number_column(table: Records, options: ReadOptions) -> int:
    """Find the only column of numbers beside the years, unless strict, or refuse the table."""
    columns = [
        column
        for column in table.visible_columns
        if column != table.year_column and any(map(is_number, sample_cells(table, column)))
    ]
    if len(columns) == 1 and not options.strict:
        return columns[0]
    flags = (
        f"{column_flag('index', 'HEADER')}, or for rates {column_flag('units_per_usd', 'HEADER')}"
    )
    advice = f" Name the one with {flags}." if columns else ""
    fault = f"it has {len(columns)} columns of numbers beside its years."
    fault = "its column of values is not named." if options.strict and columns else fault
    raise InputError(
        with_columns_shown(fault + advice, table),
        kind="no-value-column",
        at=table.grid.file,
    )


def read(grid: Grid, options: ReadOptions) -> Reading:
    """Read an index or a rate by year. Changes are chained, and dollars per unit inverted."""
    table = first_table(grid, options)
    column, role = _value_column(table, options) or (_only_number_column(table, options), "")
    header = table.headers[column]
    meaning = None if options.strict else _role_and_currency(header)
    currency = (meaning or ("", ""))[1] or options.currency
    if (codes := role_column(table, "currency", options)) is not None:
        currencies = table.texts(codes)
    elif currency:
        currencies = [currency] * len(table.rows)
    else:
        raise NoCurrency(grid.file, f'"{header}"')
    reading = read_dated_column(table, column, currencies, options)
    if role == "change" and _ON_LAST_YEAR.search(header):
        if options.strict:
            raise InputError(
                f'"{header}" has each year over the last, and no change in percent. Only its '
                "header says so, and so it cannot be read strictly.",
                kind="change-not-in-percent",
                at=grid.file,
            )
        changes = reading.rows.assign(value=reading.rows["value"] - 100)
        return chain_changes(replace(reading, rows=changes), grid.file)
    if role in options.columns:
        return reading
    if role == "change" and not re.search(r"(?i)%|per ?cent|pct", header):
        raise InputError(
            f'"{header}" does not say that it is in percent. If it is, give '
            f"{column_flag('change', unique_column_name(table, column))}.",
            kind="change-not-in-percent",
            at=grid.file,
        )
    if role == "change":
        return chain_changes(reading, grid.file)
    return invert_rates(reading) if role == "usd_per_unit" else reading
