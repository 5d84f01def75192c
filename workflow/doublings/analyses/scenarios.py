"""A scenario of the config as one series' future experience."""

import numpy as np

from doublings.analyses.series import Series
from doublings.curves.arrays import Floats
from doublings.curves.growth import s_curve
from doublings.errors import NotApplicable
from doublings.settings.forecasts import Course, ForecastSettings, Scenario

_DEFAULT_YEARS = 20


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
        raise NotApplicable(f"the series already reaches {settings.to}")
    return np.arange(1.0, int(last - one.year[-1] + 1e-9) + 1)


def _from_table(one: Series, course: Course, horizon: Floats) -> Floats:
    now, experience = one.year[-1], one.known_experience()[-1]
    later = sorted(
        item for item in (course.experience or course.production).items() if item[0] > now
    )
    if not later or later[-1][0] < now + 1:
        raise NotApplicable(f"its table has no year after {now:g}")
    years, amounts = np.array(later, dtype=float).T
    steps, horizon = np.r_[0, years - now], horizon[horizon <= years[-1] - now]
    if course.experience:
        if amounts[0] < experience:
            raise NotApplicable(f"its table starts under today's experience of {experience:g}")
        return np.interp(horizon, steps, np.r_[0, np.log(amounts / experience)])
    if np.isnan(one.production[-1]):
        raise NotApplicable(f"the production of {now:g} is not known; give a table of experience")
    # With experience at the start of a year, a year's production counts in the next.
    made = np.interp(horizon - (one.timing == "start"), steps, np.r_[one.production[-1], amounts])
    return np.asarray(np.log1p(made.cumsum() / experience))


def ahead_of(one: Series, course: Course, horizon: Floats, settings: ForecastSettings) -> Floats:
    """Log experience over today's; NaN for a series without any."""
    if course.experience or course.production:
        return _from_table(one, course, horizon)
    growth = settings.growth if course.growth is None else course.growth
    if isinstance(growth, float):
        rate = np.log1p(growth)
    else:
        rate = np.log(one.experience[-1] / one.experience[0]) / (one.year[-1] - one.year[0])
    if course.ceiling:
        return s_curve(course.ceiling / one.known_experience()[-1], rate, horizon)
    if rate * horizon[-1] > 300:
        raise NotApplicable("experience leaves the range of numbers; choose an earlier year")
    return np.asarray(rate * horizon)
