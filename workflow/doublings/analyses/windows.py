"""Nemet's `windows` and `monitor` tables."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from doublings.analyses.breakeven import NEVER, start_of
from doublings.analyses.series import Remarks, Series, money_of
from doublings.curves.arrays import exponentiated
from doublings.curves.breakeven import log_growth, subsidy
from doublings.curves.models import MODELS
from doublings.curves.windows import Windows, all_windows
from doublings.errors import NotApplicable
from doublings.settings.config import Settings
from doublings.settings.outlook import OutlookSettings
from doublings.tables.frames import Frames, Piece, stacked
from doublings.tables.outlook import MONITOR, WINDOWS


def _fitted(one: Series, settings: OutlookSettings) -> Windows:
    return all_windows(
        one.year, np.log(one.known_experience()), np.log(one.cost), settings.min_years
    )


def _windows(one: Series, settings: OutlookSettings) -> list[Piece]:
    found = _fitted(one, settings)
    if not len(found.first):
        raise NotApplicable(
            f"it has no window of {settings.min_years} years with growing experience"
        )
    columns: dict[str, Any] = {
        "technology": one.technology,
        "first_year": one.year[found.first],
        "last_year": one.year[found.last],
        "learning_rate": 1 - exponentiated(found.exponent * np.log(2)),
        "timing": one.timing,
        "initial": one.initial,
    }
    own, cost, experience, target = start_of(one, settings)
    if target is not None:
        growth, ratio, (money, unit) = settings.growth, target / cost, money_of(one)
        base = cost * money * (own.production or experience * growth / (1 + growth))
        years = log_growth(found.exponent, ratio) / np.log1p(growth)
        # A window that never gets there has no sum.
        exponent = np.where(np.isnan(years), np.nan, found.exponent)
        columns |= {
            "target": target,
            "crossover_year": one.year[-1] + years,
            "money_unit": unit,
            "subsidy": base * subsidy(exponent, ratio, growth, settings.discount),
            # Niche buyers pay half of the gap to the target.
            "niche_savings": base
            * subsidy(exponent, ratio, growth, settings.discount, settings.niche)
            * (0.5 if settings.niche else 0),
            "status": np.where(np.isnan(years), NEVER, ""),
        }
    return [columns]


def _outside(actual: float, low: float, high: float) -> bool:
    # The slack keeps rounding from failing a perfect power law.
    return bool(actual < low * (1 - 1e-9) or actual > high * (1 + 1e-9))


def _monitor(one: Series, settings: OutlookSettings) -> list[Piece]:
    found = _fitted(one, settings)
    rows: list[Any] = []
    x, y = np.log(one.experience), np.log(one.cost)
    for row, year in enumerate(one.year):
        known = int(np.searchsorted(one.year, settings.since or year))
        early = year < (settings.since or one.year[0] + settings.min_years)
        if early or known < 3 or x[known - 1] == x[0]:
            continue
        forecast = MODELS["loglog"].predict(
            x[:known], y[:known], np.array(x[row] - x[known - 1]), np.ones(1), 0
        )
        low, high = (float(exponentiated(forecast.quantile(share))) for share in (0.025, 0.975))
        actual = one.cost[row]
        rows.append(
            {
                "technology": one.technology,
                "year": year,
                "actual": actual,
                "lower_95": low,
                "upper_95": high,
                "outside_interval": _outside(actual, low, high),
            }
        )
        if (earlier := one.year[found.last] < year).any():
            # Each window is continued from its own last cost (Eq 7).
            last = found.last[earlier]
            logs = y[last] + found.exponent[earlier] * (x[row] - x[last])
            low, high = float(exponentiated(logs.min())), float(exponentiated(logs.max()))
            rows[-1] |= {
                "envelope_low": low,
                "envelope_high": high,
                "outside_envelope": _outside(actual, low, high),
            }
    if not rows:
        raise NotApplicable("no year has enough years before it")
    return rows


_TABLES = {"windows": (WINDOWS, _windows), "monitor": (MONITOR, _monitor)}


def analyse(
    series: Sequence[Series], settings: Settings, only: Sequence[str] = tuple(_TABLES)
) -> Frames:
    remarks, made = Remarks(), {}
    for name in only:
        (table, compute), parts = _TABLES[name], []
        for one in series:
            with remarks.attempt(one.technology, name):
                parts += compute(one, settings.outlook)
        made[name] = stacked(table, parts)
    return made | remarks.frames()
