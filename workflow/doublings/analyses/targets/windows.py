"""Nemet's `windows`, their `percentiles`, and the `monitor` table."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from doublings.analyses.money_factor import worth_of
from doublings.analyses.series import Remarks, Series
from doublings.analyses.targets.breakeven import NEVER, start_of
from doublings.curves.arrays import Floats, exponentiated
from doublings.curves.breakeven import log_growth, subsidy
from doublings.curves.lasting import CARRY_OVER, periods_of
from doublings.curves.models import MODELS
from doublings.curves.windows import Windows, all_windows
from doublings.errors import NotApplicable
from doublings.settings.config import Settings
from doublings.settings.outlook import OutlookSettings
from doublings.tables.frames import Frames, Piece, stacked
from doublings.tables.targets import MONITOR, PERCENTILES, WINDOWS

_PERCENTS = np.array([5, 50, 95])
_RANKED_LAST = 1e300


def _fitted(one: Series, settings: OutlookSettings) -> Windows:
    return all_windows(
        one.year, np.log(one.known_experience()), np.log(one.cost), settings.min_years
    )


def _windows(one: Series, settings: OutlookSettings) -> list[Piece]:
    found = _fitted(one, settings)
    if not len(found.first):
        raise NotApplicable(
            f"it has no window of {settings.min_years} years with growing experience",
            kind="no-window",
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
        growth, ratio, worth = settings.growth, target / cost, worth_of(one, settings)
        base = cost * worth.factor * (own.production or experience * growth / (1 + growth))
        years = log_growth(found.exponent, ratio) / np.log1p(growth)
        # A window that never gets there has no sum.
        exponent = np.where(np.isnan(years), np.nan, found.exponent)
        columns |= {
            "target": target,
            "crossover_year": one.year[-1] + years,
            "money_unit": worth.unit,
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


def _verdict(one: Series, known: int, row: int) -> dict[str, Any]:
    """A year's cost against Wright's law from the last of the `known` rows, as shocks last."""
    periods = periods_of(one.year[:known])
    x, y = (periods.means(np.log(own[:known])) for own in (one.experience, one.yearly_cost))
    if len(x) < 3 or x[-1] == x[0]:
        return {}
    model = MODELS["wright"].over(np.r_[0, periods.spans.cumsum()])
    years = np.array(max(one.year[row] - one.year[known - 1], 1))
    forecast = model.predict(x, y, np.log(one.experience[row]) - x[-1], years, CARRY_OVER)
    low, high = (float(exponentiated(forecast.quantile(share))) for share in (0.025, 0.975))
    return {
        "usual_lower_95": low,
        "usual_upper_95": high,
        "surprising": _outside(one.yearly_cost[row], low, high),
    }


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
            | _verdict(one, known, row)
        )
        if (earlier := one.year[found.last] < year).any():
            # Each window is continued from its own last cost (Eq 7).
            last = found.last[earlier]
            logs = np.log(one.yearly_cost[last]) + found.exponent[earlier] * (x[row] - x[last])
            low, high = float(exponentiated(logs.min())), float(exponentiated(logs.max()))
            rows[-1] |= {
                "envelope_low": low,
                "envelope_high": high,
                "outside_envelope": _outside(actual, low, high),
            }
    if not rows:
        raise NotApplicable("no year has enough years before it", kind="few-years")
    return rows


def _spread(values: Floats, downward: bool = False) -> Floats:
    """Percentiles by Hazen's rule, and the standard deviation. NaN is never, and ranks last."""
    known = values[~np.isnan(values)]
    ranked = np.where(np.isnan(values), -_RANKED_LAST if downward else _RANKED_LAST, values)
    ends = np.percentile(ranked, 100 - _PERCENTS if downward else _PERCENTS, method="hazen")
    whole = len(known) == len(values) > 1 and np.abs(known).max() < 1e150
    return np.append(
        np.where(np.abs(ends) < 1e200, ends, np.nan), known.std(ddof=1) if whole else np.nan
    )


def _percentiles(one: Series, settings: OutlookSettings) -> list[Piece]:
    """Of one series' piece of `windows`. Rates run downward, as crossover years run upward."""
    pieces: list[Piece] = []
    [windows] = _windows(one, settings)
    last = windows["last_year"]
    for name, chosen in (("all", np.full(len(last), True)), ("latest", last == last.max())):
        own = {
            "technology": windows["technology"],
            "windows": name,
            "statistic": np.array([*map(str, _PERCENTS), "sd"], dtype=object),
            "n": int(chosen.sum()),
            "learning_rate": _spread(windows["learning_rate"][chosen], downward=True),
        }
        if "subsidy" in windows:
            subsidy, saved = windows["subsidy"][chosen], windows["niche_savings"][chosen]
            share = (saved / np.where(subsidy > 0, subsidy, np.nan))[subsidy > 0]
            own |= {
                "crossover_year": _spread(windows["crossover_year"][chosen]),
                "subsidy": _spread(subsidy),
                "subsidy_after_niches": _spread(subsidy - saved),
                "niche_share": _spread(share) if len(share) else np.nan,
                "never": int(np.isnan(windows["crossover_year"][chosen]).sum()),
                "money_unit": windows["money_unit"],
            }
        pieces.append(own)
    return pieces


_TABLES = {
    "windows": (WINDOWS, _windows),
    "percentiles": (PERCENTILES, _percentiles),
    "monitor": (MONITOR, _monitor),
}


def analyse(
    series: Sequence[Series], settings: Settings, only: Sequence[str] = tuple(_TABLES)
) -> Frames:
    remarks, made = Remarks(), {}
    for name in only:
        (table, compute), parts = _TABLES[name], []
        for one in series:
            with remarks.attempt(one.technology, name):
                parts += (own := compute(one, settings.outlook))
                if "money_unit" in own[0] and (said := worth_of(one, settings.outlook).remark):
                    remarks.note(one.technology, said)
        made[name] = stacked(table, parts)
    return made | remarks.frames()
