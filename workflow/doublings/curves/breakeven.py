"""What it takes to reach a target cost. `ratio` is the target over today's cost."""

import numpy as np
from scipy.special import exprel

from doublings.curves.arrays import Floats

_LARGEST_LOG = 300


def log_growth(exponent: Floats, ratio: float) -> Floats:
    """Log of breakeven over today's experience (Ferioli et al. 2009, Eq 3); NaN for never."""
    if ratio >= 1:
        return np.zeros_like(exponent)
    growth = np.log(ratio) / np.where(exponent < 0, exponent, np.nan)
    return np.where(growth < _LARGEST_LOG, growth, np.nan)


def investment(exponent: Floats, ratio: float) -> Floats:
    """Cost above the target until breakeven, over today's cost times experience (Eq 4).

    Written with `exprel`, it holds at an exponent of −1 too.
    """
    growth = log_growth(exponent, ratio)
    return np.asarray(growth * exprel((1 + exponent) * growth) - ratio * np.expm1(growth))


def subsidy(
    exponent: Floats, ratio: float, growth: float, discount: float, share: float = 1.0
) -> Floats:
    """The discounted sum over the years to crossover (Nemet 2009, Eq 4–6), in the base year's
    cost times production. It stops once `share` of the experience still needed has been built.
    """
    needed = np.log1p(share * np.expm1(log_growth(exponent, ratio)))
    years = np.floor(needed / np.log1p(growth)) + 1 if ratio < 1 else np.zeros_like(exponent)

    def geometric(step: Floats) -> Floats:
        return np.asarray(years * exprel(step * years) / exprel(step))

    market = np.full_like(exponent, np.log1p(growth) - np.log1p(discount))
    return geometric(market + exponent * np.log1p(growth)) - ratio * geometric(market)
