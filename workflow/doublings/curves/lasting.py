"""The error of a fit when shocks to the cost last, as they do in real series.

The noise is that of Lafond et al. 2018, Eq 17: log cost takes a step each year, and the steps are
MA(1). If the shocks do not last after all, the error is too large, and never too small.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from doublings.curves.arrays import Floats
from doublings.curves.fits import Fit, Linearised
from doublings.curves.forecast import step_covariance

CARRY_OVER = 0.19
"""The mean MA(1) coefficient of the technologies in Lafond et al. 2018."""


@dataclass(frozen=True)
class Periods:
    """A series' rows grouped by calendar year. The rows of one period share its shock.

    Attributes:
        starts: The index of each period's first row; shape (periods,).
        spans: The years from each period to the next; shape (periods − 1,).
    """

    starts: NDArray[np.intp]
    spans: Floats

    def sums(self, values: Floats) -> Floats:
        """Sum the rows of each period.

        Args:
            values: A value for each observation; shape (rows,) or (rows, columns).

        Returns:
            The sums, with periods along the first axis.
        """
        return np.add.reduceat(values, self.starts)

    def means(self, values: Floats) -> Floats:
        """Average the rows of each period.

        Args:
            values: A value for each observation; shape (rows,) or (rows, columns).

        Returns:
            The means, with periods along the first axis.
        """
        return np.asarray((self.sums(values).T / np.diff(self.starts, append=len(values))).T)

    def steps(self, values: Floats) -> Floats:
        """Take the change from each period's mean to the next one's.

        Args:
            values: A value for each observation; shape (rows,) or (rows, columns).

        Returns:
            The changes, with one entry fewer than there are periods along the first axis.
        """
        return np.diff(self.means(values), axis=0)


def periods_of(year: Floats) -> Periods:
    """Group a series' rows by calendar year.

    In a history of under six calendar years, each quarter or month is a period, and its step counts
    as one year.

    Args:
        year: The year of each observation, in order, with fractions for quarters or months; shape
            (rows,).
    """
    whole, starts = np.unique(np.floor(year + 1e-6), return_index=True)
    if len(whole) < 6 and len(distinct := np.unique(year, return_index=True)[1]) > len(whole):
        return Periods(distinct, np.ones(len(distinct) - 1))
    return Periods(starts, np.diff(whole))


@dataclass(frozen=True)
class Lasting:
    """The covariance of a fit's estimates under lasting shocks (Lafond et al. 2018, Eq 17).

    Attributes:
        covariance: The covariance matrix; shape (estimates, estimates). The exponent is first. A
            fit with a floor has the log of the floor over the last cost second.
        degrees: The degrees of freedom of the estimated size of the shocks.
        measured: False if that size could not be estimated, so that the fit's textbook error stands
            in.
    """

    covariance: Floats
    degrees: int
    measured: bool = True

    @property
    def error(self) -> float:
        """The exponent's standard error."""
        return float(np.sqrt(self.covariance[0, 0]))

    @property
    def reach(self) -> float:
        """The number of standard errors from the middle of a 95% interval to its end."""
        return float(stdtrit(self.degrees, 0.975))


def of_series(parts: Sequence[tuple[Floats, Linearised]]) -> Lasting | None:
    """The covariance under lasting shocks of estimates that rest on one series or several.

    The size of the shocks is common to all series, and comes from the yearly changes that the curve
    cannot explain. Their MA(1) coefficient is `CARRY_OVER`.

    Args:
        parts: For each series, the calendar years of its rows, of shape (rows,), and its rows of
            the linearised fit.

    Returns:
        The covariance, or None if no change is left over to measure the shocks by.
    """
    slopes, lefts, spread = [], [], []
    for year, linear in parts:
        periods = periods_of(year)
        noise = step_covariance(periods.spans, CARRY_OVER)
        roots = np.sqrt(np.diag(noise))
        slopes.append(periods.steps(linear.slopes) / roots[:, None])
        lefts.append(periods.steps(linear.left) / roots)
        # A step moves every later cost.
        influence = periods.sums(linear.influence.T)[::-1].cumsum(0)[::-1][1:]
        spread.append(influence.T @ noise @ influence)
    steps, left = np.vstack(slopes), np.concatenate(lefts)
    if (degrees := len(left) - steps.shape[1]) < 1:
        return None
    left = left - steps @ np.linalg.lstsq(steps, left)[0]
    return Lasting(left @ left / degrees * np.sum(spread, axis=0), degrees)


def lasting(fit: Fit, year: Floats) -> Lasting:
    """The covariance of one fit's estimates if shocks to the cost last (Lafond et al. 2018, Eq 17).

    Args:
        fit: The fit of one series.
        year: The calendar year of each row that was fitted, in order; shape (rows,).

    Returns:
        The covariance. The exponent's error is never under the fit's textbook one, which stands in
        if the fit is not linearised or no change is left over.
    """
    found = of_series([(year, fit.linearised)]) if fit.linearised else None
    if found is None:
        return Lasting(np.array([[fit.exponent_error**2]]), fit.degrees, measured=False)
    found.covariance[0, 0] = max(found.covariance[0, 0], fit.exponent_error**2)
    return found
