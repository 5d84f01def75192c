"""The `forecasts` table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from doublings.analyses.calibration import autocorrelation
from doublings.analyses.series import Remarks, Series
from doublings.curves.fits import enough, yearly_steps
from doublings.curves.models import MODELS
from doublings.curves.student import Student
from doublings.errors import NotApplicable, chosen
from doublings.settings.config import Settings
from doublings.settings.forecasts import ForecastSettings
from doublings.tables.forecasts import FORECASTS, QUANTILES
from doublings.tables.frames import Frames, frame

_DEFAULT_YEARS = 20


def cost_quantiles(forecast: Student) -> dict[str, Any]:
    """The median and the six bounds as costs. A bound too large for a float is left empty."""
    logs = {"median": forecast.location} | {
        name: forecast.quantile(share) for name, share in QUANTILES.items()
    }
    return {name: np.exp(np.where(value > 700, np.nan, value)) for name, value in logs.items()}


def _forecast(one: Series, name: str, settings: ForecastSettings, rho: float) -> pd.DataFrame:
    model = MODELS[name]
    x = np.log(one.known_experience() if model.needs_experience else one.experience)
    enough(len(x), 3)
    if model.needs_every_year:
        yearly_steps(one.year)
    if model.needs_experience and x[-1] == x[0]:
        raise NotApplicable("experience does not grow")
    horizon = np.arange(1.0, int(settings.to - one.year[-1] if settings.to else _DEFAULT_YEARS) + 1)
    if not len(horizon):
        raise NotApplicable(f"the series already reaches {settings.to}")
    past = (x[-1] - x[0]) / (one.year[-1] - one.year[0])
    ahead = horizon * (past if settings.growth is None else np.log1p(settings.growth))
    forecast = model.predict(x, np.log(one.cost), ahead, horizon, rho)
    if x[-1] + ahead[-1] > 700 or np.abs(forecast.location).max() > 700:
        raise NotApplicable("the forecast leaves the range of numbers; choose an earlier year")
    return pd.DataFrame(
        {
            "technology": one.technology,
            "model": name,
            "scenario": "past-growth" if settings.growth is None else "given-growth",
            "year": one.year[-1] + horizon,
            "experience": np.exp(x[-1] + ahead),
            "log_sd": forecast.scale,
            "autocorrelation": np.nan if name == "loglog" else rho,
            "probability_under_target": forecast.cdf(np.log(np.array(settings.target or np.nan))),
            "timing": one.timing,
            "initial": one.initial,
            **cost_quantiles(forecast),
        }
    )


def analyse(series: Sequence[Series], settings: Settings) -> Frames:
    models = chosen(settings.forecast.models, MODELS, "model")
    rho = {name: autocorrelation(series, settings.forecast, name) for name in models}
    remarks, parts = Remarks(), []
    for one in series:
        for name in models:
            with remarks.attempt(one.technology, "forecasts", name):
                parts.append(_forecast(one, name, settings.forecast, rho[name]))
    return {"forecasts": frame(FORECASTS, pd.concat(parts) if parts else [])} | remarks.frames()
