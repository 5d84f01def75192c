"""Forecast models. Histories lie along the last axis; `ahead` is log experience still to come."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from doublings.curves.arrays import Floats
from doublings.curves.fits import through_origin
from doublings.curves.student import Student


def wright_variance(steps: Floats, ahead: Floats, horizon: Floats, rho: float) -> Floats:
    """Variance of a forecast under MA(1) noise of variance one (Lafond et al. 2018, Eq 19, 20)."""
    weights = -ahead[..., None] * steps / (steps * steps).sum(-1, keepdims=True)
    inner = ((weights[..., :-1] + rho * weights[..., 1:]) ** 2).sum(-1)
    past = (rho * weights[..., 0]) ** 2 + inner + (rho + weights[..., -1]) ** 2
    return np.asarray((past + (horizon - 1) * (1 + rho) ** 2 + 1) / (1 + rho**2))


def simple_variance(count: int, horizon: Floats, rho: float) -> Floats:
    """The same for a long history of `count` years and steady growth (Eq 29)."""
    return (1 + rho) ** 2 / (1 + rho**2) * (horizon + horizon**2 / (count - 1))


def wright(x: Floats, y: Floats, ahead: Floats, horizon: Floats, rho: float) -> Student:
    """Wright's law in first differences (Lafond et al. 2018, Eq 11, 17)."""
    steps, degrees = np.diff(x), x.shape[-1] - 2
    exponent, residual = through_origin(steps, np.diff(y))
    variance = residual / degrees * wright_variance(steps, ahead, horizon, rho)
    return Student(y[..., -1] + exponent * ahead, np.sqrt(variance), degrees)


def moore(x: Floats, y: Floats, ahead: Floats, horizon: Floats, rho: float) -> Student:
    """A random walk with drift: Wright's law with time for experience (Eq 16, 21)."""
    return wright(np.arange(y.shape[-1], dtype=float), y, horizon, horizon, rho)


def loglog(x: Floats, y: Floats, ahead: Floats, horizon: Floats, rho: float) -> Student:
    """The fit in levels with its textbook prediction interval."""
    count = x.shape[-1]
    centred = x - x.mean(-1, keepdims=True)
    exponent, residual = through_origin(centred, y - y.mean(-1, keepdims=True))
    target = centred[..., -1] + ahead
    variance = residual / (count - 2) * (1 + 1 / count + target**2 / (centred**2).sum(-1))
    return Student(y.mean(-1) + exponent * target, np.sqrt(variance), count - 2)


def wright_simple(x: Floats, y: Floats, ahead: Floats, horizon: Floats, rho: float) -> Student:
    """Wright's law with the simple variance."""
    exponent, residual = through_origin(np.diff(x), np.diff(y))
    count = x.shape[-1]
    variance = residual / (count - 2) * simple_variance(count, horizon, rho)
    return Student(y[..., -1] + exponent * ahead, np.sqrt(variance), count - 2)


@dataclass(frozen=True)
class Model:
    predict: Callable[[Floats, Floats, Floats, Floats, float], Student]
    needs_experience: bool = True
    needs_every_year: bool = True


MODELS = {
    "wright": Model(wright),
    "wright-simple": Model(wright_simple),
    "moore": Model(moore, needs_experience=False),
    "loglog": Model(loglog, needs_every_year=False),
}
