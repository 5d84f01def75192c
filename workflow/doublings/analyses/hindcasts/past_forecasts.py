"""One model's past forecasts of one series, beside what came."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from doublings.analyses.forecasts.forecaster import Forecaster
from doublings.analyses.forecasts.sample_paths import cost_quantiles
from doublings.analyses.hindcasts.origins import LEAST_GROWTH, Origin
from doublings.analyses.series import Remarks, Series
from doublings.curves.arrays import Floats, exponentiated
from doublings.curves.fits import enough, step_lengths
from doublings.curves.forecast import Model
from doublings.curves.hindcast import (
    FEWEST_CHANGES,
    Sums,
    roll_over,
    steadiness_of,
    summed_up,
    sums,
)
from doublings.curves.lattice import Integrated
from doublings.curves.linear import Linear
from doublings.curves.stated import Above
from doublings.curves.student import LEAST_SCALE, Student
from doublings.errors import NotApplicable
from doublings.messages import Message
from doublings.settings.config import Settings
from doublings.settings.forecasts import Course

_NO_GROWTH = Message("experience does not grow in any window", kind="flat-experience")


@dataclass(frozen=True)
class PastForecasts:
    """All past forecasts of one series by one model, with an entry for each origin and year."""

    columns: dict[str, Floats]
    """The columns of `hindcast_each`."""
    error: Floats
    """The error of each forecast of log cost."""
    sums: Sums


def check_length(series: Series, model: Model, window: int | None) -> None:
    """Raise `NotApplicable` unless the window and the series' years allow a test of the model."""
    # Student's t has no CRPS under two degrees of freedom.
    least = 3 if isinstance(model, Linear) else 1 if model.needs_experience else 2
    if window is not None and window < least:
        words = "three" if least == 3 else "two"
        raise NotApplicable(f"it needs a window of {words} years or more", kind="short-window")
    enough(len(series.year), (window or FEWEST_CHANGES) + 2)
    step_lengths(series.year)


def _outcomes(forecast: Student | Integrated, cost: Floats) -> dict[str, Floats]:
    logs = np.log(cost)
    return {"actual": cost, "pit": forecast.cdf(logs), "crps": forecast.crps(logs)}


def _experience(today: Floats, actual: Floats, *assumed: Floats) -> dict[str, Floats]:
    names = ("actual_experience", "experience", "experience_lower_95", "experience_upper_95")
    pairs = zip(names, (actual, *assumed), strict=True)
    return {name: exponentiated(today + ahead) for name, ahead in pairs}


def _errors(
    forecast: Student | Integrated, error: Floats, steady: Floats, years: Floats, known: Floats
) -> dict[str, Floats]:
    """Normalise the errors (Lafond et al. 2018, Eq 9, 23 to 25) of a window of `known` years."""
    expected = (years + years**2 / known) / np.where(steady > 0, steady, np.nan)
    return {
        "normalised_error": error / np.sqrt(expected),
        "scaled_error": error / np.where(forecast.scale > LEAST_SCALE, forecast.scale, np.nan),
        "degrees": np.broadcast_to(forecast.degrees, error.shape),
    }


def forecasts_given_production(
    series: Series, model: Model, window: int | None, horizon: int, rho: float, bounds: bool
) -> PastForecasts:
    """Forecast from each origin, given the production that came, as Lafond et al. 2018 do.

    The cost's quantiles are worked out only with `bounds`.
    """
    x = np.log(series.known_experience() if model.needs_experience else series.experience)
    check_length(series, model, window)
    found = roll_over(model, series.year, x, np.log(series.cost), window, horizon, rho)
    if not len(found.origin):
        raise NotApplicable(_NO_GROWTH)
    columns = {"origin": series.year[found.origin], "year": series.year[found.target]}
    columns |= _outcomes(found.forecast, series.cost[found.target])
    if bounds:
        ahead = x[found.target] - x[found.origin]
        columns |= cost_quantiles(found.forecast) | _experience(x[found.origin], *[ahead] * 4)
        known = columns["origin"] - series.year[found.origin - window if window else 0]
        years = columns["year"] - columns["origin"]
        columns |= _errors(found.forecast, found.error, found.steadiness, years, known)
    return PastForecasts(columns, found.error, sums(found, horizon))


def note_guessed_initials(technology: str, known: Sequence[Origin], remarks: Remarks) -> None:
    """Note at how many origins the initial experience rests on an assumed growth."""
    if count := sum(origin.guessed for origin in known):
        remarks.note(
            technology,
            Message(
                f"At {count} of {len(known)} past origins its production had not grown, so the "
                f"initial experience there assumes a growth of {LEAST_GROWTH:.0%} a year.",
                kind="initial-guessed-at-origins",
            ),
        )


def forecasts_as_published(
    known: Sequence[Origin],
    model: Model,
    course: Course,
    settings: Settings,
    horizon: int,
    rho: float,
    bounds: bool = True,
) -> PastForecasts:
    """Forecast from each origin in `known` as `forecast` would have, under `course`.

    The cost's quantiles are worked out only with `bounds`.
    """
    parts, errors, steady = [], [], []
    for origin in known:
        seen = origin.seen
        if model.needs_experience and seen.known_experience()[-1] == seen.experience[0]:
            continue
        outlook = Forecaster(seen, model, settings, rho).outlook(course, origin.horizon)
        assert not isinstance(outlook.cost, Above), "stated values have no past"
        today, count = np.log(seen.experience[-1]), len(origin.year)
        parts.append(
            {"origin": np.full(count, seen.year[-1]), "year": origin.year}
            | (cost_quantiles(outlook.cost) if bounds else {})
            | _outcomes(outlook.cost, origin.cost)
            | _experience(today, origin.ahead, outlook.ahead, outlook.least, outlook.most)
        )
        errors.append(np.log(origin.cost) - outlook.cost.location)
        steady.append(np.full(count, steadiness_of(seen.year, np.log(seen.cost))))
        if bounds:
            length = np.asarray(np.ptp(seen.year))
            parts[-1] |= _errors(outlook.cost, errors[-1], steady[-1], origin.horizon, length)
    if not parts:
        raise NotApplicable(_NO_GROWTH)
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    error, years = np.concatenate(errors), columns["year"] - columns["origin"]
    deciles = np.bincount(np.minimum(10 * columns["pit"], 9).astype(int), minlength=10)
    total = summed_up(error, deciles.astype(float), years, np.concatenate(steady), horizon)
    return PastForecasts(columns, error, total)
