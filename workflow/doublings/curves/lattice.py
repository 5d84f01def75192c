"""The forecast of a cost whose experience is itself uncertain.

It is integrated on a Fibonacci lattice, whose points cover all pairs of a shock to experience and
a shock to cost evenly. No seed enters, and a quantile is off by less than 0.2% in probability.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import stdtrit

from doublings.curves.arrays import Floats
from doublings.curves.deployment import DEGREES
from doublings.curves.student import Student

_POINTS, _STRIDE = 1597, 987
_SHARES = (np.arange(_POINTS) + 0.5) / _POINTS


_PRIMES = (2, 3, 7, 11, 13, 17, 19, 23, 29, 31, 37)
"""A prime for each part of a cost but the first, whose order is that of the root of 5."""


@cache
def _quantiles(degrees: int) -> Floats:
    return np.asarray(stdtrit(degrees, _SHARES))[:, None]


def experience_shocks() -> Floats:
    """The shock to experience at each of the lattice's 1,597 points, for `deployment.course`.

    Returns:
        Quantiles of Student's t at evenly spaced probabilities, rising; shape (points, 1).
    """
    return _quantiles(DEGREES)


def cost_shocks(degrees: int, number: int = 0) -> Floats:
    """The shock to a cost at each of the lattice's 1,597 points.

    Each cost has the same quantiles in another order, so that the shocks are nearly independent of
    one another and of `experience_shocks`. Multiples of a prime's root order each further cost.

    Args:
        degrees: The degrees of freedom of the cost's forecast.
        number: Which of several summed costs it is, from 0 to 11.

    Returns:
        Quantiles of Student's t at evenly spaced probabilities; shape (points, 1).
    """
    steps = np.arange(_POINTS)
    if not number:
        return np.asarray(_quantiles(degrees)[steps * _STRIDE % _POINTS])
    turns = steps * np.sqrt(_PRIMES[number - 1]) % 1
    return np.asarray(_quantiles(degrees)[turns.argsort().argsort()])


def scale_of(low: Floats, high: Floats, degrees: int) -> Floats:
    """The scale of the Student's t that has a given 80% interval.

    Args:
        low: The 10% quantile of log cost; any shape.
        high: The 90% quantile of log cost, shaped like `low`.
        degrees: The degrees of freedom.
    """
    return (high - low) / (2 * float(stdtrit(degrees, 0.9)))


class ByQuantiles(ABC):
    """A distribution of log cost that is known by its quantiles, and can stand in for a `Student`.

    Attributes:
        degrees: The degrees of freedom of the Student's t that `scale` refers to.
    """

    degrees: int

    @abstractmethod
    def quantile(self, probability: float) -> Floats:
        """The log cost with a given probability below it, for each year ahead.

        Args:
            probability: The probability below the quantile, between 0 and 1.
        """

    @property
    def location(self) -> Floats:
        """The median of log cost; shape (years,)."""
        return self.quantile(0.5)

    @property
    def scale(self) -> Floats:
        """The scale of the Student's t with the same 80% interval; shape (years,)."""
        return scale_of(self.quantile(0.1), self.quantile(0.9), self.degrees)


@dataclass(frozen=True)
class Integrated(ByQuantiles):
    """A distribution of log cost in each year ahead, as equally likely points of the lattice.

    Attributes:
        ordered: The natural logs of cost, rising along the last axis; shape (years, points).
        degrees: The degrees of freedom of the Student's t that `scale` refers to.
    """

    ordered: Floats
    degrees: int

    def quantile(self, probability: float) -> Floats:
        """The log cost with a given probability below it in each year, between the nearest points.

        Args:
            probability: The probability below the quantile, between 0 and 1.
        """
        below, part = divmod(float(np.interp(probability, _SHARES, range(_POINTS))), 1)
        low, high = (self.ordered[:, min(int(below) + step, _POINTS - 1)] for step in (0, 1))
        return np.asarray(low + part * (high - low))

    def cdf(self, outcome: Floats) -> Floats:
        """The probability of a log cost under `outcome`, for each year ahead.

        Args:
            outcome: The natural log of a cost, for all years or for each; shape () or (years,).
        """
        outcomes = np.broadcast_to(outcome, len(self.ordered))
        pairs = zip(outcomes, self.ordered, strict=True)
        return np.array([np.interp(value, points, _SHARES) for value, points in pairs])

    def crps(self, outcome: Floats) -> Floats:
        """The continuous ranked probability score of each year (Gneiting and Raftery 2007).

        Args:
            outcome: The natural log of the cost that came; shape (years,).

        Returns:
            The scores in units of log cost, of which lower is better; shape (years,).
        """
        misses = np.abs(self.ordered - outcome[:, None]).mean(-1)
        return np.asarray(misses - (self.ordered * (2 * _SHARES - 1)).mean(-1))


def integrated(given: Student) -> Integrated:
    """Combine the uncertainty of experience with that of the cost at a given experience.

    Args:
        given: The forecast of log cost under each of `experience_shocks`. Its arrays broadcast to
            shape (points, years).
    """
    points = np.ascontiguousarray((given.location + given.scale * cost_shocks(given.degrees)).T)
    return Integrated(np.sort(points), given.degrees)
