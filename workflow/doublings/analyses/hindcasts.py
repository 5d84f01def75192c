"""The `hindcast` and `pit` tables, and the single forecasts behind them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from doublings.analyses.forecasts import cost_quantiles
from doublings.analyses.series import Remarks, Series
from doublings.curves.fits import enough, yearly_steps
from doublings.curves.models import MODELS
from doublings.errors import NotApplicable, chosen
from doublings.settings.config import Settings
from doublings.tables.declaration import ALL
from doublings.tables.frames import Frames, frame
from doublings.tables.hindcasts import EACH, HINDCAST, PIT


def _hindcast(one: Series, name: str, settings: Settings) -> pd.DataFrame:
    model, window = MODELS[name], settings.hindcast.window
    x = np.log(one.known_experience() if model.needs_experience else one.experience)
    y = np.log(one.cost)
    enough(len(y), window + 2)
    yearly_steps(one.year)
    gaps = np.arange(len(y)) - np.arange(window, len(y))[:, None]
    usable = (gaps > 0) & (gaps <= settings.hindcast.horizon)
    if model.needs_experience:
        usable &= (x[window:] > x[:-window])[:, None]
    first, target = np.nonzero(usable)
    if not len(first):
        raise NotApplicable("experience does not grow in any window")
    origin = first + window
    forecast = model.predict(
        sliding_window_view(x, window + 1)[first],
        sliding_window_view(y, window + 1)[first],
        x[target] - x[origin],
        (target - origin).astype(float),
        settings.forecast.autocorrelation(name),
    )
    return pd.DataFrame(
        {
            "technology": one.technology,
            "model": name,
            "origin": one.year[origin],
            "year": one.year[target],
            "actual": one.cost[target],
            "pit": forecast.cdf(y[target]),
            "crps": forecast.crps(y[target]),
            "error": y[target] - forecast.location,
            **cost_quantiles(forecast),
        }
    )


def _scores(each: pd.DataFrame) -> dict[str, Any]:
    off_centre = (each["pit"] - 0.5).abs()
    return {
        "forecasts": len(each),
        "crps": each["crps"].mean(),
        "mse": (each["error"] ** 2).mean(),
        "coverage_80": (off_centre <= 0.4).mean(),
        "coverage_95": (off_centre <= 0.475).mean(),
    }


def analyse(series: Sequence[Series], settings: Settings) -> Frames:
    models = chosen(settings.hindcast.models, MODELS, "model")
    remarks, parts, rows, bins = Remarks(), [], [], []
    for one in series:
        for name in models:
            with remarks.attempt(one.technology, "hindcast", name):
                parts.append(_hindcast(one, name, settings))
                rows.append({"technology": one.technology, "model": name} | _scores(parts[-1]))
    each = pd.concat(parts) if parts else frame(EACH, []).assign(error=0.0)
    for name, own in each.groupby("model", sort=False):
        rows.append({"technology": ALL, "all_technologies": True, "model": name} | _scores(own))
        counts, _ = np.histogram(own["pit"], bins=10, range=(0, 1))
        bins += [
            {"model": name, "decile": decile, "share": count / len(own)}
            for decile, count in enumerate(counts, 1)
        ]
    made = {"hindcast": frame(HINDCAST, rows), "pit": frame(PIT, bins)}
    return made | {EACH.name: frame(EACH, each.drop(columns="error"))} | remarks.frames()
