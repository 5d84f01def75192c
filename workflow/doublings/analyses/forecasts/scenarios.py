"""A scenario of the config as one series' future experience.

A course is what a scenario says of one technology. `horizon` counts the years after the series'
last, and `ahead` is the log of experience over today's in each of them.
"""

from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from doublings.analyses.series import Series
from doublings.curves.arrays import Floats
from doublings.curves.deployment import DEGREES, expected
from doublings.curves.growth import s_curve
from doublings.curves.prior import Slowing
from doublings.errors import NotApplicable
from doublings.settings.forecasts import EXPECTED, Course, ForecastSettings, Scenario

_DEFAULT_YEARS = 20
_BOUNDS = stdtrit(DEGREES, [[0.025], [0.5], [0.975]])


def course_of(technology: str, scenario: Scenario) -> Course | None:
    """Give the course that a scenario sets for a technology, or None if it is only for others."""
    if technology in scenario.technologies:
        return scenario.technologies[technology]
    return None if scenario.technologies and not scenario.rules() else scenario


def years_ahead(series: Series, settings: ForecastSettings) -> Floats:
    """Count 1, 2, … up to the last year of the forecast.

    Unless that is set, it is twenty years on, or the end of a longer table in a scenario.
    """
    courses = (course_of(series.technology, scenario) for scenario in settings.scenarios.values())
    tabled = [
        year for course in courses if course for year in (*course.experience, *course.production)
    ]
    last = settings.to or max([series.year[-1] + _DEFAULT_YEARS, *tabled])
    if last - series.year[-1] < 1:
        raise NotApplicable(
            f"the series already reaches {settings.to}", kind="year-already-reached"
        )
    return np.arange(1.0, int(last - series.year[-1] + 1e-9) + 1)


def _from_table(series: Series, course: Course, horizon: Floats, beyond: int) -> Floats:
    """Interpolate a course's table of experience or production, as `ahead`."""
    now, experience = series.year[-1], series.known_experience()[-1]
    later = sorted(
        item for item in (course.experience or course.production).items() if item[0] > now
    )
    if not later or later[-1][0] < now + 1:
        raise NotApplicable(f"its table has no year after {now:g}", kind="no-future-year")
    years, amounts = np.array(later, dtype=float).T
    steps, horizon = np.r_[0, years - now], horizon[horizon <= years[-1] - now + beyond]
    if course.experience:
        if amounts[0] < experience:
            raise NotApplicable(
                f"its table starts under the experience of {now:g}, {experience:g}",
                kind="scenario-behind-series",
            )
        return np.interp(horizon, steps, np.r_[0, np.log(amounts / experience)], right=np.nan)
    today = series.production[-1]
    if np.isnan(today) and min(course.production) <= now + 1:
        today = np.interp(now, *np.array(sorted(course.production.items()), dtype=float).T)
    if np.isnan(today):
        raise NotApplicable(
            f"the production of {now:g} is not known; give a table of experience",
            kind="last-production-unknown",
        )
    # With experience at the start of a year, a year's production counts in the next.
    made = np.interp(horizon - (series.timing == "start"), steps, np.r_[today, amounts])
    return np.asarray(np.log1p(made.cumsum() / experience))


def expected_ahead(
    series: Series, horizon: Floats, settings: ForecastSettings, shock: Floats
) -> Floats:
    """Give log experience over today's under `expected`, for each shock of a column."""
    if np.isnan(series.experience).any():
        return np.full(np.broadcast_shapes(shock.shape, horizon.shape), np.nan)
    year, x = series.log_experience_by_year()
    if len(year) < 2:
        raise NotApplicable(
            "expected growth sets out from a year's production, and none is stated",
            kind="last-production-unknown",
        )
    logs = expected(year, x, series.year[-1] + horizon, Slowing(**dict(settings.deployment)), shock)
    return np.asarray(logs - np.interp(series.year[-1], year, x))


def expected_range(series: Series, horizon: Floats, settings: ForecastSettings) -> Floats:
    """Give the 2.5%, 50% and 97.5% quantiles of `expected_ahead`, as three rows."""
    return expected_ahead(series, horizon, settings, _BOUNDS)


def known_ahead(series: Series) -> Floats:
    """Give log experience over today's in the years of known production after the last cost."""
    if not series.made or np.isnan(series.experience).any():
        return np.empty(0)
    year, x = series.log_experience_by_year()
    later = series.year[-1] + np.arange(
        1, int(min(series.made.year[-1], year[-1]) - series.year[-1]) + 1
    )
    return np.asarray(np.interp(later, year, x) - np.interp(series.year[-1], year, x))


def _is_past_growth(course: Course, settings: ForecastSettings) -> bool:
    growth = settings.growth if course.growth is None else course.growth
    planned = course.experience or course.production or course.ceiling
    return not (planned or growth == EXPECTED or isinstance(growth, float))


def experience_ahead(
    series: Series, course: Course, horizon: Floats, settings: ForecastSettings, beyond: int = 0
) -> Floats:
    """Give log experience over today's under a course, or its median; NaN without experience.

    A course sets out from the last known production, but for past growth, which is as published.
    One with a table ends with it, or `beyond` years later.
    """
    if course.growth == EXPECTED:
        return expected_ahead(series, horizon, settings, np.zeros(()))
    known = known_ahead(series)
    if not (series.made and len(known)) or _is_past_growth(course, settings):
        return _from_last_row(series, course, horizon, settings, beyond)
    ahead, rest = np.interp(horizon, np.arange(1, len(known) + 1), known), horizon > len(known)
    if not rest.any():
        return np.asarray(ahead)
    year = series.year[-1] + len(known)
    later = replace(
        series,
        year=np.r_[series.year, year],
        experience=np.r_[series.experience, series.experience[-1] * np.exp(known[-1])],
        production=np.r_[series.production, np.interp(year, series.made.year, series.made.yearly)],
    )
    further = _from_last_row(later, course, horizon[rest] - len(known), settings, beyond)
    return np.asarray(np.r_[ahead[~rest], known[-1] + further])


def _from_last_row(
    series: Series, course: Course, horizon: Floats, settings: ForecastSettings, beyond: int
) -> Floats:
    """Follow a course from the series' last row, as `ahead`."""
    if course.experience or course.production:
        return _from_table(series, course, horizon, beyond)
    growth = settings.growth if course.growth is None else course.growth
    if isinstance(growth, float):
        rate = np.log1p(growth)
    elif len(series.year) == 1:
        raise NotApplicable("it has no past growth", kind="no-past-growth")
    else:
        rate = np.log(series.experience[-1] / series.experience[0]) / (
            series.year[-1] - series.year[0]
        )
    if course.ceiling:
        return s_curve(course.ceiling / series.known_experience()[-1], rate, horizon)
    if rate * horizon[-1] > 300:
        raise NotApplicable(
            "experience leaves the range of numbers; choose an earlier year",
            kind="numeric-overflow",
        )
    return np.asarray(rate * horizon)


def yearly_production(
    series: Series, course: Course, horizon: Floats, settings: ForecastSettings
) -> Floats:
    """Give the production in each year of a course, in the series' unit.

    Experience at the start of a year lacks that year's production, so it is followed a year
    further.
    """
    late = int(series.timing == "start")
    longer = np.arange(1.0, len(horizon) + 1 + late)
    ahead = experience_ahead(series, course, longer, settings, late)
    return np.asarray(series.experience[-1] * np.diff(np.expm1(ahead), prepend=0)[late:])
