"""Hindcasts: forecasts from every past window, set against what came (Lafond et al. 2018, §2.2)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from doublings.curves.arrays import Floats
from doublings.curves.forecast import Model
from doublings.curves.student import LEAST_SCALE, Student

Rows = NDArray[np.intp]
"""An array of indices, such as the numbers of a series' rows, counted from zero."""
FEWEST_CHANGES = 5
"""The fewest changes from which a hindcast of whole histories makes a forecast."""


@dataclass(frozen=True)
class Rolling:
    """The rolling windows of a yearly series, as a grid of windows by years ahead.

    A window's origin is its last row. Cells beyond the end of the series are not forecasts.

    Attributes:
        origins: The series' row at which each window ends; shape (windows,).
        past: The series' rows in each window; shape (windows, window + 1).
        steps: The years ahead, from 1; shape (years,).
        ahead: The natural log of experience then over that at the origin; shape (windows, years).
        row: The grid's row of each cell that is a forecast; shape (forecasts,).
        column: The grid's column of each such cell; shape (forecasts,).
    """

    origins: Rows
    past: Rows
    steps: Floats
    ahead: Floats
    row: Rows
    column: Rows

    @property
    def origin(self) -> Rows:
        """The series' row from which each forecast is made; shape (forecasts,)."""
        return self.origins[self.row]

    @property
    def target(self) -> Rows:
        """The series' row that each forecast is for; shape (forecasts,)."""
        return self.origin + self.column + 1


def rolling(x: Floats, window: int, horizon: int, must_grow: bool) -> Rolling:
    """Lay out every window of a yearly series that has a later year to forecast.

    Args:
        x: The natural log of experience in consecutive years; shape (rows,).
        window: The number of changes that a forecast learns from, so one less than its rows.
        horizon: The most years ahead to forecast.
        must_grow: Whether to leave out the windows in which experience does not grow.
    """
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
    """The forecasts from all of a series' past windows, in one flat list, with their errors.

    Leading axes count surrogates, which are simulated histories of cost.

    Attributes:
        origin: The series' row from which each forecast is made; shape (forecasts,).
        target: The series' row that each forecast is for; shape (forecasts,).
        forecast: The distribution of log cost; its arrays have shape (..., forecasts).
        error: The actual log cost less the forecast's median; shape (..., forecasts).
        steadiness: One over the variance of the yearly changes of log cost in the forecast's
            window, or zero if they do not vary; shape (..., forecasts).
        years: The years from each origin to its target; shape (forecasts,). None if the rows are a
            year apart.
    """

    origin: Rows
    target: Rows
    forecast: Student
    error: Floats
    steadiness: Floats
    years: Floats | None = None


def steadiness(variance: Floats) -> Floats:
    """The factor that normalises a window's squared errors (Lafond et al. 2018, Eq 24, 25).

    Args:
        variance: The variance of the yearly changes of log cost in each window; any shape.

    Returns:
        One over the variance. It is zero for a window of steady change, which has no volatility to
        divide by.
    """
    return 1 / np.where(variance > 1e-20, variance, np.inf)


def steadiness_of(year: Floats, y: Floats) -> Floats:
    """One over the yearly variance of log cost about its drift, for a window that may have gaps.

    Args:
        year: The window's rising calendar years; shape (rows,).
        y: The natural log of past cost; shape (..., rows).

    Returns:
        The factor that `steadiness` gives for that variance; shape (...).
    """
    spans = np.diff(year)
    drift = (y[..., -1:] - y[..., :1]) / spans.sum()
    return steadiness(((np.diff(y) - drift * spans) ** 2 / spans).sum(-1) / max(len(spans) - 1, 1))


def whole_years(years: Floats) -> Rows:
    """Round horizons up to whole years, so that a part of a year counts as a year ahead.

    Args:
        years: The years ahead; any shape.
    """
    return np.ceil(years.round(6)).astype(np.intp)


def windows_of(year: Floats, window: int | None, horizon: int) -> Iterator[tuple[Rows, Rows]]:
    """Go through the windows of a series with any rising years, one origin at a time.

    Args:
        year: The calendar year of each observation, in order; shape (rows,).
        window: The number of changes that a forecast learns from. None is the whole history, from
            `FEWEST_CHANGES` changes on.
        horizon: The most years ahead to forecast.

    Yields:
        The indices of the rows that are known at the origin, and those of the rows to forecast. An
        origin with nothing to forecast is left out.
    """
    for origin in range(window or FEWEST_CHANGES, len(year) - 1):
        later = np.arange(origin + 1, len(year))
        if len(later := later[whole_years(year[later] - year[origin]) <= horizon]):
            yield np.arange(origin - window if window else 0, origin + 1), later


def is_rolling(year: Floats, window: int | None) -> bool:
    """Whether the windows have one size and yearly rows, so that all can be forecast at once.

    Args:
        year: The calendar year of each observation, in order; shape (rows,).
        window: The number of changes that a forecast learns from, or None for the whole history.
    """
    return window is not None and bool((np.diff(year).round(6) == 1).all())


def roll(model: Model, x: Floats, y: Floats, window: int, horizon: int, rho: float) -> Hindcast:
    """Hindcast a yearly series from every rolling window at once (Lafond et al. 2018, §2.2).

    Each forecast is given the experience that really came. A model that needs experience skips the
    windows in which it stands still.

    Args:
        model: The forecast model.
        x: The natural log of experience in consecutive years; shape (rows,).
        y: The natural log of cost, of one series or of many surrogates; shape (..., rows).
        window: The number of changes that a forecast learns from, so one less than its rows.
        horizon: The most years ahead to forecast.
        rho: The MA(1) coefficient of the yearly noise, from −1 to 1.
    """
    grid = rolling(x, window, horizon, model.needs_experience)
    past = y[..., grid.past]
    found = model.predict(x[grid.past][:, None], past[..., None, :], grid.ahead, grid.steps, rho)
    cells = (..., grid.row, grid.column)
    forecast = Student(found.location[cells], found.scale[cells], found.degrees)
    error = y[..., grid.target] - forecast.location
    steady = steadiness(np.diff(past).var(-1, ddof=min(window - 1, 1)))
    return Hindcast(grid.origin, grid.target, forecast, error, steady[..., grid.row])


def roll_over(
    model: Model, year: Floats, x: Floats, y: Floats, window: int | None, horizon: int, rho: float
) -> Hindcast:
    """Hindcast a series as `roll` does, but for any rising years, and for whole histories too.

    Args:
        model: The forecast model.
        year: The calendar year of each observation, in order; shape (rows,).
        x: The natural log of experience; shape (rows,).
        y: The natural log of cost, of one series or of many surrogates; shape (..., rows).
        window: The number of changes that a forecast learns from. None is the whole history, from
            `FEWEST_CHANGES` changes on.
        horizon: The most years ahead to forecast.
        rho: The MA(1) coefficient of the yearly noise, from −1 to 1.

    Raises:
        NotApplicable: The model cannot take the steps between a window's years.
    """
    if window and is_rolling(year, window):
        return roll(model, x, y, window, horizon, rho)
    rows, values = [np.empty((3, 0), np.intp)], [np.empty((3, *y.shape[:-1], 0))]
    for past, later in windows_of(year, window, horizon):
        last, seen = past[-1], y[..., None, past]
        if not model.needs_experience or x[last] > x[past[0]]:
            ahead, years = x[later] - x[last], year[later] - year[last]
            found = model.over(year[past]).predict(x[past], seen, ahead, years, rho)
            steady = steadiness_of(year[past], seen)
            rows.append(np.stack(np.broadcast_arrays(last, later, found.degrees)))
            values.append(np.stack(np.broadcast_arrays(found.location, found.scale, steady)))
    (origin, target, degrees), (location, scale, steady) = (
        np.concatenate(parts, -1) for parts in (rows, values)
    )
    forecast, years = Student(location, scale, degrees), year[target] - year[origin]
    return Hindcast(origin, target, forecast, y[..., target] - location, steady, years)


@dataclass(frozen=True)
class Sums:
    """The totals of a hindcast's scores, which add up over series. Leading axes count surrogates.

    Attributes:
        squares: The sum of the squared errors of log cost; shape (...).
        deciles: The number of outcomes in each tenth of their forecast's distribution, from the
            lowest; shape (..., 10).
        normalised: The sum of the squared errors, each over its window's variance, by whole years
            ahead from 1; shape (..., horizon).
        normalised_count: The number of forecasts in each of those sums; shape (..., horizon).
    """

    squares: Floats
    deciles: Floats
    normalised: Floats
    normalised_count: Floats

    def add(self, other: "Sums") -> "Sums":
        """Add another series' totals to these in place, which saves copying large arrays.

        Args:
            other: Totals of the same shapes.

        Returns:
            This object.
        """
        for name, mine in vars(self).items():
            mine += vars(other)[name]
        return self

    def normalised_mse(self) -> Floats:
        """The mean normalised squared error by years ahead, or NaN; shape (..., horizon)."""
        return self.normalised / np.where(self.normalised_count > 0, self.normalised_count, np.nan)


def decile_edges(degrees: int) -> Floats:
    """The nine quantiles that cut Student's t into tenths, from the lowest.

    Args:
        degrees: The degrees of freedom: one number, or an array with one for each forecast.

    Returns:
        The quantiles along a new first axis; shape (9,) or (9, forecasts).
    """
    return np.stack([stdtrit(degrees, tenth / 10) for tenth in range(1, 10)])


def summed_up(error: Floats, deciles: Floats, years: Floats, steady: Floats, horizon: int) -> Sums:
    """Total the errors of a list of forecasts, overall and by years ahead.

    Args:
        error: The actual log cost less the forecast's median; shape (..., forecasts).
        deciles: The number of outcomes in each tenth of their forecast, which is passed on as it
            is; shape (..., 10).
        years: The years from each forecast's origin to its target; shape (forecasts,).
        steady: One over the variance of each forecast's window, as `steadiness` gives it; shape
            (..., forecasts).
        horizon: The most years ahead to keep a total for.
    """
    by_horizon = (whole_years(years)[:, None] == np.arange(1, horizon + 1)).astype(float)
    squares = error**2
    return Sums(
        squares.sum(-1), deciles, (squares * steady) @ by_horizon, (steady > 0) @ by_horizon
    )


def sums(found: Hindcast, horizon: int) -> Sums:
    """Total the errors of one hindcast, and count its outcomes by decile.

    Args:
        found: The hindcast, as `roll` or `roll_over` gives it.
        horizon: The most years ahead to keep a total for.
    """
    standard = found.error / np.maximum(found.forecast.scale, LEAST_SCALE)
    edges = (-np.inf, *decile_edges(found.forecast.degrees), np.inf)
    deciles = np.diff(np.stack([(standard < edge).sum(-1) for edge in edges], -1)).astype(float)
    years = (found.target - found.origin).astype(float) if found.years is None else found.years
    return summed_up(found.error, deciles, years, found.steadiness, horizon)
