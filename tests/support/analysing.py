"""Analyses at their own level. Preparing a series costs far more than analysing it."""

import numpy as np

from doublings.analyses.forecasts import forecast_tables
from doublings.analyses.series import Production, Series
from doublings.settings.config import Settings


def series_of(data, name="a"):
    """Make a series from a frame of `year`, `cost` and `cumulative_production`, as it stands."""
    year, cost, total = (data[c].to_numpy(float) for c in ("year", "cost", "cumulative_production"))
    yearly, counted = np.diff(total, prepend=np.nan), {"timing": "end", "initial": "reported"}
    made = Production(year, yearly, total, **counted)
    return Series(name, year, cost, total, yearly, np.full(len(year), np.nan), made=made, **counted)


def forecast_of(data, **section):
    """Give all the tables of a frame's forecast, under these keys of the config's `forecast`.

    If they choose a `scenario`, no other is forecast.
    """
    settings = Settings(forecast=section, outlook={"target_share": None})
    label = section.get("scenario")
    scenarios = {label: settings.forecast.all_scenarios()[label]} if label else None
    return forecast_tables.analyse([series_of(data)], settings, scenarios=scenarios)
