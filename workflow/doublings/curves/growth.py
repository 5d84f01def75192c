"""Courses of future experience, each as its log over today's, by years ahead."""

import numpy as np
from numpy.random import Generator

from doublings.curves.arrays import Floats
from doublings.curves.linear import Wright
from doublings.errors import NotApplicable


def s_curve(room: float, rate: float, horizon: Floats) -> Floats:
    """A logistic curve to `room` times today's experience that starts at this log rate."""
    if room <= 1:
        raise NotApplicable("the ceiling is not above today's experience", kind="low-ceiling")
    return np.asarray(np.log(room / (1 + (room - 1) * np.exp(-rate * room / (room - 1) * horizon))))


def uncertain(ahead: Floats, production: Floats, count: int, random: Generator) -> Floats:
    """Draws of a course, whose yearly additions stray from it as log production has from its trend.

    Production is a random walk in logs with an estimated drift (Lafond et al. 2018, Appendix B).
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
