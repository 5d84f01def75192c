"""A scenario of the config as one series' future experience."""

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
    if technology in scenario.technologies:
        return scenario.technologies[technology]
    return None if scenario.technologies and not scenario.rules() else scenario


def years_ahead(one: Series, settings: ForecastSettings) -> Floats:
    """To the last year asked for; without one, for twenty years or to the end of a longer table."""
    courses = (course_of(one.technology, own) for own in settings.scenarios.values())
    tabled = [year for own in courses if own for year in (*own.experience, *own.production)]
    last = settings.to or max([one.year[-1] + _DEFAULT_YEARS, *tabled])
    if last - one.year[-1] < 1:
        raise NotApplicable(
            f"the series already reaches {settings.to}", kind="year-already-reached"
        )
    return np.arange(1.0, int(last - one.year[-1] + 1e-9) + 1)


def _from_table(one: Series, course: Course, horizon: Floats, beyond: int) -> Floats:
    now, experience = one.year[-1], one.known_experience()[-1]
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
    today = one.production[-1]
    if np.isnan(today) and min(course.production) <= now + 1:
        today = np.interp(now, *np.array(sorted(course.production.items()), dtype=float).T)
    if np.isnan(today):
        raise NotApplicable(
            f"the production of {now:g} is not known; give a table of experience",
            kind="last-production-unknown",
        )
    # With experience at the start of a year, a year's production counts in the next.
    made = np.interp(horizon - (one.timing == "start"), steps, np.r_[today, amounts])
    return np.asarray(np.log1p(made.cumsum() / experience))


def expected_ahead(
    one: Series, horizon: Floats, settings: ForecastSettings, shock: Floats
) -> Floats:
    """Log experience over today's under `expected`, for each shock of a column."""
    if np.isnan(one.experience).any():
        return np.full(np.broadcast_shapes(shock.shape, horizon.shape), np.nan)
    year, x = one.track()
    if len(year) < 2:
        raise NotApplicable(
            "expected growth sets out from a year's production, and none is stated",
            kind="last-production-unknown",
        )
    logs = expected(year, x, one.year[-1] + horizon, Slowing(**dict(settings.deployment)), shock)
    return np.asarray(logs - np.interp(one.year[-1], year, x))


def expected_range(one: Series, horizon: Floats, settings: ForecastSettings) -> Floats:
    """Its 2.5% quantile, its median and its 97.5% quantile, as rows."""
    return expected_ahead(one, horizon, settings, _BOUNDS)


def known_ahead(one: Series) -> Floats:
    """Log experience over today's, in each year after the last cost whose production is known."""
    if not one.made or np.isnan(one.experience).any():
        return np.empty(0)
    year, x = one.track()
    later = one.year[-1] + np.arange(1, int(min(one.made.year[-1], year[-1]) - one.year[-1]) + 1)
    return np.asarray(np.interp(later, year, x) - np.interp(one.year[-1], year, x))


def _is_past_growth(course: Course, settings: ForecastSettings) -> bool:
    growth = settings.growth if course.growth is None else course.growth
    planned = course.experience or course.production or course.ceiling
    return not (planned or growth == EXPECTED or isinstance(growth, float))


def ahead_of(
    one: Series, course: Course, horizon: Floats, settings: ForecastSettings, beyond: int = 0
) -> Floats:
    """Log experience over today's, or its median; NaN for a series without any.

    A course sets out from the last known production, but for past growth, which is as published.
    One with a table ends with it, or `beyond` years later.
    """
    if course.growth == EXPECTED:
        return expected_ahead(one, horizon, settings, np.zeros(()))
    known = known_ahead(one)
    if not (one.made and len(known)) or _is_past_growth(course, settings):
        return _set_out(one, course, horizon, settings, beyond)
    ahead, rest = np.interp(horizon, np.arange(1, len(known) + 1), known), horizon > len(known)
    if not rest.any():
        return np.asarray(ahead)
    year = one.year[-1] + len(known)
    later = replace(
        one,
        year=np.r_[one.year, year],
        experience=np.r_[one.experience, one.experience[-1] * np.exp(known[-1])],
        production=np.r_[one.production, np.interp(year, one.made.year, one.made.yearly)],
    )
    further = _set_out(later, course, horizon[rest] - len(known), settings, beyond)
    return np.asarray(np.r_[ahead[~rest], known[-1] + further])


def _set_out(
    one: Series, course: Course, horizon: Floats, settings: ForecastSettings, beyond: int
) -> Floats:
    """The course from the series' last row."""
    if course.experience or course.production:
        return _from_table(one, course, horizon, beyond)
    growth = settings.growth if course.growth is None else course.growth
    if isinstance(growth, float):
        rate = np.log1p(growth)
    elif len(one.year) == 1:
        raise NotApplicable("it has no past growth", kind="no-past-growth")
    else:
        rate = np.log(one.experience[-1] / one.experience[0]) / (one.year[-1] - one.year[0])
    if course.ceiling:
        return s_curve(course.ceiling / one.known_experience()[-1], rate, horizon)
    if rate * horizon[-1] > 300:
        raise NotApplicable(
            "experience leaves the range of numbers; choose an earlier year", kind="out-of-range"
        )
    return np.asarray(rate * horizon)


def yearly_production(
    one: Series, course: Course, horizon: Floats, settings: ForecastSettings
) -> Floats:
    """In each year of the course. Experience at the start of a year lacks that year's."""
    late = int(one.timing == "start")
    longer = np.arange(1.0, len(horizon) + 1 + late)
    ahead = ahead_of(one, course, longer, settings, late)
    return np.asarray(one.experience[-1] * np.diff(np.expm1(ahead), prepend=0)[late:])
