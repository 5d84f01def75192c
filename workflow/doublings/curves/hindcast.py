"""Forecasts from every rolling window (Lafond et al. 2018, §2.2)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from doublings.curves.arrays import Floats
from doublings.curves.forecast import Model
from doublings.curves.student import LEAST_SCALE, Student

Rows = NDArray[np.intp]


@dataclass(frozen=True)
class Rolling:
    """A series' windows, by the years ahead of each. Cells beyond its end are no forecasts."""

    origins: Rows
    past: Rows
    steps: Floats
    ahead: Floats
    row: Rows
    column: Rows
    """With `row`, the cells that are forecasts."""

    @property
    def origin(self) -> Rows:
        return self.origins[self.row]

    @property
    def target(self) -> Rows:
        return self.origin + self.column + 1


def rolling(x: Floats, window: int, horizon: int, must_grow: bool) -> Rolling:
    origins = np.arange(window, len(x) - 1)
    if must_grow:
        origins = origins[x[origins] > x[origins - window]]
    steps = np.arange(1, min(horizon, len(x) - 1 - window) + 1)
    targets = origins[:, None] + steps
    ahead = x[np.minimum(targets, len(x) - 1)] - x[origins, None]
    past, (row, column) = origins[:, None] + np.arange(-window, 1), np.nonzero(targets < len(x))
    return Rolling(origins, past, steps.astype(float), ahead, row, column)


@dataclass(frozen=True)
class Hindcast:
    """Forecasts along the last axis."""

    origin: Rows
    target: Rows
    forecast: Student
    error: Floats
    steadiness: Floats


def steadiness(variance: Floats) -> Floats:
    """One over the variance of a window's cost changes, which normalises errors (Eq 24, 25).

    Zero for a window of steady change, which has no volatility to divide by.
    """
    return 1 / np.where(variance > 1e-20, variance, np.inf)


def roll(model: Model, x: Floats, y: Floats, window: int, horizon: int, rho: float) -> Hindcast:
    """Of one series or many surrogates. Windows in which experience stands still are left out."""
    grid = rolling(x, window, horizon, model.needs_experience)
    past = y[..., grid.past]
    found = model.predict(x[grid.past][:, None], past[..., None, :], grid.ahead, grid.steps, rho)
    cells = (..., grid.row, grid.column)
    forecast = Student(found.location[cells], found.scale[cells], found.degrees)
    error = y[..., grid.target] - forecast.location
    steady = steadiness(np.diff(past).var(-1, ddof=min(window - 1, 1)))
    return Hindcast(grid.origin, grid.target, forecast, error, steady[..., grid.row])


@dataclass(frozen=True)
class Sums:
    """What adds up over series. A leading axis counts surrogates."""

    squares: Floats
    deciles: Floats
    normalised: Floats
    """Squared errors over squared volatility, by horizon."""
    normalised_count: Floats

    def add(self, other: "Sums") -> "Sums":
        """In place, as there are many of them."""
        for name, mine in vars(self).items():
            mine += vars(other)[name]
        return self

    def normalised_mse(self) -> Floats:
        return self.normalised / np.where(self.normalised_count > 0, self.normalised_count, np.nan)


def decile_edges(degrees: int) -> Floats:
    return np.asarray(stdtrit(degrees, np.arange(1, 10) / 10))


def sums(found: Hindcast, horizon: int) -> Sums:
    standard = found.error / np.maximum(found.forecast.scale, LEAST_SCALE)
    edges = (-np.inf, *decile_edges(found.forecast.degrees), np.inf)
    deciles = np.diff(np.stack([(standard < edge).sum(-1) for edge in edges], -1)).astype(float)
    by_horizon = ((found.target - found.origin)[:, None] == np.arange(1, horizon + 1)).astype(float)
    squares = found.error**2
    return Sums(
        squares.sum(-1),
        deciles,
        (squares * found.steadiness) @ by_horizon,
        (found.steadiness > 0) @ by_horizon,
    )
