"""The scores of past forecasts: by technology, by horizon and by decile."""

from collections.abc import Sequence
from dataclasses import astuple
from typing import Any

import numpy as np
import pandas as pd

from doublings.analyses.calibration import autocorrelation
from doublings.analyses.forecasts import cost_quantiles
from doublings.analyses.series import Remarks, Series
from doublings.curves.arrays import Floats, stream
from doublings.curves.fits import enough, yearly_steps
from doublings.curves.hindcast import Hindcast, Sums, roll, sums, surrogate_costs
from doublings.curves.models import MODELS
from doublings.errors import NotApplicable, chosen
from doublings.settings.config import Settings
from doublings.tables.declaration import ALL
from doublings.tables.frames import Frames, frame
from doublings.tables.hindcasts import EACH, HINDCAST, HORIZONS, PIT


def _roll(one: Series, name: str, y: Floats, settings: Settings, rho: float) -> Hindcast:
    model, window = MODELS[name], settings.hindcast.window
    x = np.log(one.known_experience() if model.needs_experience else one.experience)
    enough(len(x), window + 2)
    yearly_steps(one.year)
    found = roll(model, x, y, window, settings.hindcast.horizon, rho)
    if not len(found.origin):
        raise NotApplicable("experience does not grow in any window")
    return found


def _each(one: Series, name: str, found: Hindcast) -> pd.DataFrame:
    actual = one.cost[found.target]
    return pd.DataFrame(
        {
            "technology": one.technology,
            "model": name,
            "origin": one.year[found.origin],
            "year": one.year[found.target],
            "actual": actual,
            "pit": found.forecast.cdf(np.log(actual)),
            "crps": found.forecast.crps(np.log(actual)),
            "error": found.error,
            **cost_quantiles(found.forecast),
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


def _surrogates(
    used: list[Series], name: str, settings: Settings, rho: float, common: float
) -> Sums:
    """Every model meets the same surrogate costs, drawn with the `common` coefficient."""
    count, horizon = settings.hindcast.surrogates, settings.hindcast.horizon
    totals = [np.zeros((count, *shape)) for shape in ((), (10,), (horizon,), (horizon,))]
    for one in used:
        x = np.log(one.experience) if one.experience[-1] > one.experience[0] else one.year
        random, done = stream(settings.seed, "surrogates", one.technology), 0
        for block in surrogate_costs(x, np.log(one.cost), common, count, random):
            found = sums(_roll(one, name, block, settings, rho), horizon)
            for total, part in zip(totals, astuple(found), strict=True):
                total[done : done + len(block)] += part
            done += len(block)
    return Sums(*totals)


def _band(name: str, values: Floats) -> dict[str, Any]:
    if not len(values):
        return {}
    low, high = np.quantile(values, [0.025, 0.975], axis=0)
    return {name: values.mean(0), f"{name}_low": low, f"{name}_high": high}


def _normalised(found: Sums) -> Floats:
    return found.normalised / np.where(found.normalised_count > 0, found.normalised_count, np.nan)


def analyse(series: Sequence[Series], settings: Settings) -> Frames:
    remarks, rows, horizon = Remarks(), [], settings.hindcast.horizon
    parts: dict[str, list[pd.DataFrame]] = {table.name: [] for table in (EACH, PIT, HORIZONS)}
    for name in chosen(settings.hindcast.models, MODELS, "model"):
        rho, used, singles, summed = autocorrelation(series, settings.forecast, name), [], [], []
        for one in series:
            with remarks.attempt(one.technology, "hindcast", name):
                found = _roll(one, name, np.log(one.cost), settings, rho)
                used.append(one)
                singles.append(_each(one, name, found))
                summed.append(astuple(sums(found, horizon)))
                rows.append({"technology": one.technology, "model": name} | _scores(singles[-1]))
        if not used:
            continue
        each, real = (
            pd.concat(singles),
            Sums(*(np.sum(part, axis=0) for part in zip(*summed, strict=True))),
        )
        common = (
            autocorrelation(series, settings.forecast, "wright")
            if settings.hindcast.surrogates
            else rho
        )
        fake = _surrogates(used, name, settings, rho, common)
        rows.append(
            {"technology": ALL, "all_technologies": True, "model": name}
            | _scores(each)
            | _band("surrogate_mse", fake.squares / len(each))
        )
        parts[EACH.name].append(each.drop(columns="error"))
        parts[PIT.name].append(
            pd.DataFrame(
                {"model": name, "decile": range(1, 11), "share": real.deciles / len(each)}
                | _band("surrogate_share", fake.deciles / len(each))
            )
        )
        scores = {
            round(years): _scores(own)
            for years, own in each.groupby((each["year"] - each["origin"]).round().to_numpy())
        }
        errors = pd.DataFrame(
            {"model": name, "horizon": range(1, horizon + 1), "normalised_mse": _normalised(real)}
            | _band("surrogate_normalised_mse", _normalised(fake))
        )
        parts[HORIZONS.name].append(errors.join(pd.DataFrame(scores).T, on="horizon", how="inner"))
    made = {
        table.name: frame(table, pd.concat(parts[table.name]) if parts[table.name] else [])
        for table in (EACH, PIT, HORIZONS)
    }
    scored = frame(HINDCAST, rows).sort_values(["all_technologies", "technology"], kind="stable")
    return made | {"hindcast": scored} | remarks.frames()
