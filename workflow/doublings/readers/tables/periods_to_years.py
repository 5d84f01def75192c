"""How months and quarters make up years, for costs, production, factors and price indices."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

import pandas as pd


def month_number(year: float, part: float) -> int:
    """Count the months from the year 0 to a period that starts at `part` of its year, or NaN."""
    return int(year) * 12 + (0 if math.isnan(part) else int(part * 12 + 1e-6))


def months_in_step(months: Sequence[int]) -> int:
    """Give the longest step that fits a year and all these month numbers: 3 for quarters.

    It is 12 if no year has more than one of them.
    """
    if len({month // 12 for month in months}) == len(months):
        return 12
    return math.gcd(12, *(later - earlier for earlier, later in pairwise(sorted(months))))


def value_of_year(
    values: pd.Series,
    years: pd.Series | list[pd.Series],
    how: Literal["mean", "sum", "last", "max"],
    least: int = 1,
) -> pd.Series:
    """Give each row the value of its whole year, made from those of the year's periods.

    Args:
        values: Each period's value. For `last` they are in order of time.
        years: Each period's year, or that after the names of its series.
        how: `mean` for a level, `sum` for a flow, and `last` or `max` for a running total.
        least: The values that a year must have. One with fewer is NaN.
    """
    periods = values.groupby(years)
    return periods.transform(how).where(periods.transform("count") >= least)
