"""A forecast that borrows from other technologies.

Each year, log cost changes by `exponent × change of log experience + trend + MA(1) noise`.
A technology is either typical, with an exponent near the prior's and the prior's trend, or an
outsider that follows Wright's law with almost any exponent. Its history weighs the two, and the
sizes of noise. The forecast is Student's t with the posterior's mean and variance.
"""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.random import Generator

from doublings.curves.arrays import Floats
from doublings.curves.forecast import (
    Futures,
    Model,
    moving_noise,
    step_covariance,
    student_factor,
    summed_variance,
)
from doublings.curves.prior import Prior
from doublings.curves.student import Student

_OUTSIDERS, _OUTSIDER_SPREAD = 0.05, 1.0
_NOISE_SPREAD, _NOISE_TAILS = 0.35, 4
"""Log noise has a Student prior of this scale and these degrees of freedom."""
_LEAST_NOISE = 1e-4
_STEADYING_YEARS = 20
"""A history this long halves the variance of the exponent's wandering."""
_NODES = np.linspace(-2.3, 3.2, 17)
"""The nodes of the integral over the size of the noise.

Their sinh spaces the sizes: dense at the likeliest, and reaching far above it.
"""


@dataclass(frozen=True)
class Evidence:
    """What `pooled` needs to know of a series: products of its steps, weighted for their noise.

    Below, `x` are the changes of log experience, `y` those of log cost, `t` the steps' years, and
    `P` the inverse of `forecast.step_covariance`. The arrays have the leading shape of the history.

    Attributes:
        xx: The product `xᵀPx`.
        xy: The product `xᵀPy`.
        yy: The product `yᵀPy`.
        x1: The product `xᵀPt`.
        y1: The product `yᵀPt`.
        ones: The product `tᵀPt`.
        count: The number of steps.
    """

    xx: Floats
    xy: Floats
    yy: Floats
    x1: Floats
    y1: Floats
    ones: Any
    count: Any


@dataclass(frozen=True)
class Posterior:
    """The means and variances of a technology's exponent, trend and noise, after its history.

    The arrays have the leading shape of the history.

    Attributes:
        exponent: The mean slope of log cost on log experience.
        trend: The mean yearly change of log cost that comes without production.
        exponent_variance: The variance of the exponent.
        trend_variance: The variance of the trend.
        covariance: The covariance of the exponent and the trend.
        noise_variance: The mean variance of a year's noise in log cost.
        wander_variance: The variance of the exponent's change in a year.
        degrees: The degrees of freedom of a forecast, which are the number of steps plus two.
    """

    exponent: Floats
    trend: Floats
    exponent_variance: Floats
    trend_variance: Floats
    covariance: Floats
    noise_variance: Floats
    wander_variance: Any
    degrees: Any

    def change(self, ahead: Floats, horizon: Floats, rho: float) -> Student:
        """Forecast the change of log cost from its last value, as Student's t.

        Args:
            ahead: The natural log of future experience over the last observed. It broadcasts with
                `horizon` and the history's leading axes; for one history, shape (years,).
            horizon: The years from the last observation to each forecast.
            rho: The MA(1) coefficient of the yearly noise, from −1 to 1.
        """
        variance = (
            self.noise_variance * summed_variance(horizon, rho)
            + (self.exponent_variance + self.wander_variance * horizon) * ahead**2
            + self.trend_variance * horizon**2
            + 2 * self.covariance * ahead * horizon
        )
        scale = np.sqrt(variance * (self.degrees - 2) / self.degrees)
        return Student(self.exponent * ahead + self.trend * horizon, scale, self.degrees)


@lru_cache(maxsize=32)
def _precision(spans: tuple[float, ...], rho: float) -> Floats:
    return np.asarray(np.linalg.inv(step_covariance(np.array(spans), rho)), dtype=float)


def evidence(x: Floats, y: Floats, rho: float, spans: Floats | None = None) -> Evidence:
    """Reduce a series to the products of its steps that `posterior` needs.

    Args:
        x: The natural log of past experience; shape (..., rows).
        y: The natural log of past cost; shape (..., rows).
        rho: The MA(1) coefficient of the yearly noise, from −1 to 1.
        spans: The years from each observation to the next; shape (rows − 1,). None if each step is
            one year.
    """
    dx, dy = np.diff(x), np.diff(y)
    dt = np.ones(dx.shape[-1]) if spans is None else spans
    precision = _precision(tuple(dt), rho)
    wx, wy = (np.einsum("...i,ij->...j", steps, precision) for steps in (dx, dy))
    xx, xy, yy, x1, y1 = (terms.sum(-1) for terms in (wx * dx, wx * dy, wy * dy, wx * dt, wy * dt))
    return Evidence(xx, xy, yy, x1, y1, dt @ precision @ dt, dx.shape[-1])


def _noise_grid(seen: Evidence, prior: Prior) -> tuple[Floats, Floats]:
    """Give the noise variances to integrate over, along a new first axis, and their log weights.

    A weight holds all but the term that depends on how well the curve fits.
    """
    free = seen.count - 1
    sample = np.maximum((seen.yy - seen.xy**2 / seen.xx) / np.maximum(free, 1), _LEAST_NOISE**2)
    centre = (free * np.log(sample) / 2 + np.log(prior.noise)) / (free + 1)
    nodes = _NODES.reshape(-1, *(1,) * np.ndim(centre))
    logs = centre + np.sinh(nodes) / np.sqrt(2 * seen.count)
    variances, off = np.exp(2 * logs), (logs - np.log(prior.noise)) / _NOISE_SPREAD
    # The last term thins out noise far above one, which would make the variance infinite.
    belief = -(_NOISE_TAILS + 1) / 2 * np.log1p(off**2 / _NOISE_TAILS) - variances / 2
    return variances, belief + np.log(np.cosh(nodes)) - seen.count * logs


def posterior(seen: Evidence, prior: Prior) -> Posterior:
    """Update what is known of technologies in general by one's history, with Bayes' rule.

    The technology is either typical, with an exponent near the prior's and the prior's trend, or
    one of the 5% of outsiders, with almost any exponent and no trend. The size of the noise is
    integrated over a grid.

    Args:
        seen: The history, as `evidence` gives it.
        prior: What is known of a technology before its history is seen.
    """
    noise, base = _noise_grid(seen, prior)
    m, trend = prior.exponent, prior.time_trend
    # Noisy costs have exponents that lie further from the crowd.
    typical_spread = prior.exponent_spread * np.sqrt((1 + noise / prior.noise**2) / 2)
    logs, shifts, variances = [], [], []
    for share, spread, drift in (
        (1 - _OUTSIDERS, typical_spread, trend),
        (_OUTSIDERS, _OUTSIDER_SPREAD, 0.0),
    ):
        # Of the changes that this kind's centre leaves unexplained.
        along = seen.xy - m * seen.xx - drift * seen.x1
        left = seen.yy - m * (2 * seen.xy - m * seen.xx)
        left = left - drift * (2 * seen.y1 - 2 * m * seen.x1 - drift * seen.ones)
        variance = 1 / (seen.xx / noise + spread**-2)
        shift = along / noise * variance
        fit = np.log(variance) / 2 - (left - shift * along) / (2 * noise)
        logs.append(base + fit + np.log(share / spread))
        shifts.append(shift)
        variances.append(variance)
    most = np.maximum(logs[0].max(0), logs[1].max(0))
    weights = [np.exp(log_weight - most) for log_weight in logs]
    total = weights[0].sum(0) + weights[1].sum(0)

    def mean(of_typical: Any, of_outsider: Any) -> Floats:
        return np.asarray((weights[0] * of_typical + weights[1] * of_outsider).sum(0) / total)

    typical, shift = mean(1.0, 0.0), mean(*shifts)
    return Posterior(
        exponent=m + shift,
        trend=trend * typical,
        exponent_variance=mean(
            *((s - shift) ** 2 + v for s, v in zip(shifts, variances, strict=True))
        ),
        trend_variance=trend**2 * typical * (1 - typical),
        covariance=trend * mean(shifts[0] - shift, 0.0),
        noise_variance=mean(noise, noise),
        wander_variance=prior.wander**2 / (1 + seen.count / _STEADYING_YEARS),
        degrees=seen.count + 2,
    )


@dataclass(frozen=True, kw_only=True)
class Pooled(Model):
    """The model `pooled`: Wright's law with a trend in time, and a prior from other technologies.

    Each year, log cost changes by `exponent × change of log experience + trend + MA(1) noise`.

    Attributes:
        prior: What is known of a technology before its history is seen.
    """

    prior: Prior = field(default_factory=Prior)

    def _posterior(self, x: Floats, y: Floats, rho: float) -> Posterior:
        return posterior(evidence(x, y, rho, self.spans), self.prior)

    def predict(self, x: Floats, y: Floats, ahead: Floats, horizon: Floats, rho: float) -> Student:
        """Forecast log cost as Student's t with the posterior's mean and variance.

        Args:
            x: The natural log of past experience; shape (..., rows).
            y: The natural log of past cost; shape (..., rows).
            ahead: The natural log of future experience over the last observed. It broadcasts with
                `horizon` and the history's leading axes; for one history, shape (years,).
            horizon: The years from the last observation to each forecast.
            rho: The MA(1) coefficient of the yearly noise, from −1 to 1.
        """
        change = self._posterior(x, y, rho).change(ahead, horizon, rho)
        return Student(y[..., -1] + change.location, change.scale, change.degrees)

    def simulate(
        self, x: Floats, y: Floats, size: tuple[int, int], rho: float, random: Generator
    ) -> Futures:
        """Draw paths of log cost, each with a trend, noise and a wandering exponent drawn for it.

        Args:
            x: The natural log of experience; shape (rows,).
            y: The natural log of cost; shape (rows,).
            size: The number of draws, and the number of years ahead.
            rho: The MA(1) coefficient of the yearly noise, from −1 to 1.
            random: The generator to draw from.
        """
        known, years = self._posterior(x, y, rho), np.arange(1.0, size[1] + 1)
        first, second = random.standard_normal((2, size[0], 1))
        spread = np.sqrt(known.exponent_variance)
        shared = known.covariance / spread
        trend = shared * first + np.sqrt(np.maximum(known.trend_variance - shared**2, 0)) * second
        noise = np.sqrt(known.noise_variance) * moving_noise(size, rho, random).cumsum(1)
        wander = np.sqrt(known.wander_variance) * random.standard_normal(size).cumsum(1)
        factor = student_factor(known.degrees, size[0], random) * np.sqrt(1 - 2 / known.degrees)
        return Futures(
            y[-1] + known.trend * years + factor * (trend * years + noise),
            known.exponent + factor * (spread * first + wander),
        )
