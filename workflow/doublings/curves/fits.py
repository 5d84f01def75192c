"""The exponent of an experience curve, three ways."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from doublings.curves.arrays import Floats
from doublings.errors import NotApplicable


@dataclass(frozen=True)
class Fit:
    exponent: float
    exponent_error: float
    r_squared: float
    """NaN for a constant cost, where there is nothing to explain."""
    last_fitted_cost: float
    degrees: int


def yearly_steps(year: Floats) -> None:
    """Methods in first differences take each step for one year."""
    odd = np.flatnonzero(np.abs(np.diff(year) - 1) > 1e-6)
    if len(odd):
        raise NotApplicable(
            f"it needs one observation a year, and {year[odd[0]]:g} is followed by "
            f"{year[odd[0] + 1]:g}; choose --years without the gap"
        )


def enough(count: int, least: int) -> None:
    if count < least:
        raise NotApplicable(f"it needs at least {least} observations, and there are {count}")


def _logs(experience: Floats, cost: Floats) -> tuple[Floats, Floats]:
    enough(len(cost), 3)
    if experience[-1] == experience[0]:
        raise NotApplicable("experience does not grow")
    return np.log(experience / experience[-1]), np.log(cost / cost[-1])


def through_origin(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Slope and residual sum of squares along the last axis (Lafond et al. 2018, Eq 5)."""
    slope = (x * y).sum(-1) / (x * x).sum(-1)
    return slope, ((y - slope[..., None] * x) ** 2).sum(-1)


def _explained(residual: float, total: float) -> float:
    return 1 - residual / total if total > 0 else np.nan


def loglog(year: Floats, experience: Floats, cost: Floats) -> Fit:
    """Least squares on log cost against log experience."""
    x, y = _logs(experience, cost)
    dx, dy = x - x.mean(), y - y.mean()
    slope, residual = map(float, through_origin(dx, dy))
    error = np.sqrt(residual / (len(x) - 2) / (dx @ dx))
    level = cost[-1] * np.exp(y.mean() - slope * x.mean())
    return Fit(slope, error, _explained(residual, float(dy @ dy)), level, len(x) - 2)


def nonlinear(year: Floats, experience: Floats, cost: Floats) -> Fit:
    """The power law in linear space, its error scaled by the reduced χ² (van Sark 2008, Eq 6)."""
    from scipy.optimize import least_squares

    x = np.log(experience / experience[0])
    y = cost / cost.max()
    start = loglog(year, experience, cost).exponent

    def curve(exponent: float) -> Floats:
        # The level enters linearly, so each exponent has its best level in closed form.
        shape: Floats = np.exp(exponent * x - (exponent * x).max())
        return shape * float(shape @ y / (shape @ shape))

    found = least_squares(lambda p: curve(p[0]) - y, [start], method="lm", xtol=1e-14, ftol=1e-14)
    fitted = curve(found.x[0])
    spread = float(fitted**2 @ (x - np.average(x, weights=fitted**2)) ** 2)
    if not found.success or spread < 1e-20:
        raise NotApplicable("the fit does not converge")
    residual = float(found.fun @ found.fun)
    error = np.sqrt(residual / (len(x) - 2) / spread)
    explained = _explained(residual, float(((y - y.mean()) ** 2).sum()))
    return Fit(float(found.x[0]), error, explained, fitted[-1] * cost.max(), len(x) - 2)


def differences(year: Floats, experience: Floats, cost: Floats) -> Fit:
    """First differences through the origin, of one-year steps (Lafond et al. 2018, Eq 5, 7)."""
    x, y = _logs(experience, cost)
    if (np.diff(year) < 1 - 1e-6).any():
        yearly_steps(year)
    single = np.diff(year) < 1 + 1e-6
    dx, dy = np.diff(x)[single], np.diff(y)[single]
    if len(dx) < 2 or not dx.any():
        raise NotApplicable("it needs two steps of one year, with growing experience")
    slope, residual = map(float, through_origin(dx, dy))
    error = float(np.sqrt(residual / (len(dx) - 1) / (dx @ dx)))
    return Fit(slope, error, _explained(residual, float(dy @ dy)), cost[-1], len(dx) - 1)


METHODS: dict[str, Callable[[Floats, Floats, Floats], Fit]] = {
    "loglog": loglog,
    "nonlinear": nonlinear,
    "differences": differences,
}
