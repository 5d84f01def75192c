"""The European Central Bank's daily reference rates, in units per euro."""

import numpy as np

from doublings.errors import InputError
from doublings.lines import line_ranges
from doublings.messages import Message
from doublings.readers.grid import Grid, Reading
from doublings.readers.prices.price_rows import YearlyValue, price_reading, with_trust
from doublings.readers.tables.figures import read_figures
from doublings.readers.words.periods import year_of
from doublings.settings.reading import ReadOptions

_FULL_YEAR = 250
"""The fewest days that count as a whole year. Rates are set on 253 to 259 days a year."""


def kind_of(grid: Grid, options: ReadOptions) -> str | None:
    """Give `rates` if the grid starts as the ECB's history does, and else None."""
    return "rates" if [text.upper() for text in grid.texts(0)[:2]] == ["DATE", "USD"] else None


def read(grid: Grid, options: ReadOptions) -> Reading:
    """Read each currency's mean of every whole year, in units per US dollar."""
    table = grid.below(0)
    columns = {code.upper(): index for index, code in enumerate(table.headers) if index and code}
    figures = read_figures(table, columns, options)
    numbers = figures.values
    if faults := figures.row_faults:
        raise InputError(*faults.values())
    if "USD" not in numbers:
        raise InputError("there is no column USD.", kind="no-column", at=grid.file)
    years = np.array([year_of(cell) for cell in table.column(0)])
    lines = np.array(grid.lines[1:])
    dollars = np.array(numbers.pop("USD"))
    dollars[dollars <= 0] = np.nan
    values: list[YearlyValue] = []
    for currency, per_euro in {"EUR": [1.0] * len(dollars), **numbers}.items():
        per_dollar = np.array(per_euro) / dollars
        for year in np.unique(years[~np.isnan(years)]):
            days = (years == year) & ~np.isnan(per_dollar)
            if days.sum() >= _FULL_YEAR:
                mean = float(per_dollar[days].mean())
                values.append(
                    YearlyValue(currency, int(year), mean, line_ranges(lines[days].tolist()), "")
                )
    notes = [
        *figures.notes,
        Message(
            "Daily rates were crossed with the dollar; only full years are kept.",
            kind="crossed-rates",
        ),
    ]
    return with_trust(price_reading(values, notes, "reference rates"), known=True)
