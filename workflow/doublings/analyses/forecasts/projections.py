"""Others' projections against a series' headline forecast, and against the years that came."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from doublings.analyses.forecasts.forecaster import Headline
from doublings.analyses.series import Projection, Series
from doublings.errors import NotApplicable
from doublings.tables.frames import Piece


def _experience(one: Series, projection: Projection) -> float:
    """In the series' timing. A year's start is the end of the one before, by steady growth."""
    if one.timing != "start" or not projection.experience > 0:
        return projection.experience
    now, course = one.year[-1], (projection.source, projection.scenario)
    totals = {now - 1: one.experience[-1], now: one.experience[-1] + one.production[-1]}
    totals |= {
        own.year: own.experience
        for own in one.projections
        if (own.source, own.scenario) == course and own.year > now
    }
    years = sorted(year for year, total in totals.items() if total > 0)
    return float(np.exp(np.interp(projection.year - 1, years, np.log([totals[y] for y in years]))))


def _against(headline: Headline, projection: Projection) -> Piece:
    one, cost = headline.forecaster.one, np.log(np.array(projection.cost))
    years = projection.year - one.year[-1]
    found: dict[str, object] = {}
    if years < 1 or years % 1:
        return found
    horizon = np.arange(1.0, years + 1)
    with suppress(NotApplicable):
        forecaster = headline.forecaster.under(headline.scenario, horizon)
        outlook = forecaster.outlook(headline.course, horizon)
        if len(outlook.ahead) == years and abs(outlook.cost.location[-1]) < 700:
            found["median"] = np.exp(outlook.cost.location[-1])
            found["percentile"] = outlook.cost.cdf(cost)[-1]
            if (theirs := _experience(one, projection)) >= one.experience[-1]:
                ahead = np.full(len(horizon), np.log(theirs / one.experience[-1]))
                found["percentile_at_their_experience"] = forecaster.given(ahead, horizon).cdf(
                    cost
                )[-1]
    return found | {"model": headline.model, "scenario": headline.label}


def projections(one: Series, headline: Headline | None) -> Iterator[Piece]:
    """Rows of the table `projections`."""
    came = dict(zip(one.year, one.yearly_cost, strict=True))
    for own in one.projections:
        actual = came.get(own.year, np.nan)
        yield {
            "technology": one.technology,
            "source": own.source,
            "their_scenario": own.scenario,
            "year": own.year,
            "projected": own.cost,
            "their_experience": own.experience,
            "actual": actual,
            "log_error": np.log(actual / own.cost),
            **(_against(headline, own) if headline else {}),
        }
