"""Refuses more sample paths than fit in memory, before any is drawn."""

from collections.abc import Sequence

from doublings.analyses.forecasts.scenarios import years_ahead
from doublings.analyses.series import Series
from doublings.errors import InputError, NotApplicable
from doublings.settings.forecasts import ForecastSettings

_MOST_DRAWN = 20_000_000
"""Paths times years of one series, over its scenarios: 160 MB for each array of them."""
_MOST_LISTED = 5_000_000
"""Rows of the `paths` table."""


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
