"""One function a quick look. What is dropped or skipped comes as a `DoublingsWarning`."""

from collections.abc import Sequence
from typing import Unpack

import pandas as pd

from doublings.analyses import fits, forecasts, hindcasts
from doublings.analyses import trends as trend_analysis
from doublings.api.inputs import Data, InputOptions, answer, load, load_frames
from doublings.settings.base import from_flags
from doublings.settings.config import Settings
from doublings.settings.fits import CurveSettings
from doublings.settings.forecasts import ForecastSettings
from doublings.settings.hindcasts import HindcastSettings
from doublings.tables.catalogue import TABLES

Names = str | Sequence[str] | None


def _names(given: Names) -> Sequence[str] | None:
    return [given] if isinstance(given, str) else given or None


def prepare(*data: Data, **options: Unpack[InputOptions]) -> pd.DataFrame:
    """Costs in one money, with their experience."""
    return answer(TABLES["series"], load_frames(data, options))


def fit(*data: Data, method: Names = None, **options: Unpack[InputOptions]) -> pd.DataFrame:
    """Learning rates with their errors."""
    settings = Settings.model_validate({"fit": from_flags(CurveSettings, methods=_names(method))})
    return answer(TABLES["fits"], fits.analyse(load(data, options), settings))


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
    **options: Unpack[InputOptions],
) -> pd.DataFrame:
    """Scores of past forecasts, or with `each` the forecasts themselves."""
    section = from_flags(HindcastSettings, models=_names(model), window=window, horizon=horizon)
    made = hindcasts.analyse(load(data, options), Settings.model_validate({"hindcast": section}))
    return answer(TABLES["hindcast_each" if each else "hindcast"], made)


def forecast(
    *data: Data,
    model: Names = None,
    to: int | None = None,
    growth: float | None = None,
    **options: Unpack[InputOptions],
) -> pd.DataFrame:
    """Future costs with their intervals, by `wright` unless told otherwise."""
    section = from_flags(ForecastSettings, models=_names(model or "wright"), to=to, growth=growth)
    made = forecasts.analyse(load(data, options), Settings.model_validate({"forecast": section}))
    return answer(TABLES["forecasts"], made)
