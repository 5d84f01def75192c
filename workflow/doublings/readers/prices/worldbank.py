"""The World Bank's deflators, consumer prices and exchange rates, as CSV or JSON."""

import math
import re

from doublings.errors import InputError, NoCurrency, suggestion
from doublings.readers.grid import Grid, Reading
from doublings.readers.prices.price_rows import (
    YearlyValue,
    chain_changes,
    names_a_change,
    price_reading,
    with_trust,
)
from doublings.readers.tables.figures import read_figures
from doublings.readers.tables.wide_tables import year_header
from doublings.readers.words.currencies import COUNTRY_CURRENCIES, EURO_MEMBERS
from doublings.settings.reading import ReadOptions

_KNOWN = {
    "PA.NUS.FCRF",
    "FP.CPI.TOTL",
    "FP.CPI.TOTL.ZG",
    "FP.WPI.TOTL",
    "NY.GDP.DEFL.ZS",
    "NY.GDP.DEFL.ZS.AD",
    "NY.GDP.DEFL.KD.ZG",
    "NY.GDP.DEFL.KD.ZG.AD",
}
"""The codes of official rates, and of price indices or their yearly changes."""


def kind_of(grid: Grid, options: ReadOptions) -> str | None:
    """Give `rates` or `indices` by the code of a World Bank file's indicator, and else None."""
    top = grid.top(6)
    if "country code indicator name" not in top.lower():
        return None
    if "PA.NUS." in top:
        return "rates"
    return "indices" if re.search(r"\.DEFL\.|FP\.(CPI|WPI)\.", top) else None


def read(grid: Grid, options: ReadOptions) -> Reading:
    """Read one indicator by year, for the wanted country or for each whose currency is known."""
    header, years = year_header(grid)
    table = grid.below(header)
    columns = {f"{year:.0f}": column for column, year in years.items()}
    figures = read_figures(table, columns, options.model_copy(update={"decimal": "point"}))
    numbers, faults = figures.values, figures.row_faults
    names, codes, titles, indicators = map(table.texts, range(4))
    rates = kind_of(grid, options) == "rates"
    rows = [row for row, indicator in enumerate(indicators) if indicator]
    if entity := options.entity:
        rows = [row for row in rows if entity.lower() in (names[row].lower(), codes[row].lower())]
        if not rows:
            raise InputError(
                f'there is no country "{entity}". {suggestion(entity, names)}',
                kind="unknown-choice",
                at=grid.file,
            )
    values: list[YearlyValue] = []
    for row in rows:
        member = EURO_MEMBERS.get(codes[row])
        currency = member[0] if member else COUNTRY_CURRENCIES.get(codes[row])
        if len(rows) == 1:
            currency = (options.currency or "").upper() or ("EUR" if member else currency)
            if currency is None:
                raise NoCurrency(grid.file, names[row])
        if currency is None:
            continue
        if row in faults:
            raise InputError(faults[row])
        country: list[YearlyValue] = []
        for column, year in years.items():
            line, cell = table.place(row, column)
            country.append(
                YearlyValue(currency, int(year), numbers[f"{year:.0f}"][row], str(line), cell)
            )
        if rates and member:
            country = _in_one_currency(country, member, grid.file)
        values += country
    if len({indicators[row] for row in rows}) != 1:
        raise InputError(
            "it must hold one indicator, for one or more countries.",
            kind="several-indices",
            at=grid.file,
        )
    code, title = indicators[rows[0]], titles[rows[0]]
    reading = with_trust(price_reading(values, figures.notes, code), code in _KNOWN)
    reading.rows["title"] = f"{title}, {code}"
    return chain_changes(reading, grid.file) if names_a_change(title) else reading


def _in_one_currency(
    rates: list[YearlyValue], member: tuple[str, float, int], file: str
) -> list[YearlyValue]:
    """Put a euro member's rates in one currency. Its row changes to euros in some year."""
    old, fixed, joined = member
    known = sorted(
        (rate for rate in rates if not math.isnan(rate.value)), key=lambda rate: rate.year
    )
    if known and known[0].currency not in (old, "EUR"):
        raise InputError(
            f"the row is in {old} and EUR, not in {known[0].currency}.",
            kind="wrong-currency",
            at=file,
        )
    before = [rate.value for rate in known if rate.year < joined]
    after = [rate.value for rate in known if rate.year >= joined]
    # Some members' whole history has been restated in euros, and then shows no step.
    step = math.log(before[-1] / after[0]) if before and after and min(before + after) > 0 else None
    restated = step is not None and abs(step) < abs(step - math.log(fixed))
    converted = []
    for currency, year, rate, lines, cells in known:
        euros = rate if year >= joined or restated else rate / fixed
        value = euros * fixed if currency == old else euros
        converted.append(YearlyValue(currency, year, value, lines, cells))
    return converted
