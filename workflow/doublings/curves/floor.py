"""A cost of which one share does not learn (Ferioli et al. 2009, Eq 6)."""

from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from doublings.curves.arrays import Floats, stream
from doublings.curves.bends import bend_p_value
from doublings.curves.fits import Fit, Linearised, enough, loglog, summarise
from doublings.errors import NotApplicable

_DERIVATIVE_STEP = float(np.finfo(float).eps) ** 0.5


def _levelling_shapes(x: Floats) -> Floats:
    """Shapes by which a straight line levels off, from early to late and from gently to sharply."""
    share = (x - x[0]) / (x[-1] - x[0])
    return np.column_stack(
        [
            np.logaddexp(0, sharpness * (share - middle))
            for sharpness in (2, 4, 8, 16, 32)
            for middle in np.linspace(0, 1, 9)
        ]
    )


def floor(year: Floats, experience: Floats, cost: Floats, sigma: Floats | None = None) -> Fit:
    """Fit a power law above a floor, by least squares on log cost (Ferioli et al. 2009, Eq 6).

    The curve is `C₀·(share + (1 − share)·(experience / first experience)^exponent)`, so `share` is
    the paper's 1 − α. It must level off by more than noise would make it in one series of twenty,
    whether shocks last or not, and it must beat the plain power law in an F test.

    Args:
        year: The calendar year of each observation, in order; shape (rows,).
        experience: Cumulative production, above zero and in any one unit; shape (rows,).
        cost: The unit costs, above zero and in any one money and unit; shape (rows,).
        sigma: The known standard error of each cost, in the unit of `cost`; shape (rows,). None
            fits without weights.

    Returns:
        The fit, with `floor_share`, `floor_share_error` and `floor_cost`.

    Raises:
        NotApplicable: There are fewer than five rows, the cost does not fall, the search does not
            converge, the data cannot tell the floor from zero or from the learning rate, or the
            costs of the last three years are all under it.
    """
    from scipy.optimize import least_squares

    enough(len(cost), 5)
    plain = loglog(year, experience, cost, sigma)
    if plain.exponent >= 0:
        raise NotApplicable("the cost does not fall, so it has no floor", kind="cost-not-falling")
    x, y = np.log(experience / experience[0]), np.log(cost / cost[0])
    if (
        not bend_p_value(year, y, x[:, None], _levelling_shapes(x), stream(0, "floor"), upward=True)
        <= 0.05
    ):
        raise NotApplicable("the data cannot tell a floor from zero", kind="floor-not-significant")
    weights = None if sigma is None else cost / sigma
    root = np.ones(len(x)) if weights is None else weights

    def shape(exponent: float, share: float) -> Floats:
        return np.asarray(share + (1 - share) * np.exp(np.maximum(exponent * x, -600)))

    def residuals(p: Floats) -> Floats:
        return np.asarray((y - p[2] - np.log(shape(p[0], p[1]))) * root)

    def slopes(p: Floats) -> Floats:
        """scipy's own forward differences, which take it longer to set up than to work out."""
        steps = _DERIVATIVE_STEP * np.where(p >= 0, 1.0, -1.0) * np.maximum(1, np.abs(p))
        if p[1] + steps[1] > 1:
            steps[1] *= -1
        here, moved = residuals(p), p + np.diag(steps)
        changes = np.array([residuals(point) - here for point in moved])
        return np.asarray((changes / ((p + steps) - p)[:, None]).T)

    lowest = min(float(cost.min() / cost[0]), 0.99)
    tries = [
        least_squares(
            residuals,
            [plain.exponent * steeper, lowest * part, 0],
            slopes,
            x_scale="jac",
            bounds=([-np.inf, 0, -np.inf], [0, 1, np.inf]),
        )
        for steeper, part in ((1.2, 0.3), (3, 0.9))
    ]
    found = min(tries, key=lambda attempt: attempt.cost)
    if not found.success:
        raise NotApplicable("the fit does not converge", kind="no-convergence")
    exponent, share, level = found.x
    degrees, left = len(x) - 3, 2 * found.cost
    gain, bound = float(plain.residuals @ plain.residuals) - left, stdtrit(degrees, 0.975)
    if gain <= max(bound**2 * left / degrees, 1e-18):
        raise NotApplicable("the data cannot tell a floor from zero", kind="floor-not-significant")
    curve, first = shape(exponent, share), cost[0] * np.exp(level)
    if first * share > cost[year >= np.unique(year)[-3:][0]].max():
        raise NotApplicable(
            "the cost has gone under the floor that would fit", kind="cost-under-floor"
        )
    moves = np.column_stack([(curve - share) * x, 1 - np.exp(exponent * x)]) / curve[:, None]
    jacobian = np.column_stack([moves, np.ones(len(x))])
    fit = summarise(exponent, jacobian, y, found.fun / root, weights, first * curve[-1])
    if np.linalg.cond(jacobian * [1, share, 1]) > 1e8 or bound * fit.exponent_error >= -exponent:
        raise NotApplicable(
            "the data cannot tell the floor and the learning rate apart",
            kind="floor-not-identified",
        )
    error = summarise(share, jacobian[:, [1, 0, 2]], y, found.fun / root, weights, 0).exponent_error
    of_exponent, of_share, of_level = np.linalg.pinv(jacobian * root[:, None]) * root
    # A shock that lasts moves the floor along with the cost, so only their ratio is in doubt.
    of_floor = of_share / share + of_level - (year == year[-1]) / (year == year[-1]).sum()
    return replace(
        fit,
        floor_share=share,
        floor_share_error=error,
        floor_cost=first * share,
        linearised=Linearised(moves, found.fun / root, np.array([of_exponent, of_floor])),
    )
