"""Three fits of a single power law (`loglog`, `nonlinear`, `differences`), and what fits share."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from doublings.curves.arrays import Floats
from doublings.curves.diagnostics import newey_west
from doublings.curves.power_laws import centred, power_laws
from doublings.errors import NotApplicable


@dataclass(frozen=True)
class Linearised:
    """A fit as a linear function of the log costs near its optimum, for errors under other noise.

    Attributes:
        slopes: The derivative of the fitted log cost by each parameter other than the level; shape
            (rows, parameters).
        left: The log cost that the curve leaves unexplained, up to a constant; shape (rows,).
        influence: The derivative of each estimate by each observed log cost; shape
            (estimates, rows). The exponent is the first estimate.
    """

    slopes: Floats
    left: Floats
    influence: Floats


@dataclass(frozen=True)
class Fit:
    """A fitted experience curve: its exponent with its standard error, and what is left over.

    Attributes:
        exponent: The slope of log cost on log experience, negative when cost falls. With a floor,
            it is that of the cost above the floor.
        exponent_error: The exponent's textbook standard error, which assumes independent residuals.
        r_squared: The share of the variation that the fit explains, in the terms that it was fitted
            in. It is NaN for a constant cost, where there is nothing to explain.
        last_fitted_cost: The curve's cost at the last experience, in the unit of the costs.
        degrees: The residuals' degrees of freedom.
        residuals: Observed less fitted values in the terms of the fit, each over its known error if
            there is one; shape (rows,). The fit `differences` has one for each step that it uses.
        robust_error: The exponent's Newey–West standard error.
        floor_share: The fraction of the first fitted cost that does not learn; NaN without a floor.
        floor_share_error: The standard error of that fraction.
        floor_cost: The cost that does not learn, in the unit of the costs; zero without a floor.
        reduced_chi_squared: The sum of the squared `residuals` over `degrees` (van Sark 2008,
            Eq 6); NaN for `differences`.
        linearised: What `lasting.lasting` needs for an error under lasting shocks, or None.
    """

    exponent: float
    exponent_error: float
    r_squared: float
    last_fitted_cost: float
    degrees: int
    residuals: Floats
    robust_error: float = np.nan
    floor_share: float = np.nan
    floor_share_error: float = np.nan
    floor_cost: float = 0.0
    reduced_chi_squared: float = np.nan
    linearised: Linearised | None = None


def yearly_steps(year: Floats) -> None:
    """Check that observations are exactly one year apart, for statistics that assume so.

    Args:
        year: The calendar year of each observation, in order; shape (rows,).

    Raises:
        NotApplicable: A step is longer or shorter than a year.
    """
    odd = np.flatnonzero(np.abs(np.diff(year) - 1) > 1e-6)
    if len(odd):
        raise NotApplicable(
            f"it needs one observation a year, and {year[odd[0]]:g} is followed by "
            f"{year[odd[0] + 1]:g}; choose --years without the gap",
            kind="gap-in-years",
        )


def step_lengths(year: Floats) -> Floats:
    """The years from each observation to the next, which may be more than one but not fewer.

    Args:
        year: The calendar year of each observation, in order; shape (rows,).

    Returns:
        The lengths in years; shape (rows − 1,).

    Raises:
        NotApplicable: Two observations are less than a year apart.
    """
    spans = np.diff(year).round(6)
    if len(short := np.flatnonzero(spans < 1)):
        raise NotApplicable(
            f"it needs at most one observation a year, and {year[short[0]]:g} is followed by "
            f"{year[short[0] + 1]:g}; give one cost for each year, as --repeats mean does",
            kind="several-a-year",
        )
    return spans


def enough(count: int, least: int) -> None:
    """Check that a series has enough observations for a method.

    Args:
        count: The number of observations that it has.
        least: The fewest that the method needs.

    Raises:
        NotApplicable: `count` is under `least`.
    """
    if count < least:
        raise NotApplicable(
            f"it needs at least {least} observations, and there are {count}", kind="few-years"
        )


def relative_logs(experience: Floats, cost: Floats) -> tuple[Floats, Floats]:
    """The natural logs of experience and of cost, each over its last value.

    Args:
        experience: Cumulative production, above zero and in any one unit; shape (rows,).
        cost: The unit costs, above zero and in any one money and unit; shape (rows,).

    Returns:
        The logs of experience and the logs of cost, which both end in zero; each of shape (rows,).

    Raises:
        NotApplicable: There are fewer than three rows, or the last experience equals the first.
    """
    enough(len(cost), 3)
    if experience[-1] == experience[0]:
        raise NotApplicable("experience does not grow", kind="flat-experience")
    return np.log(experience / experience[-1]), np.log(cost / cost[-1])


def through_origin(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Fit `y = slope × x` by least squares, without a constant (Lafond et al. 2018, Eq 5).

    Args:
        x: The regressor, such as the changes of log experience; shape (..., steps).
        y: The response, such as the changes of log cost; shape (..., steps).

    Returns:
        The slope and the residual sum of squares, each of shape (...).
    """
    slope = (x * y).sum(-1) / (x * x).sum(-1)
    return slope, ((y - slope[..., None] * x) ** 2).sum(-1)


def _r_squared(residual: float, total: float) -> float:
    return 1 - residual / total if total > 0 else np.nan


def summarise(
    exponent: float,
    jacobian: Floats,
    observed: Floats,
    residuals: Floats,
    weights: Floats | None,
    last: float,
) -> Fit:
    """Work out the errors, R² and reduced χ² of a least-squares optimum (van Sark 2008, Eq 6).

    Errors are scaled by the reduced χ² unless there are weights, which are taken as known errors.
    The result's `linearised` holds only for a fit to log cost, whose level is the column of
    `jacobian` that does not vary.

    Args:
        exponent: The estimate of the first parameter.
        jacobian: The derivative of the fitted values by each parameter; shape (rows, parameters).
        observed: The values that were fitted, which are log costs or costs; shape (rows,).
        residuals: The observed less the fitted values, without weights; shape (rows,).
        weights: One over the standard error of each observed value; shape (rows,). None if the fit
            had no weights.
        last: The fitted cost at the last experience, in the unit of the costs.
    """
    root = np.ones(len(observed)) if weights is None else weights
    influence = np.linalg.pinv(jacobian * root[:, None])[0]
    scaled, degrees = residuals * root, len(observed) - jacobian.shape[1]
    chi_squared = float(scaled @ scaled)
    variance = chi_squared / degrees if weights is None else 1.0
    spread = (observed - np.average(observed, weights=root**2)) * root
    return Fit(
        float(exponent),
        float(np.sqrt(variance * (influence @ influence))),
        _r_squared(chi_squared, float(spread @ spread) if np.ptp(observed) else 0),
        float(last),
        degrees,
        scaled,
        robust_error=newey_west(influence * scaled),
        reduced_chi_squared=chi_squared / degrees,
        linearised=Linearised(
            jacobian[:, np.ptp(jacobian, axis=0) > 0], residuals, (influence * root)[None]
        ),
    )


def linear(design: Floats, y: Floats, weights: Floats | None) -> Floats:
    """Find the least-squares coefficients of `y` on the columns of `design`.

    Args:
        design: The regressors, with a column of ones if there is to be a constant; shape
            (rows, terms).
        y: The response; shape (rows,).
        weights: The factor on each row before squaring, so one over its standard error; shape
            (rows,). None weighs all rows alike.

    Returns:
        The coefficients; shape (terms,).
    """
    root = np.ones(len(y)) if weights is None else weights
    return np.asarray(np.linalg.lstsq(design * root[:, None], y * root)[0], dtype=float)


def loglog(year: Floats, experience: Floats, cost: Floats, sigma: Floats | None = None) -> Fit:
    """Fit a straight line to log cost against log experience (Lafond et al. 2018, Eq 1, 2).

    Args:
        year: The calendar years. They are not used, but every fit method takes them.
        experience: Cumulative production, above zero and in any one unit; shape (rows,).
        cost: The unit costs, above zero and in any one money and unit; shape (rows,).
        sigma: The known standard error of each cost, in the unit of `cost`; shape (rows,). None
            fits without weights.

    Raises:
        NotApplicable: There are fewer than three rows, or experience does not grow.
    """
    x, y = relative_logs(experience, cost)
    design, weights = np.column_stack([x, np.ones(len(x))]), None if sigma is None else cost / sigma
    best = linear(design, y, weights)
    return summarise(best[0], design, y, y - design @ best, weights, cost[-1] * np.exp(best[1]))


def nonlinear(year: Floats, experience: Floats, cost: Floats, sigma: Floats | None = None) -> Fit:
    """Fit the power law by least squares on the costs themselves, not their logs (van Sark 2008).

    Args:
        year: The calendar years. They are not used, but every fit method takes them.
        experience: Cumulative production, above zero and in any one unit; shape (rows,).
        cost: The unit costs, above zero and in any one money and unit; shape (rows,).
        sigma: The known standard error of each cost, in the unit of `cost`; shape (rows,). None
            fits without weights.

    Raises:
        NotApplicable: There are fewer than three rows, experience does not grow, or the search does
            not converge.
    """
    x = relative_logs(experience, cost)[0]
    root = np.full(len(x), 1 / cost.max()) if sigma is None else 1 / sigma
    found = power_laws(x, cost, root**2)
    if np.isnan(found.exponent):
        raise NotApplicable("the fit does not converge", kind="no-convergence")
    fitted, weights = found.fitted, None if sigma is None else root
    jacobian = np.column_stack([fitted * centred(x, (fitted * root) ** 2), fitted])
    fit = summarise(float(found.exponent), jacobian, cost, cost - fitted, weights, fitted[-1])
    assert fit.linearised
    left = np.log(cost) - found.exponent * x
    return replace(fit, linearised=Linearised(x[:, None], left, fit.linearised.influence * fitted))


def steps_used(year: Floats, experience: Floats) -> NDArray[np.bool_]:
    """Pick the steps that `differences` fits: those of one year, as in Lafond et al. 2018.

    All steps are picked if fewer than two are of one year, or if experience grows in none of those.

    Args:
        year: The calendar year of each observation, in order; shape (rows,).
        experience: Cumulative production, above zero and in any one unit; shape (rows,).

    Returns:
        Whether each step from one row to the next is used; shape (rows − 1,).

    Raises:
        NotApplicable: Two observations are less than a year apart.
    """
    single = step_lengths(year) == 1
    suffice = single.sum() > 1 and np.diff(experience)[single].any()
    return np.asarray(single if suffice else np.ones_like(single))


def differences(year: Floats, experience: Floats, cost: Floats, sigma: Floats | None = None) -> Fit:
    """Fit the changes of log cost to those of log experience (Lafond et al. 2018, Eq 5, 7).

    The line goes through the origin, and uses the steps that `steps_used` picks. A step of several
    years has that many times the variance, and weighs that much less.

    Args:
        year: The calendar year of each observation, in order; shape (rows,).
        experience: Cumulative production, above zero and in any one unit; shape (rows,).
        cost: The unit costs, above zero and in any one money and unit; shape (rows,).
        sigma: It must be None, since this fit takes no weights.

    Returns:
        The fit. Its curve passes through the last observed cost, and its R² is taken about zero.

    Raises:
        NotApplicable: There are fewer than three rows, experience does not grow, two observations
            are less than a year apart, or `sigma` is given.
    """
    x, y = relative_logs(experience, cost)
    if sigma is not None:
        raise NotApplicable("it takes no weights; leave out the errors", kind="takes-no-weights")
    used, roots = steps_used(year, experience), np.sqrt(step_lengths(year))
    dx, dy = (np.diff(x) / roots)[used], (np.diff(y) / roots)[used]
    slope, residual = map(float, through_origin(dx, dy))
    error = float(np.sqrt(residual / (len(dx) - 1) / (dx @ dx)))
    left = dy - slope * dx
    robust = newey_west(dx * left / (dx @ dx))
    of_steps = used * np.diff(x) / roots**2 / (dx @ dx)
    influence = -np.diff(of_steps, prepend=0, append=0)
    return Fit(
        slope,
        error,
        _r_squared(residual, float(dy @ dy)),
        cost[-1],
        len(dx) - 1,
        left,
        robust,
        linearised=Linearised(x[:, None], y - slope * x, influence[None]),
    )
