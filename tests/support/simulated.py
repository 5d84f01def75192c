"""Simulated costs whose true curve is known."""

import numpy as np
import pandas as pd

from doublings.curves.methods import METHODS
from doublings.errors import NotApplicable

YEAR = np.arange(30.0)
EXPERIENCE = 1.25**YEAR
LINE = EXPERIENCE**-0.32
"""Thirty years of costs that follow a power law exactly."""
SHOCKS = np.random.default_rng(7).normal(0, 0.05, (200, 30))
"""Independent shocks to log cost, as series by years. Their running sums are shocks that last."""


def table_of(costs):
    """Give a table with a series for each row of costs, over `EXPERIENCE` and from 1990."""
    return pd.DataFrame(
        {
            "technology": np.repeat([f"t{n:03}" for n in range(len(costs))], 30),
            "year": np.tile(1990 + YEAR, len(costs)),
            "cost": costs.ravel(),
            "cumulative_production": np.tile(EXPERIENCE, len(costs)),
        }
    )


def has_floor(cost):
    """Whether the fit finds a floor under these costs, over `EXPERIENCE`."""
    try:
        return METHODS["floor"](YEAR, EXPERIENCE, cost, None).floor_cost > 0
    except NotApplicable:
        return False


def steady_series(growth, exponent, noise, trend=0.0, years=25):
    """Give a table in which log experience grows steadily, and log cost has lasting shocks."""
    x = growth * np.arange(years)
    walk = np.random.default_rng(4).normal(trend, noise, years).cumsum()
    columns = {"cost": np.exp(exponent * x + walk), "cumulative_production": np.exp(x)}
    return pd.DataFrame({"year": 2000 + np.arange(years)} | columns)


def moving_average_walk(years, rho=0.0):
    """Give a table from the year 1500 in which log cost drifts down with MA(1) noise."""
    shocks = np.random.default_rng(5).normal(0, 0.1, years + 1)
    cost = np.exp(np.cumsum(-0.03 + shocks[1:] + rho * shocks[:-1]))
    return pd.DataFrame(
        {
            "year": 1500 + np.arange(years),
            "cost": cost,
            "cumulative_production": 1.1 ** np.arange(years),
        }
    )


def logs_of(table):
    """Give the log experience and the log cost of a table with one series."""
    return np.log(table[["cumulative_production", "cost"]].to_numpy().T)
