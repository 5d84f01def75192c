"""Many power laws at once, along the last axis. A weight of zero leaves an observation out."""

from dataclasses import dataclass

import numpy as np

from doublings.curves.arrays import Floats


def centred(values: Floats, weights: Floats) -> Floats:
    """Subtract the weighted mean along the last axis.

    Args:
        values: Numbers in any unit; shape (..., rows).
        weights: The weight of each, from zero up. They broadcast with `values`.
    """
    mean = (weights * values).sum(-1, keepdims=True) / weights.sum(-1, keepdims=True)
    return np.asarray(values - mean)


def lines(x: Floats, y: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Fit many straight lines with a constant at once, by weighted least squares.

    Args:
        x: The regressor, such as log experience; shape (..., rows).
        y: The response, such as log cost; shape (..., rows).
        weights: The weight of each squared residual; shape (..., rows). Zero leaves a row out.

    Returns:
        Each line's slope and weighted residual sum of squares, of shape (...). Both are NaN where
        `x` does not vary among the rows that count.
    """
    dx, dy = centred(x, weights), centred(y, weights)
    varies = np.where(weights > 0, x, -np.inf).max(-1) > np.where(weights > 0, x, np.inf).min(-1)
    slope = (weights * dx * dy).sum(-1) / np.where(varies, (weights * dx * dx).sum(-1), np.nan)
    return slope, (weights * (dy - slope[..., None] * dx) ** 2).sum(-1)


@dataclass(frozen=True)
class PowerLaws:
    """Many power laws that were fitted to costs in linear space, with an entry for each curve.

    Attributes:
        exponent: The power of experience, or NaN where the fit does not converge; shape (...).
        fitted: The curve's costs, in the unit of the observed ones; shape (..., rows). They mean
            nothing in rows of weight zero.
        exponent_error: The exponent's standard error, scaled by the reduced χ²; shape (...).
        r_squared: The share of the costs' weighted variance that the curve explains, or NaN for a
            constant cost; shape (...).
    """

    exponent: Floats
    fitted: Floats
    exponent_error: Floats
    r_squared: Floats


def power_laws(x: Floats, cost: Floats, weights: Floats) -> PowerLaws:
    """Fit many power laws at once, by least squares on the costs themselves (van Sark 2008).

    Newton's method sets out from the log-log fit. The level enters linearly, so each exponent has
    its best level in closed form. The three arguments broadcast with one another.

    Args:
        x: The natural log of experience; shape (..., rows).
        cost: The unit costs, above zero and in any one money and unit; shape (..., rows).
        weights: The weight of each squared residual, such as one over its variance; shape
            (..., rows). Zero leaves a row out.
    """
    x, cost, weights = np.broadcast_arrays(x, cost, weights)
    used = weights > 0
    x = centred(x, used.astype(float)) * used
    reach = np.abs(x).max(-1)

    def curve(exponent: Floats) -> tuple[Floats, Floats]:
        logs = exponent[..., None] * x
        shape = np.exp(logs - logs.max(-1, keepdims=True))
        fitted = (
            shape * ((weights * shape * cost).sum(-1) / (weights * shape**2).sum(-1))[..., None]
        )
        return fitted, (weights * (cost - fitted) ** 2).sum(-1)

    with np.errstate(all="ignore"):
        exponent = lines(x, np.log(cost), used.astype(float))[0]
        fitted, left = curve(exponent)
        moving, damping = np.isfinite(exponent), np.ones(exponent.shape)
        for _ in range(200):
            dx = centred(x, weights * fitted**2)
            information = (weights * (fitted * dx) ** 2).sum(-1)
            pull = weights * fitted * (cost - fitted) * dx
            curvature = information - (pull * dx).sum(-1)
            step = pull.sum(-1) / np.where(curvature > 0, curvature, information)
            step = np.where(moving, damping * np.clip(step, -2 / reach, 2 / reach), 0)
            tried, tried_left = curve(exponent + step)
            # Near the optimum, rounding hides the gain of a step that is right.
            better = (tried_left <= left) | (np.abs(step) * reach < 1e-6)
            exponent, left = (
                np.where(better, exponent + step, exponent),
                np.where(better, tried_left, left),
            )
            fitted = np.where(better[..., None], tried, fitted)
            moving = moving & (np.abs(step) * reach > 1e-10)
            damping = np.where(better, 1, damping / 2)
            if not moving.any():
                break
        converged = ~moving & (information > 1e-20 * (weights * fitted**2).sum(-1))
        total = (weights * centred(cost, weights) ** 2).sum(-1)
        varies = np.where(used, cost, 0).max(-1) > np.where(used, cost, np.inf).min(-1)
        return PowerLaws(
            np.where(converged, exponent, np.nan),
            fitted,
            np.sqrt(left / (used.sum(-1) - 2) / information),
            np.where(varies, 1 - left / total, np.nan),
        )
