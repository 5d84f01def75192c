"""Experience from yearly or cumulative production."""

import numpy as np

from doublings.curves.arrays import Floats
from doublings.errors import NotApplicable


def inferred_initial(production: Floats) -> float:
    """Experience before the first of consecutive years (Lafond et al. 2018, §3.2)."""
    if len(production) < 2 or not production[-1] > production[0] > 0:
        raise NotApplicable(
            "production does not grow from its first year to its last, so the initial experience "
            "cannot be inferred; choose --initial reported, zero or a number",
            kind="initial-not-inferable",
        )
    growth = np.expm1(np.log(production[-1] / production[0]) / (len(production) - 1))
    return float(production[0] / growth)


def summed(production: Floats, initial: float, timing: str) -> Floats:
    """Experience in each year: `initial`, and the `production` up to its `start` or its `end`,
    as `timing` says.
    """
    totals = initial + np.concatenate([[0.0], np.cumsum(production)])
    return totals[1:] if timing == "end" else totals[:-1]


def year_before(year: Floats, values: Floats) -> Floats:
    """Each row's value a row earlier, unknown after a gap."""
    return np.concatenate([[np.nan], np.where(np.diff(year) <= 1, values[:-1], np.nan)])
