"""Notebook functions for forecasts."""

from typing import Unpack

import pandas as pd

from doublings.analyses import forecasts
from doublings.api.inputs import Data, InputOptions, Names, answer, load, names
from doublings.settings.base import from_flags
from doublings.settings.config import Settings
from doublings.settings.forecasts import ForecastSettings
from doublings.tables.catalogue import TABLES


def forecast(
    *data: Data,
    model: Names = None,
    to: int | None = None,
    growth: float | None = None,
    target: float | None = None,
    rho: float | str | None = None,
    theta: float | str | None = None,
    **options: Unpack[InputOptions],
) -> pd.DataFrame:
    """Future costs with their intervals, by `wright` unless told otherwise."""
    section = from_flags(
        ForecastSettings,
        models=names(model or "wright"),
        to=to,
        growth=growth,
        target=target,
        rho=rho,
        theta=theta,
    )
    made = forecasts.analyse(load(data, options), Settings.model_validate({"forecast": section}))
    return answer(TABLES["forecasts"], made)
