"""An index or a rate in one column, beside a column of years or dates."""

import math
import re

from doublings.errors import InputError
from doublings.messages import Message
from doublings.readers.grid import Reading, Records
from doublings.readers.prices.price_rows import YearlyValue, yearly
from doublings.readers.prices.yearly_means import DatedValue, yearly_means
from doublings.readers.tables.cells import read_numbers
from doublings.readers.words.periods import periods_of
from doublings.settings.reading import ReadOptions


def read_dated_column(
    table: Records, column: int, currencies: list[str], options: ReadOptions
) -> Reading:
    """Read a column beside one of years or dates into yearly means. Each row has a currency."""
    numbers, faults = read_numbers(table, {"the value": column}, options.decimal)
    years = table.texts(table.year_column)
    by_currency: dict[str, list[DatedValue]] = {}
    problems = []
    rows = zip(periods_of(years), numbers["the value"], currencies, strict=True)
    for row, (period, value, currency) in enumerate(rows):
        if math.isnan(period.year) and math.isnan(value):
            continue
        if row in faults or not period.year.is_integer():
            problems.append(
                faults.get(row)
                or Message(f'year is "{years[row]}".', kind="bad-year", at=table.where(row, 0))
            )
        elif not re.fullmatch("[A-Za-z]{3}", currency):
            problems.append(
                Message(
                    f'currency is "{currency}". Use a code such as USD.',
                    kind="bad-currency",
                    at=table.where(row, 0),
                )
            )
        else:
            observation = DatedValue(period, value, table.place(row, column))
            by_currency.setdefault(currency.upper(), []).append(observation)
    if problems:
        raise InputError(*problems)
    values, notes, periods = list[YearlyValue](), [], 1
    for currency, observations in by_currency.items():
        means = yearly_means(observations, currency, table.grid.file)
        values, periods = values + means.values, max(periods, means.periods)
        notes += means.notes
    return yearly(values, notes, table.headers[column], periods=periods)
