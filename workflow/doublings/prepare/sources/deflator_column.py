"""A table's own column of deflators: it makes the costs nominal, and is a price index for them."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from doublings.errors import InputError
from doublings.lines import line_ranges, lines_in
from doublings.messages import Message, where
from doublings.readers.grid import Reading
from doublings.readers.prices.price_rows import (
    YearlyValue,
    names_a_change,
    names_a_price_index,
    price_reading,
)
from doublings.readers.tables.column_names import column_flag
from doublings.readers.words.currencies import successor_currency
from doublings.readers.words.headers import plain_words
from doublings.settings.reading import ReadOptions
from doublings.tables.frames import Frames, frame
from doublings.tables.observations import INDICES

UNUSED_DEFLATOR = "unused-deflator"
"""The kind of the advice on a column that is headed as a deflator, and was not named."""
_STEADY_FALL = -0.015
"""Prices in general have seldom fallen by more than this a year for long, in logs."""
_SUDDEN_FALL = np.log(0.75)
_ONLY_LEVELS = (
    "A deflator must be a level of prices. If you have factors to multiply by, name a column of 1 "
    "divided by each as the deflator."
)


def _is_headed_as_deflator(header: str) -> bool:
    words = plain_words(header).split()
    plainly = "deflator" in words or (names_a_price_index(header) and words != ["index"])
    return plainly and not names_a_change(header)


def _unlike_prices(rows: pd.DataFrame, steady_fall: float) -> str:
    """Say how the rows' `deflator` does not move as a level of prices does, or give "".

    `steady_fall` is the lowest mean change a year that passes, in logs.
    """
    known = rows[(rows["deflator"] > 0) & rows["year"].notna()]
    for _, of_one in known.groupby(["technology", known["currency"].map(successor_currency)]):
        levels = of_one.groupby(of_one["year"] // 1)["deflator"].mean()
        steps = np.diff(np.log(levels.to_numpy())).round(12)
        if len(steps) and steps.sum() / np.ptp(levels.index) < steady_fall:
            return "falls over the years, as a factor to multiply by does"
        if (steps < _SUDDEN_FALL).any():
            return "goes up and down, as a rate of inflation does"
    return ""


def _misfit(name: str, options: ReadOptions, read: Callable[[ReadOptions], Reading]) -> str:
    """Say what speaks against a column as the deflator. Any fall does, as it could be factors."""
    try:
        named = read(options.model_copy(update={"columns": options.columns | {"deflator": name}}))
    except InputError:
        return ""
    return _unlike_prices(named.rows, steady_fall=0) if "deflator" in named.rows else ""


def _advise_on_unnamed(
    reading: Reading, options: ReadOptions, read: Callable[[ReadOptions], Reading]
) -> None:
    """Tell of each unused deflator, beside costs that are or may be nominal.

    The flag is named only for a column that moves as a level of prices does.
    """
    if not (headers := list(filter(_is_headed_as_deflator, reading.left_out))):
        return
    rows = reading.rows
    price_years = set(rows["price_year"][rows["cost"].notna() & (rows["currency"] != "none")])
    if not price_years & {"", "nominal"}:
        return
    names = [" ".join(header.split()) for header in headers]
    misfits = {name: _misfit(name, options, read) for name in names}
    texts = [
        f'No cost was deflated by "{name}", which {how}. {_ONLY_LEVELS}'
        for name, how in misfits.items()
        if how
    ]
    if levels := [name for name in names if not misfits[name]]:
        flags = " or ".join(column_flag("deflator", name) for name in levels)
        listed = " or ".join(f'"{name}"' for name in levels)
        texts.append(
            f"No cost was deflated by {listed}. If the costs are nominal and that is a level of "
            f"prices, {flags} divides them by it."
        )
    messages = reading.warnings if "" in price_years else reading.notes
    messages.extend(Message(text, kind=UNUSED_DEFLATOR) for text in texts)


def _refuse_constant_prices(costs: pd.DataFrame, header: str, file: str) -> None:
    for row in costs[costs["price_year"].str.isdigit()][:1].itertuples():
        raise InputError(
            f'the cost is stated in the prices of {row.price_year}, and "{header}" would deflate '
            "it a second time. Leave the deflator out, or give --price-year nominal if the costs "
            "are nominal after all.",
            kind="deflator-of-constant-prices",
            at=where(file, row.cost_lines, row.cost_cell),
        )


def _yearly_levels(rows: pd.DataFrame) -> list[YearlyValue]:
    """Give each deflator's level in each year that has one: the mean, if its rows differ."""
    known = rows[(rows["deflator"] > 0) & rows["year"].notna()].sort_values("deflator")
    years: dict[tuple[str, int], list[tuple[float, str, str]]] = {}
    columns = ["deflator_name", "year", "deflator", "deflator_lines", "deflator_cell"]
    for name, year, value, lines, cell in known[columns].itertuples(index=False):
        years.setdefault((name, int(year)), []).append((value, lines, cell))
    return [
        YearlyValue(
            name,
            year,
            float(np.mean(sorted({value for value, _, _ in held}))),
            line_ranges(line for _, lines, _ in held for line in lines_in(lines)),
            held[0][2],
        )
        for (name, year), held in sorted(years.items())
    ]


def attach_deflator(
    reading: Reading,
    options: ReadOptions,
    source: str,
    file: str,
    read: Callable[[ReadOptions], Reading],
) -> None:
    """Make the costs nominal if a deflator was named, and give the reading its `deflators`.

    A declared price year stays in the rows, as the year that their costs are to be brought to.
    Each series has a deflator of its own for each currency, under the row's `deflator_name`.
    `read` reads the file under other options, to try a column that was not named.
    """
    if "deflator" not in options.columns:
        _advise_on_unnamed(reading, options, read)
    if not options.columns.get("deflator"):
        return
    rows, header = reading.rows, reading.columns.get("deflator")
    costs = rows.dropna(subset="cost")
    if header is None:
        raise InputError(
            f'the deflator "{options.columns["deflator"]}" is not in the table of the costs.',
            kind="no-column",
            at=file,
        )
    if costs.empty:
        text = f'"{header}" deflates only the costs of its own table, and that has none.'
        reading.warnings.append(Message(text, kind="deflator-without-costs"))
        return
    if not options.price_year:
        _refuse_constant_prices(costs, header, file)
    # A row without a cost may state no currency, and still have the deflator of a year.
    stated = rows["currency"].map(successor_currency).mask(rows["currency"] == "")
    currency = stated.fillna(stated.groupby(rows["technology"]).transform("first")).fillna("")
    reading.rows = rows = rows.assign(
        price_year=rows["price_year"].where(rows["price_year"].str.isdigit(), "nominal"),
        deflator_name=f"{source}, " + rows["technology"] + ", " + currency,
        deflator_lines=rows.get("deflator_lines", rows["cost_lines"]),
        deflator_cell=rows.get("deflator_cell", ""),
    )
    levels = price_reading(_yearly_levels(rows), column=header).rows
    reading.deflators = levels.assign(trust="deflator", source=source, file=file)
    if how := _unlike_prices(rows.assign(currency=currency), _STEADY_FALL):
        text = f'"{header}" {how}. It was taken as a level of prices, and costs were divided by it.'
        reading.warnings.append(Message(f"{text} {_ONLY_LEVELS}", kind="odd-deflator"))


def with_deflators(prices: Frames, readings: Iterable[Reading]) -> Frames:
    """Add the readings' own deflators to the table `indices` in `prices`."""
    tables = [frame(INDICES, each.deflators) for each in readings if each.deflators is not None]
    if not tables:
        return prices
    return prices | {"indices": pd.concat([prices["indices"], *tables], ignore_index=True)}


def later_prices(earlier: Frames, later: Frames) -> Frames:
    """Give the `later` indices and rates, with the deflators that go with the `earlier` costs."""
    then, now = earlier["indices"], later["indices"]
    parts = now[now["trust"] != "deflator"], then[then["trust"] == "deflator"]
    return {"indices": pd.concat(parts, ignore_index=True), "rates": later["rates"]}
