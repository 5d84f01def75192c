"""Estimates the shares that shape experience, such as forgetting, with profile intervals.

For each value of the shares the rest of the model is linear. A 95% interval has the values whose
best fit is not clearly worse than the best of all, by an F test.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from doublings.curves.arrays import Floats
from doublings.curves.regression import beside
from doublings.errors import NotApplicable

_POINTS = {1: 601, 2: 81}
"""The number of points along each side of the grid, by the number of shares."""


@dataclass(frozen=True)
class Profile:
    """Estimates with their 95% profile intervals.

    Each array has the shares first, then the coefficient of experience, and then those of the other
    terms; shape (shares + 1 + terms,).

    Attributes:
        values: The least-squares estimates.
        lower: The lower end of each interval.
        upper: The upper end of each interval.
    """

    values: Floats
    lower: Floats
    upper: Floats


def _grid(low: Floats, high: Floats) -> Floats:
    sides = np.linspace(low, high, _POINTS[len(low)]).T
    return np.stack([side.ravel() for side in np.meshgrid(*sides)])


def profile(
    experience: Callable[[Floats], Floats], count: int, others: Floats, y: Floats, degrees: int
) -> Profile:
    """Estimate one or two shares that shape experience, together with the linear coefficients.

    A 95% interval has the values whose best fit is not clearly worse than the best of all, by an F
    test.

    Args:
        experience: A function from trial shares between 0 and 1, of shape (count, points), to the
            experience term under each, of shape (rows, points). It may give NaN for a point that is
            not possible.
        count: The number of shares, which is 1 or 2.
        others: The other terms, with any constant; shape (rows, terms).
        y: The response, which is log cost or its changes; shape (rows,).
        degrees: The residuals' degrees of freedom, after the shares and all coefficients.

    Raises:
        NotApplicable: The other terms explain the experience term at every point.
    """
    from scipy.optimize import least_squares

    influence = np.linalg.pinv(others) if others.size else np.zeros((0, len(y)))
    rest = beside(y, others)

    def fit_at(shares: Floats) -> tuple[Floats, Floats, Floats]:
        """Give each point's coefficients, their variances for unit noise, and its residuals."""
        x = experience(shares)
        along = influence @ x
        x = x - others @ along
        size = np.where((squares := (x * x).sum(0)) > 1e-20, squares, np.nan)
        slope = rest @ x / size
        values = np.vstack([slope, (influence @ y)[:, None] - along * slope])
        variances = np.vstack([1 / size, (influence**2).sum(1)[:, None] + along**2 / size])
        return values, variances, rest[:, None] - slope * x

    low, high = np.zeros(count), np.ones(count)
    squares = (fit_at(points := _grid(low, high))[2] ** 2).sum(0)
    if np.isnan(squares).all():
        raise NotApplicable(
            "experience cannot be told from the other terms", kind="collinear-terms"
        )
    best = least_squares(
        lambda shares: np.nan_to_num(fit_at(shares[:, None])[2][:, 0], nan=1e3),
        np.clip(points[:, np.nanargmin(squares)], 1e-9, 1 - 1e-9),
        bounds=(0, 1),
        xtol=1e-14,
        ftol=1e-14,
        gtol=1e-14,
    ).x[:, None]
    best = np.where(np.abs(best - best.round()) < 1e-7, best.round(), best)
    for _ in range(3):
        values, variances, left = fit_at(points := np.hstack([best, _grid(low, high)]))
        squares = (left**2).sum(0)
        most = max(squares[0], 1e-22) * (1 + stdtrit(degrees, 0.975) ** 2 / degrees)
        inside, cell = squares <= most, (high - low) / (_POINTS[count] - 1)
        low = np.maximum(points[:, inside].min(1) - cell, 0)
        high = np.minimum(points[:, inside].max(1) + cell, 1)
    reach = np.sqrt((most - squares[inside]) * variances[:, inside])
    return Profile(
        np.r_[best[:, 0], values[:, 0]],
        np.r_[points[:, inside].min(1), (values[:, inside] - reach).min(1)],
        np.r_[points[:, inside].max(1), (values[:, inside] + reach).max(1)],
    )
