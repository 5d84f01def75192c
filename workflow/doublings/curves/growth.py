"""Courses of future experience, each as its log over today's, by years ahead."""

import numpy as np
from numpy.random import Generator

from doublings.curves.arrays import Floats
from doublings.curves.linear import Wright
from doublings.errors import NotApplicable


def s_curve(room: float, rate: float, horizon: Floats) -> Floats:
    """A logistic course of experience, which sets out at a given rate and levels off at a ceiling.

    Args:
        room: The ceiling over today's experience.
        rate: The yearly growth of log experience today.
        horizon: The years from today; any shape.

    Returns:
        The natural log of experience over today's, shaped like `horizon`.

    Raises:
        NotApplicable: `room` is not above one.
    """
    if room <= 1:
        raise NotApplicable("the ceiling is not above today's experience", kind="low-ceiling")
    return np.asarray(np.log(room / (1 + (room - 1) * np.exp(-rate * room / (room - 1) * horizon))))


def uncertain(ahead: Floats, production: Floats, count: int, random: Generator) -> Floats:
    """Draw courses of experience whose yearly production strays from a plan as it has in the past.

    Log production is a random walk with an estimated drift (Lafond et al. 2018, Appendix B). The
    walk's departures from its median multiply the plan's yearly additions.

    Args:
        ahead: The plan, as the natural log of experience over today's in each year from 1; shape
            (years,).
        production: The production of past consecutive years, in any one unit; shape (rows,). Only
            the years after the last missing or zero value are used.
        count: The number of draws.
        random: The generator to draw from.

    Returns:
        The natural log of experience over today's; shape (count, years).

    Raises:
        NotApplicable: Production is not above zero in each of the last four years.
    """
    lacking = np.flatnonzero(~(production > 0))
    logs = np.log(production[lacking[-1] + 1 if len(lacking) else 0 :])
    if len(logs) < 4:
        raise NotApplicable(
            "uncertain production needs production in each of the last four years",
            kind="no-recent-production",
        )
    walk, horizon = Wright(needs_experience=False), np.arange(1.0, len(ahead) + 1)
    drawn = walk.simulate(logs, logs, (count, len(ahead)), 0, random).level
    strays = np.clip(drawn - walk.predict(logs, logs, horizon, horizon, 0).location, -50, 50)
    return np.asarray(np.log1p((np.diff(np.exp(ahead), prepend=1) * np.exp(strays)).cumsum(1)))
