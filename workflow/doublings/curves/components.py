"""A cost that is a sum of parts, each on its own curve (Ferioli et al. 2009, Eq 5)."""

import numpy as np

from doublings.curves.arrays import Floats


def part_costs(cost: float, exponent: Floats, experience_ratio: float, doublings: Floats) -> Floats:
    """The cost of one part as the product's experience doubles (Ferioli et al. 2009, Eq 5).

    The part's experience and the product's grow by the same amounts, so a part that was made before
    doubles more slowly.

    Args:
        cost: The part's cost today, in any money and unit.
        exponent: The slope of the part's log cost on the log of its experience; any shape.
        experience_ratio: The part's experience today over the product's.
        doublings: The doublings of the product's experience from today; shape (points,).

    Returns:
        The costs in the unit of `cost`, with the shape of `exponent` and a new last axis of points.
    """
    growth = np.log1p((2.0**doublings - 1) / experience_ratio)
    return np.asarray(cost * np.exp(exponent[..., None] * growth))


def apparent(costs: Floats) -> tuple[Floats, Floats]:
    """Fit one power law to the costs up to each doubling (Ferioli et al. 2009, Fig 4).

    Args:
        costs: Costs that lie one doubling of experience apart, in any one unit; shape
            (..., points).

    Returns:
        The exponent and the R² of the log-log line from the first point to each, both shaped like
        `costs`. Both are NaN at the first point, and R² is NaN while the cost is constant.
    """
    y = np.log2(costs / costs[..., :1])
    x = np.arange(y.shape[-1], dtype=float)
    count = x + 1
    xx = np.where(x > 0, count * (count**2 - 1) / 12, np.nan)
    xy = (x * y).cumsum(-1) - x / 2 * y.cumsum(-1)
    yy = (y * y).cumsum(-1) - y.cumsum(-1) ** 2 / count
    return xy / xx, np.minimum(xy**2 / xx / np.where(yy > 1e-24, yy, np.nan), 1)
