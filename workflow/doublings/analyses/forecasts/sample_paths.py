"""What sample paths say: when a target is reached, at what price, and how scenarios differ."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from doublings.analyses.forecasts.scenarios import years_ahead
from doublings.analyses.money_factor import Worth
from doublings.analyses.series import Series
from doublings.curves.arrays import Floats, exponentiated
from doublings.curves.crossing import crossing
from doublings.curves.lattice import Integrated
from doublings.curves.stated import Above
from doublings.curves.student import Student
from doublings.errors import InputError, NotApplicable
from doublings.settings.forecasts import ForecastSettings
from doublings.tables.forecasts import QUANTILES
from doublings.tables.frames import Piece

_SHARES = {"median": 0.5} | QUANTILES
_MOST_DRAWN = 20_000_000
"""Paths times years of one series, over its scenarios: 160 MB for each array of them."""
_MOST_LISTED = 5_000_000
"""Rows of the `paths` table."""


@dataclass(frozen=True)
class Paths:
    """One technology, model and scenario, as draws by years."""

    key: dict[str, str]
    one: Series
    ahead: Floats
    log_costs: Floats

    @property
    def years(self) -> Floats:
        return np.asarray(self.one.year[-1] + np.arange(1.0, self.log_costs.shape[1] + 1))


def cost_quantiles(forecast: Student | Integrated | Above) -> dict[str, Floats]:
    return {name: exponentiated(forecast.quantile(share)) for name, share in _SHARES.items()}


def drawn_quantiles(draws: Floats) -> dict[str, Floats]:
    """The draws that have each share below them, so infinite ones do no harm."""
    ordered = np.sort(np.ascontiguousarray(draws.T))
    return {name: ordered[..., int(share * len(draws))] for name, share in _SHARES.items()}


def spread(name: str, draws: Floats) -> dict[str, Any]:
    return {
        f"{name}_{end}": value if np.isfinite(value) else np.nan
        for end, value in drawn_quantiles(draws).items()
    }


def _on_target(paths: Paths, target: float, worth: Worth) -> Iterator[tuple[str, Piece]]:
    one, years, cost = paths.one, paths.years, paths.one.latest_cost
    found = crossing(paths.log_costs - np.log(cost), paths.ahead, target / cost)
    reached = np.searchsorted(np.sort(found.years), np.arange(1, len(years) + 1), "right")
    key, shares = paths.key | {"target": target}, reached / len(found.years)
    yield "chances", key | {"year": years, "probability_reached": shares}
    spent = found.investment * cost * one.experience[-1] * worth.factor
    yield (
        "crossover",
        key
        | {"last_year": years[-1], "probability_reached": shares[-1], "money_unit": worth.unit}
        | spread("year", one.year[-1] + found.years)
        | spread("investment", spent),
    )


def _contrast(paths: Paths, baseline: Paths) -> Piece:
    years = min(len(paths.years), len(baseline.years))
    gaps = paths.log_costs[:, :years] - baseline.log_costs[:, :years]
    return (
        paths.key
        | {"baseline": baseline.key["scenario"], "year": paths.years[:years]}
        | {f"ratio_{end}": exponentiated(gap) for end, gap in drawn_quantiles(gaps).items()}
        | {"probability_cheaper": (gaps < 0).mean(0)}
    )


def _listed(paths: Paths, count: int) -> Piece:
    ahead = np.broadcast_to(paths.ahead, paths.log_costs.shape)[:count]
    return paths.key | {
        "path": np.repeat(np.arange(1, count + 1), len(paths.years)),
        "year": np.tile(paths.years, count),
        "experience": exponentiated(np.log(paths.one.experience[-1]) + ahead.ravel()),
        "cost": exponentiated(paths.log_costs[:count].ravel()),
    }


def answers(
    drawn: Sequence[Paths], target: float | None, listed: int, worth: Worth
) -> Iterator[tuple[str, Piece]]:
    """Pieces of tables by name, from the scenarios of one technology and model."""
    for index, paths in enumerate(drawn):
        if target:
            yield from _on_target(paths, target, worth)
        # Without experience, a series is the same in every scenario.
        for baseline in drawn[:index] if np.isfinite(paths.one.experience[-1]) else ():
            yield "contrasts", _contrast(paths, baseline)
        if listed:
            yield "paths", _listed(paths, listed)


def _years(one: Series, settings: ForecastSettings) -> int:
    try:
        return len(years_ahead(one, settings))
    except NotApplicable:
        return 0


def check_paths(series: Sequence[Series], settings: ForecastSettings, models: int) -> None:
    """`models` is how many of them list their paths."""
    years = [_years(one, settings) for one in series]
    scenarios, paths = len(settings.all_scenarios()), max(settings.draws, settings.paths)
    for asked, limit, count in (
        (paths * max(years, default=0) * scenarios, _MOST_DRAWN, paths),
        (settings.paths * sum(years) * scenarios * models, _MOST_LISTED, settings.paths),
    ):
        if asked > limit:
            fewer = int(count * limit / asked)
            flag = f"--paths {fewer}" if count == settings.paths else f"forecast.draws: {fewer}"
            raise InputError(
                f"{count:,} paths make {asked:,.0f} values over all years and scenarios, more than "
                f"the limit of {limit:,}. Choose an earlier last year, or {flag}.",
                kind="too-many-paths",
            )
