"""The MA(1) coefficient of a regression's noise."""

import numpy as np

from doublings.curves.arrays import Floats
from doublings.curves.fits import through_origin


def moving_average(x: Floats, y: Floats) -> float:
    """Estimate ρ in `y = ωx + u + ρ·u₋₁` by exact maximum likelihood (Lafond et al. 2018, Eq 17).

    The covariance is tridiagonal, so sines diagonalise it for every ρ at once. The likelihood often
    has two peaks; a grid finds the higher one.

    Args:
        x: The yearly changes of log experience, or ones for Moore's law; shape (steps,).
        y: The yearly changes of log cost; shape (steps,).

    Returns:
        The MA(1) coefficient, from −1 to 1. It is NaN with fewer than three steps, if every `x` is
        zero, or if the fit leaves no noise.
    """
    count = len(x)
    if count < 3 or not x.any() or through_origin(x, y)[1] < 1e-20:
        return np.nan
    angles = np.pi * np.arange(1, count + 1) / (count + 1)
    sines = np.sin(np.outer(np.arange(1, count + 1), angles))
    x, y = sines @ x, sines @ y
    best = 0.0
    for width in (1.0, 0.005, 0.000025):
        rho = np.clip(best + np.linspace(-width, width, 401), -1, 1)[:, None]
        variances = 1 + rho**2 + 2 * rho * np.cos(angles)
        slope = (x * y / variances).sum(1, keepdims=True) / (x * x / variances).sum(
            1, keepdims=True
        )
        squares = ((y - slope * x) ** 2 / variances).sum(1)
        best = float(rho[np.argmin(count * np.log(squares) + np.log(variances).sum(1)), 0])
    return best
