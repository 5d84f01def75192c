"""The experience, investment and subsidy that it takes to reach a target cost."""

import numpy as np
from scipy.special import exprel

from doublings.curves.arrays import Floats

_LARGEST_LOG = 300


def log_growth(exponent: Floats, ratio: float) -> Floats:
    """The growth of log experience that brings the cost to a target (Ferioli et al. 2009, Eq 3).

    Args:
        exponent: The slope of log cost on log experience, negative when cost falls; any shape.
        ratio: The target cost over today's cost.

    Returns:
        The natural log of breakeven experience over today's, shaped like `exponent`. It is zero if
        the target is met already. Otherwise it is NaN where the cost does not fall, or where the
        log would be 300 or more.
    """
    if ratio >= 1:
        return np.zeros_like(exponent)
    growth = np.log(ratio) / np.where(exponent < 0, exponent, np.nan)
    return np.where(growth < _LARGEST_LOG, growth, np.nan)


def investment(exponent: Floats, ratio: float) -> Floats:
    """The learning investment: cost above the target until breakeven (Ferioli et al. 2009, Eq 4).

    Written with `exprel`, it holds at an exponent of −1 too.

    Args:
        exponent: The slope of log cost on log experience, negative when cost falls; any shape.
        ratio: The target cost over today's cost.

    Returns:
        The undiscounted investment as a multiple of today's cost times today's experience, shaped
        like `exponent`. It is NaN where the target is never reached.
    """
    growth = log_growth(exponent, ratio)
    return np.asarray(growth * exprel((1 + exponent) * growth) - ratio * np.expm1(growth))


def subsidy(
    exponent: Floats, ratio: float, growth: float, discount: float, share: float = 1.0
) -> Floats:
    """The discounted sum of each year's cost above the target until crossover (Nemet 2009, Eq 4–6).

    The sum runs over whole years, from the base year to the last before the target is passed. The
    cost in year `t` is the base year's times `(1 + growth)^(t·exponent)`, which corrects the
    misprint in Eq 4.

    Args:
        exponent: The slope of log cost on log experience, negative when cost falls; any shape.
        ratio: The target cost over the base year's cost.
        growth: The yearly growth of both experience and production, as a fraction above zero.
        discount: The yearly discount rate, as a fraction.
        share: The sum stops once this fraction of the experience still needed has been built.

    Returns:
        The subsidy as a multiple of the base year's cost times its production, shaped like
        `exponent`. It is zero if the target is met already, and NaN where it is never reached.
    """
    needed = np.log1p(share * np.expm1(log_growth(exponent, ratio)))
    years = np.floor(needed / np.log1p(growth)) + 1 if ratio < 1 else np.zeros_like(exponent)

    def geometric(step: Floats) -> Floats:
        return np.asarray(years * exprel(step * years) / exprel(step))

    market = np.full_like(exponent, np.log1p(growth) - np.log1p(discount))
    return geometric(market + exponent * np.log1p(growth)) - ratio * geometric(market)
