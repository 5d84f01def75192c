"""The exponent of a single power law, three ways. `sigma` is each cost's known error."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from doublings.curves.arrays import Floats
from doublings.curves.diagnostics import newey_west
from doublings.curves.power_laws import centred, power_laws
from doublings.errors import NotApplicable


@dataclass(frozen=True)
class Linearised:
    """A fit near its optimum, with a row for each observation of log cost."""

    slopes: Floats
    """How the curve moves with each parameter other than its level."""
    left: Floats
    """What the curve leaves unexplained."""
    influence: Floats
    """By estimate and observation, how the one moves with the other. The exponent's is first."""


@dataclass(frozen=True)
class Fit:
    """A fitted power law: its exponent with its standard error, and what is left over."""

    exponent: float
    exponent_error: float
    r_squared: float
    """NaN for a constant cost, where there is nothing to explain."""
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
    """For statistics that take each step for one year."""
    odd = np.flatnonzero(np.abs(np.diff(year) - 1) > 1e-6)
    if len(odd):
        raise NotApplicable(
            f"it needs one observation a year, and {year[odd[0]]:g} is followed by "
            f"{year[odd[0] + 1]:g}; choose --years without the gap",
            kind="gap-in-years",
        )


def step_lengths(year: Floats) -> Floats:
    """The years from each observation to the next, which may be more than one but not fewer."""
    spans = np.diff(year).round(6)
    if len(short := np.flatnonzero(spans < 1)):
        raise NotApplicable(
            f"it needs at most one observation a year, and {year[short[0]]:g} is followed by "
            f"{year[short[0] + 1]:g}; give one cost for each year, as --repeats mean does",
            kind="several-a-year",
        )
    return spans


def enough(count: int, least: int) -> None:
    """Raises `NotApplicable` unless `count` observations are at least `least`."""
    if count < least:
        raise NotApplicable(
            f"it needs at least {least} observations, and there are {count}", kind="few-years"
        )


def relative_logs(experience: Floats, cost: Floats) -> tuple[Floats, Floats]:
    """The logs of experience and of cost, each over its last value."""
    enough(len(cost), 3)
    if experience[-1] == experience[0]:
        raise NotApplicable("experience does not grow", kind="flat-experience")
    return np.log(experience / experience[-1]), np.log(cost / cost[-1])


def through_origin(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Slope and residual sum of squares along the last axis (Lafond et al. 2018, Eq 5)."""
    slope = (x * y).sum(-1) / (x * x).sum(-1)
    return slope, ((y - slope[..., None] * x) ** 2).sum(-1)


def _explained(residual: float, total: float) -> float:
    return 1 - residual / total if total > 0 else np.nan


def summarise(
    exponent: float,
    jacobian: Floats,
    observed: Floats,
    residuals: Floats,
    weights: Floats | None,
    last: float,
) -> Fit:
    """A least-squares fit whose first parameter is the exponent (van Sark 2008, Eq 6).

    Errors are scaled by the reduced χ² unless the weights are known errors. `linearised` holds for
    a fit to log cost, whose level is the column of `jacobian` that does not vary.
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
        _explained(chi_squared, float(spread @ spread) if np.ptp(observed) else 0),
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
    """Least squares of `y` on the columns of `design`, with each row times its weight."""
    root = np.ones(len(y)) if weights is None else weights
    return np.asarray(np.linalg.lstsq(design * root[:, None], y * root)[0], dtype=float)


def loglog(year: Floats, experience: Floats, cost: Floats, sigma: Floats | None = None) -> Fit:
    """Least squares on log cost against log experience (Lafond et al. 2018, Eq 1, 2)."""
    x, y = relative_logs(experience, cost)
    design, weights = np.column_stack([x, np.ones(len(x))]), None if sigma is None else cost / sigma
    best = linear(design, y, weights)
    return summarise(best[0], design, y, y - design @ best, weights, cost[-1] * np.exp(best[1]))


def nonlinear(year: Floats, experience: Floats, cost: Floats, sigma: Floats | None = None) -> Fit:
    """The power law fitted in linear space (van Sark 2008)."""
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
    """The one-year steps that `differences` fits, as published; all steps if those are too few."""
    single = step_lengths(year) == 1
    suffice = single.sum() > 1 and np.diff(experience)[single].any()
    return np.asarray(single if suffice else np.ones_like(single))


def differences(year: Floats, experience: Floats, cost: Floats, sigma: Floats | None = None) -> Fit:
    """First differences through the origin (Lafond et al. 2018, Eq 5, 7).

    A step of several years has that many times the variance, and weighs that much less.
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
        _explained(residual, float(dy @ dy)),
        cost[-1],
        len(dx) - 1,
        left,
        robust,
        linearised=Linearised(x[:, None], y - slope * x, influence[None]),
    )
