"""What the readers of price indices and exchange rates have in common."""

import re
from collections.abc import Iterable

import pandas as pd

from doublings.errors import InputError
from doublings.readers.grid import Reading

Value = tuple[str, int, float, str, str]
"""Currency, year, an index level or units per US dollar, lines, cells."""


def yearly(values: Iterable[Value], notes: Iterable[str] = ()) -> Reading:
    rows = pd.DataFrame(list(values), columns=["currency", "year", "value", "lines", "cells"])
    types = {"currency": "str", "year": "int64", "value": "float64", "lines": "str", "cells": "str"}
    return Reading(rows.astype(types).dropna(subset="value"), notes=list(notes))


def line_ranges(lines: Iterable[int]) -> str:
    """As `14-25,31`."""
    runs: list[list[int]] = []
    for line in sorted(set(lines)):
        if runs and line == runs[-1][1] + 1:
            runs[-1][1] = line
        else:
            runs.append([line, line])
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def lines_in(ranges: str) -> list[int]:
    bounds = [[int(end) for end in part.split("-")] for part in ranges.split(",") if part]
    return [line for ends in bounds for line in range(ends[0], ends[-1] + 1)]


def says_change(text: str) -> bool:
    return bool(re.search(r"(?i)rate of change|inflation|% change|percent change|annual %", text))


def chained(changes: list[Value], file: str) -> list[Value]:
    """Yearly changes in percent as an index that is 100 in the year before the first."""
    known = sorted((value for value in changes if value[2] == value[2]), key=lambda value: value[1])
    if not known:
        return []
    currency, first, _, lines, cells = known[0]
    levels, used = [(currency, first - 1, 100.0, lines, cells)], []
    for _, year, change, lines, cell in known:
        if year != levels[-1][1] + 1:
            raise InputError(
                f"{file}, line {lines}: the changes for {currency} do not go on from "
                f"{levels[-1][1]} to the next year, so they cannot be chained into an index."
            )
        used += lines_in(lines)
        span = f"{cells}:{cell.rpartition('!')[2]}" if cell else ""
        levels.append((currency, year, levels[-1][2] * (1 + change / 100), line_ranges(used), span))
    return levels
