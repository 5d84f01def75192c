"""Notebook functions for hindcasts."""

from typing import Unpack

import pandas as pd

from doublings.analyses import hindcasts
from doublings.analyses import trends as trend_analysis
from doublings.api.inputs import Data, InputOptions, Names, answer, load, names
from doublings.errors import chosen
from doublings.settings.base import from_flags
from doublings.settings.config import Settings
from doublings.settings.forecasts import ForecastSettings
from doublings.settings.hindcasts import HindcastSettings
from doublings.tables.catalogue import TABLES


def trends(*data: Data, **options: Unpack[InputOptions]) -> pd.DataFrame:
    """Drift and volatility of cost, production and experience."""
    return answer(
        TABLES["trends"], trend_analysis.analyse(load(data, options), Settings.model_validate({}))
    )


def hindcast(
    *data: Data,
    model: Names = None,
    window: int | None = None,
    horizon: int | None = None,
    each: bool = False,
    surrogates: int = 0,
    rho: float | str | None = None,
    theta: float | str | None = None,
    table: str = "hindcast",
    **options: Unpack[InputOptions],
) -> pd.DataFrame:
    """Scores of past forecasts, or with `each` the forecasts themselves."""
    section = from_flags(
        HindcastSettings, models=names(model), window=window, horizon=horizon, surrogates=surrogates
    )
    chosen([table], ("hindcast", "horizons", "pit"), "table")
    noise = from_flags(ForecastSettings, rho=rho, theta=theta)
    made = hindcasts.analyse(
        load(data, options), Settings.model_validate({"hindcast": section, "forecast": noise})
    )
    return answer(TABLES["hindcast_each" if each else table], made)
