"""What the readers of price indices and exchange rates have in common."""

import re
from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from doublings.errors import InputError
from doublings.lines import line_ranges, lines_in
from doublings.messages import Message, where
from doublings.readers.grid import Reading

Value = tuple[str, int, float, str, str]
"""Currency, year, an index level or units per US dollar, lines, cells."""


KINDS = {"index": "indices", "change": "indices", "units_per_usd": "rates", "usd_per_unit": "rates"}
"""What a column of such a file can be declared to hold, and the kind of source that it makes."""
_TYPES = {"currency": "str", "year": "int64", "value": "float64", "lines": "str", "cells": "str"}


def yearly(
    values: Iterable[Value], notes: Iterable[Message] = (), column: str = "", periods: int = 1
) -> Reading:
    """`column` is what a flag calls the values, and `periods` how many of them made a year.

    A row's `trust` is `known` for a series that is known by its code or that the user confirmed,
    `unknown` for another code, and empty for a table of the user's own.
    """
    rows = pd.DataFrame(list(values), columns=list(_TYPES)).astype(_TYPES).dropna(subset="value")
    rows = rows.assign(column=column, title=column, trust="", periods=periods)
    return Reading(
        rows.astype(dict.fromkeys(("column", "title", "trust"), "str")), notes=list(notes)
    )


def trusted(reading: Reading, known: bool) -> Reading:
    return replace(reading, rows=reading.rows.assign(trust="known" if known else "unknown"))


def inverted(reading: Reading) -> Reading:
    """Dollars per unit as units per dollar."""
    rows = reading.rows.assign(
        value=1 / reading.rows["value"].where(reading.rows["value"] != 0, -1)
    )
    return replace(reading, rows=rows, how={"value": "turned round into units per dollar"})


def as_index(reading: Reading, file: str) -> Reading:
    """Yearly changes in percent, chained for each currency."""
    rows = reading.rows
    if (rows["periods"] > 1).any():
        raise InputError(
            "only yearly changes can be chained. Get the index itself.",
            kind="changes-not-yearly",
            at=file,
        )
    groups = (own[list(_TYPES)] for _, own in rows.groupby("currency", sort=False))
    levels = [level for own in groups for level in _chained([*own.itertuples(index=False)], file)]
    about = rows[["column", "title", "trust"]].iloc[0].to_dict() if len(rows) else {}
    how = {"value": "yearly changes in percent, chained into an index"}
    return replace(reading, rows=yearly(levels).rows.assign(**about), how=how)


def says_change(text: str) -> bool:
    percent = r"(%|percent|pct)[ _]?(change|chg|yoy)|change \(?%|annual %"
    return bool(re.search(rf"(?i)rate of change|inflation|{percent}", text))


def _chained(changes: list[Value], file: str) -> list[Value]:
    """Yearly changes in percent as an index that is 100 in the year before the first."""
    known = sorted(changes, key=lambda value: value[1])
    currency, first, _, lines, cells = known[0]
    levels, used = [(currency, first - 1, 100.0, lines, cells)], []
    for _, year, change, lines, cell in known:
        if year != levels[-1][1] + 1:
            raise InputError(
                f"the changes for {currency} do not go on from "
                f"{levels[-1][1]} to the next year, so they cannot be chained into an index.",
                kind="gap-in-changes",
                at=where(file, lines),
            )
        used += lines_in(lines)
        span = f"{cells}:{cell.rpartition('!')[2]}" if cell else ""
        levels.append((currency, year, levels[-1][2] * (1 + change / 100), line_ranges(used), span))
    return levels
