"""Forecasts from every rolling window, for a series or for many surrogates of it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.special import stdtrit

from doublings.curves.arrays import Floats
from doublings.curves.fits import through_origin
from doublings.curves.models import Model
from doublings.curves.student import Student

_BLOCK = 60_000
"""Values in a block of surrogates: few enough to stay in the cache."""


@dataclass(frozen=True)
class Hindcast:
    """Forecasts along the last axis."""

    origin: NDArray[np.intp]
    target: NDArray[np.intp]
    forecast: Student
    error: Floats
    volatility: Floats
    """Of the window's cost changes, which normalises both laws' errors (Eq 24, 25)."""


def roll(model: Model, x: Floats, y: Floats, window: int, horizon: int, rho: float) -> Hindcast:
    """Lafond et al. 2018, §2.2. Windows in which experience stands still are left out."""
    origins = np.arange(window, len(x) - 1)
    if model.needs_experience:
        origins = origins[x[origins] > x[origins - window]]
    steps = np.arange(1, min(horizon, len(x) - 1 - window) + 1)
    targets = origins[:, None] + steps
    row, column = np.nonzero(targets < len(x))
    past_x, past_y = (
        sliding_window_view(v, window + 1, axis=-1)[..., origins - window, None, :] for v in (x, y)
    )
    ahead = x[np.minimum(targets, len(x) - 1)] - x[origins, None]
    grid = model.predict(past_x, past_y, ahead, steps.astype(float), rho)
    forecast = Student(grid.location[..., row, column], grid.scale[..., row, column], grid.degrees)
    target, volatility = targets[row, column], np.diff(past_y).std(-1, ddof=1)[..., row, 0]
    return Hindcast(origins[row], target, forecast, y[..., target] - forecast.location, volatility)


@dataclass(frozen=True)
class Sums:
    """What adds up over series. A leading axis counts surrogates."""

    squares: Floats
    deciles: Floats
    normalised: Floats
    """Squared errors over squared volatility, by horizon."""
    normalised_count: Floats


def sums(found: Hindcast, horizon: int) -> Sums:
    edges = stdtrit(found.forecast.degrees, np.arange(1, 10) / 10)
    standard = found.error / np.maximum(found.forecast.scale, 1e-12)
    below = [(standard < edge).sum(-1) for edge in (-np.inf, *edges, np.inf)]
    by_horizon = ((found.target - found.origin)[:, None] == np.arange(1, horizon + 1)).astype(float)
    # A window of steady change has no volatility to divide by.
    varies = found.volatility > 1e-10
    normalised = (found.error / np.where(varies, found.volatility, np.inf)) ** 2
    deciles = np.diff(np.stack(below, -1)).astype(float)
    return Sums((found.error**2).sum(-1), deciles, normalised @ by_horizon, varies @ by_horizon)


def surrogate_costs(
    x: Floats, y: Floats, rho: float, count: int, random: np.random.Generator
) -> Iterator[Floats]:
    """Blocks of log costs from Eq 17, with the series' own exponent and noise."""
    steps = np.diff(x)
    exponent, residual = through_origin(steps, np.diff(y))
    scale, block = np.sqrt(residual / (len(x) - 2) / (1 + rho**2)), max(_BLOCK // (20 * len(x)), 1)
    for done in range(0, count, block):
        shocks = scale * random.standard_normal((min(block, count - done), len(x)))
        changes = exponent * steps + shocks[:, 1:] + rho * shocks[:, :-1]
        yield np.pad(changes.cumsum(1), ((0, 0), (1, 0)))
