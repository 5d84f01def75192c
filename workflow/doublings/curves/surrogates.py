"""Hindcasts of simulated costs, which show what scores to expect if Wright's law is true."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

from doublings.curves.arrays import Floats
from doublings.curves.fits import through_origin
from doublings.curves.forecast import Model, summed_variance
from doublings.curves.hindcast import (
    Sums,
    decile_edges,
    is_rolling,
    roll_over,
    rolling,
    steadiness,
    sums,
)
from doublings.curves.linear import Linear
from doublings.curves.student import LEAST_SCALE

_BLOCK = 160_000
"""The windows times surrogates in one step: enough for threads to spend little time in Python."""
_BUFFER = 128
_ONE_THREAD = 250_000
"""OpenBLAS starts threads of its own for a product with more multiplications than this."""


def surrogate_costs(
    x: Floats, y: Floats, rho: float, count: int, random: Generator, spans: Floats | None = None
) -> Floats:
    """Simulate histories of log cost under Wright's law (Lafond et al. 2018, §2.2, Eq 17).

    Each surrogate keeps the series' experience, and has the exponent and the size of noise that the
    whole series shows.

    Args:
        x: The natural log of experience; shape (rows,).
        y: The natural log of cost; shape (rows,).
        rho: The MA(1) coefficient of the yearly noise, from −1 to 1.
        count: The number of surrogates.
        random: The generator to draw from.
        spans: The years from each observation to the next; shape (rows − 1,). None if each step is
            one year.

    Returns:
        The natural log of cost over the first row's; shape (rows, count).
    """
    steps, roots = np.diff(x), 1 if spans is None else np.sqrt(spans)
    exponent, residual = through_origin(steps / roots, np.diff(y) / roots)
    shocks = random.standard_normal((count, len(x)))
    scale, costs = np.sqrt(residual / (len(x) - 2) / (1 + rho**2)), np.zeros((len(x), count))
    np.multiply(shocks.T, scale, out=costs)
    costs[1:] += rho * costs[:-1]
    if spans is not None:
        further = np.sqrt(np.maximum(summed_variance(spans, rho) - 1, 0) * (1 + rho**2)) * scale
        costs[1:] += (further * random.standard_normal((count, len(steps)))).T
    costs[1:] += exponent * steps[:, None]
    costs[0] = 0
    for year in range(2, len(x)):
        costs[year] += costs[year - 1]
    return costs


class _LinearScores:
    """A quick `sums(roll(...))` for many surrogates, which works out all that they share once.

    What a model learns from a window is linear in its costs. So its answers to unit costs make one
    small matrix a window, which serves every surrogate. Surrogates lie along the contiguous axis.
    """

    def __init__(self, model: Linear, x: Floats, window: int, horizon: int, rho: float) -> None:
        x = x if model.needs_experience else np.arange(len(x), dtype=float)
        grid, units = rolling(x, window, horizon, True), np.eye(window + 1)
        past = x[grid.past][:, None]
        line, changes = model.learn(past, units), np.diff(units)
        padding = line.residuals.shape[-1] - window
        parts = (
            line.level[..., None],
            line.exponent[..., None],
            np.pad(changes - changes.mean(-1, keepdims=True), ((0, 0), (0, padding)))
            / np.sqrt(window - 1),
            line.residuals / np.sqrt(window - 1),
        )
        shape = line.exponent.shape
        columns = [np.broadcast_to(part, (*shape, part.shape[-1])) for part in parts]
        self.learners = np.ascontiguousarray(np.concatenate(columns, -1).swapaxes(1, 2))
        spread = np.sqrt(model.variance(past, grid.ahead, grid.steps, rho))
        # By horizon, the edges of the deciles in units of each window's noise.
        self.edges = (
            decile_edges(window - 1)[:, None] * np.broadcast_to(spread, grid.ahead.shape).T[:, None]
        )
        self.grid, self.window, self.horizon = grid, window, horizon
        self.sizes = np.bincount(grid.column)

    def __call__(self, costs: Floats) -> Sums:
        grid, count = self.grid, costs.shape[1]
        level, exponent, variance, noise = np.empty((4, len(grid.origins), count))
        for row, origin in enumerate(grid.origins):
            learnt = self.learners[row] @ costs[origin - self.window : origin + 1]
            level[row], exponent[row] = learnt[:2]
            parts = learnt[2:].reshape(2, -1, count)
            variance[row], noise[row] = np.einsum("pks,pks->ps", parts, parts)
        steady, sharpness = steadiness(variance), 1 / np.maximum(np.sqrt(noise), LEAST_SCALE)
        squares, (normalised, counted) = np.zeros(count), np.zeros((2, self.horizon, count))
        varying = None if steady.all() else (steady > 0).cumsum(0)
        below, tally = np.zeros((9, count)), np.zeros((9, *noise.shape), np.uint8)
        for step, size in enumerate(self.sizes):
            error = costs[grid.origins[:size] + (step + 1)]
            error -= level[:size]
            error -= exponent[:size] * grid.ahead[:size, step, None]
            under = error * sharpness[:size] < self.edges[step, :, :size, None]
            tally[:, :size] += under.view(np.uint8)
            error *= error
            squares += error.sum(0)
            normalised[step] = np.einsum("ws,ws->s", error, steady[:size])
            counted[step] = size if varying is None else varying[size - 1]
            if step % 255 == 254 or step == len(self.sizes) - 1:
                below += tally.sum(1, dtype=np.uint32)
                tally[:] = 0
        deciles = np.diff(below, axis=0, prepend=0, append=len(grid.row))
        return Sums(squares, deciles.T, normalised.T, counted.T)


def _plain_scores(
    model: Model,
    year: Floats,
    x: Floats,
    window: int | None,
    horizon: int,
    rho: float,
    costs: Floats,
) -> Sums:
    return sums(roll_over(model, year, x, costs.T, window, horizon, rho), horizon)


def surrogate_sums(
    model: Model,
    x: Floats,
    draw: Callable[[int], Floats],
    count: int,
    window: int | None,
    horizon: int,
    rho: float,
    year: Floats | None = None,
) -> Sums:
    """Hindcast many surrogates of one series, and total the scores of each.

    Args:
        model: The forecast model.
        x: The natural log of experience; shape (rows,).
        draw: A function from a number of surrogates to their log costs, of shape (rows, number). It
            is called for one block at a time.
        count: The number of surrogates in all.
        window: The number of changes that a forecast learns from. None is the whole history, from
            `FEWEST_CHANGES` changes on.
        horizon: The most years ahead to forecast.
        rho: The MA(1) coefficient that the model assumes, from −1 to 1.
        year: The rising calendar years; shape (rows,). None if the rows are a year apart.

    Returns:
        The totals, with the surrogates along the first axis.
    """
    year = np.arange(float(len(x))) if year is None else year
    block = _BLOCK // (len(x) - (window or 1) - 1)
    score: Callable[[Floats], Sums]
    if isinstance(model, Linear) and window and is_rolling(year, window):
        score = linear = _LinearScores(model, x, window, horizon, rho)
        block = min(block, max(_ONE_THREAD // linear.learners[0].size, 200))
    else:
        score, block = partial(_plain_scores, model, year, x, window, horizon, rho), block // 40 + 1
    found = Sums(*(np.empty((*rows, count)).T for rows in ((), (10,), (horizon,), (horizon,))))
    with np.errstate():
        # numpy would copy rows that are shorter than its buffer. Leaving `errstate` restores it.
        np.setbufsize(_BUFFER)
        for done in range(0, count, block):
            for name, values in vars(score(draw(min(block, count - done)))).items():
                getattr(found, name)[done : done + block] = values
    return found
