"""Yearly means of an index or a rate that is given by the year, the quarter or the month."""

import math
import re
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace

from doublings.errors import InputError
from doublings.lines import line_ranges
from doublings.messages import Message, where
from doublings.readers.grid import Place, Reading, Records, cell_text
from doublings.readers.prices.price_rows import YearlyValue, price_reading
from doublings.readers.tables.periods_to_years import month_number, months_in_step
from doublings.readers.tables.table_rows import read_rows, remark_notes
from doublings.readers.words.periods import Period
from doublings.settings.reading import ReadOptions

_VALUE = "the value"
_MOST_FILLED = 2
"""The most months of one year that are filled in where they were never published."""


@dataclass(frozen=True)
class DatedValue:
    """One value of an index or a rate, with its period and its place in the file."""

    period: Period
    value: float
    place: Place


@dataclass(frozen=True)
class YearlyMeans:
    """The means of whole years, with notes on the months filled in and the years left out."""

    values: list[YearlyValue]
    notes: list[Message]
    periods: int
    """How many values make a year: 1, 4 or 12, say."""


def _by_month(observations: Sequence[DatedValue], file: str) -> dict[int, DatedValue]:
    """Key the values by their month, counted from the year 0. Refuse a repeated month."""
    months: dict[int, DatedValue] = {}
    for entry in observations:
        month = month_number(entry.period.year, entry.period.part)
        if months.setdefault(month, entry) is not entry:
            raise InputError(
                "its year or month is there twice. "
                "An index or a rate is yearly, quarterly or monthly.",
                kind="repeated-year",
                at=where(file, *entry.place),
            )
    return months


def yearly_means(observations: Sequence[DatedValue], currency: str, file: str) -> YearlyMeans:
    """Average the values of each whole year.

    A single missing month between two known ones is taken to be their geometric mean.
    """
    months = _by_month(observations, file)
    step = months_in_step(list(months))
    known = {month: entry for month, entry in months.items() if not math.isnan(entry.value)}
    years: dict[int, list[DatedValue]] = {}
    for month, entry in sorted(known.items()):
        years.setdefault(month // 12, []).append(entry)
    values, notes, periods = list[YearlyValue](), [], 12 // step
    for year, held in years.items():
        figures, lines = [entry.value for entry in held], [entry.place[0] for entry in held]
        gaps = [month for month in range(year * 12, year * 12 + 12) if month not in known]
        between = all(month - 1 in known and month + 1 in known for month in gaps)
        if step == 1 and len(gaps) <= _MOST_FILLED and between and min(figures) > 0:
            for month in gaps:
                around = known[month - 1], known[month + 1]
                figures.append(math.sqrt(abs(around[0].value * around[1].value)))
                lines += [entry.place[0] for entry in around]
                notes.append(
                    Message(
                        f"The month {year}-{month % 12 + 1:02} is missing, and was put halfway "
                        "between its neighbours.",
                        kind="month-interpolated",
                    )
                )
        if len(figures) < periods:
            notes.append(
                Message(
                    f"{year} has {len(figures)} of {periods} values, and is left out.",
                    kind="incomplete-year",
                )
            )
            continue
        first, last = held[0].place[1], held[-1].place[1]
        cells = first if first == last else f"{first}:{last.rpartition('!')[2]}"
        values.append(
            YearlyValue(currency, year, statistics.fmean(figures), line_ranges(lines), cells)
        )
    return YearlyMeans(values, notes, periods)


def read_dated_column(
    table: Records, column: int, currencies: list[str], options: ReadOptions
) -> Reading:
    """Read a column beside one of years or dates into yearly means. Each row has a currency."""
    read = read_rows(table, {_VALUE: column}, {"year": table.year_column}, options, yearly=True)
    faults = read.faults | read.yearless | read.unit_changes
    by_currency: dict[str, list[DatedValue]] = {}
    problems: list[Message] = []
    rows = read.rows.drop(index=read.remarks)[["year", "period", _VALUE]]
    for row, year, part, value in rows.itertuples():
        currency = currencies[row]
        if row in faults or not year.is_integer():
            text = f'year is "{cell_text(table.cell(row, table.year_column))}".'
            problems.append(faults.get(row) or Message(text, "bad-year", at=table.where(row, 0)))
        elif not re.fullmatch("[A-Za-z]{3}", currency):
            problems.append(
                Message(
                    f'currency is "{currency}". Use a code such as USD.',
                    kind="unknown-money",
                    at=table.where(row, 0),
                )
            )
        else:
            observation = DatedValue(Period(year, part), value, table.place(row, column))
            by_currency.setdefault(currency.upper(), []).append(observation)
    if problems:
        raise InputError(*problems)
    values, periods = list[YearlyValue](), 1
    notes = [*remark_notes(table, read.remarks), *read.figures.notes]
    for currency, observations in by_currency.items():
        means = yearly_means(observations, currency, table.grid.file)
        values, periods = values + means.values, max(periods, means.periods)
        notes += means.notes
    reading = price_reading(values, notes, table.headers[column], periods=periods)
    return replace(reading, warnings=read.figures.warnings)
