"""The published forecast models, whose median is linear in the past log costs."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from doublings.curves.arrays import Floats
from doublings.curves.fits import through_origin
from doublings.curves.forecast import Futures, Model, moving_noise, student_factor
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


@dataclass(frozen=True)
class Line:
    level: Floats
    """Log cost at the last experience."""
    exponent: Floats
    residuals: Floats

    def noise(self, degrees: int) -> Floats:
        return np.asarray(np.sqrt((self.residuals**2).sum(-1) / degrees))


class Linear(Model):
    """Without experience, time takes its place."""

    @abstractmethod
    def variance(self, x: Floats, ahead: Floats, horizon: Floats, rho: float) -> Floats:
        """Of a forecast, for noise of variance one."""

    @abstractmethod
    def errors(self, x: Floats, size: tuple[int, int], rho: float, random: Generator) -> Futures:
        """Normal draws of the level's and the exponent's error, with that variance."""

    def learn(self, x: Floats, y: Floats) -> Line:
        """In first differences (Lafond et al. 2018, Eq 5, 11)."""
        steps, changes = np.diff(x), np.diff(y)
        exponent = through_origin(steps, changes)[0]
        return Line(y[..., -1], exponent, changes - exponent[..., None] * steps)

    def predict(self, x: Floats, y: Floats, ahead: Floats, horizon: Floats, rho: float) -> Student:
        if not self.needs_experience:
            x, ahead = np.arange(y.shape[-1], dtype=float), horizon
        line = self.learn(x, y)
        scale = line.noise(x.shape[-1] - 2) * np.sqrt(self.variance(x, ahead, horizon, rho))
        return Student(line.level + line.exponent * ahead, scale, x.shape[-1] - 2)

    def simulate(
        self, x: Floats, y: Floats, size: tuple[int, int], rho: float, random: Generator
    ) -> Futures:
        if not self.needs_experience:
            x = np.arange(len(y), dtype=float)
        line, errors = self.learn(x, y), self.errors(x, size, rho, random)
        scale = line.noise(len(x) - 2) * student_factor(len(x) - 2, size[0], random)
        drawn = Futures(line.level + scale * errors.level, line.exponent + scale * errors.exponent)
        if self.needs_experience:
            return drawn
        return Futures(drawn.log_costs(np.arange(1.0, size[1] + 1)), np.zeros(1))


class Wright(Linear):
    """Wright's law in first differences (Eq 17); in time, Moore's (Eq 16, 21)."""

    def variance(self, x: Floats, ahead: Floats, horizon: Floats, rho: float) -> Floats:
        return wright_variance(np.diff(x), ahead, horizon, rho)

    def errors(self, x: Floats, size: tuple[int, int], rho: float, random: Generator) -> Futures:
        steps = np.diff(x)
        noise = moving_noise((size[0], len(steps) + size[1]), rho, random)
        past = (noise[:, : len(steps)] * steps).sum(1, keepdims=True)
        return Futures(noise[:, len(steps) :].cumsum(1), -past / (steps @ steps))


class WrightSimple(Linear):
    """Wright's law with the simple variance."""

    def variance(self, x: Floats, ahead: Floats, horizon: Floats, rho: float) -> Floats:
        return simple_variance(x.shape[-1], horizon, rho)

    def errors(self, x: Floats, size: tuple[int, int], rho: float, random: Generator) -> Futures:
        drift = random.standard_normal((size[0], 1)) / np.sqrt(len(x) - 1)
        walk = (random.standard_normal(size) + drift).cumsum(1)
        return Futures(walk * (1 + rho) / np.sqrt(1 + rho**2), np.zeros(1))


class LogLog(Linear):
    """The fit in levels with its textbook prediction interval."""

    def learn(self, x: Floats, y: Floats) -> Line:
        centred, mean = x - x.mean(-1, keepdims=True), y.mean(-1)
        spread = y - mean[..., None]
        exponent = through_origin(centred, spread)[0]
        residuals = spread - exponent[..., None] * centred
        return Line(mean + exponent * centred[..., -1], exponent, residuals)

    def variance(self, x: Floats, ahead: Floats, horizon: Floats, rho: float) -> Floats:
        centred = x - x.mean(-1, keepdims=True)
        leverage = (centred[..., -1] + ahead) ** 2 / (centred**2).sum(-1)
        return np.asarray(1 + 1 / x.shape[-1] + leverage)

    def errors(self, x: Floats, size: tuple[int, int], rho: float, random: Generator) -> Futures:
        centred = x - x.mean()
        mean, slope = random.standard_normal((2, size[0], 1))
        slope = slope / np.sqrt(centred @ centred)
        level = mean / np.sqrt(len(x)) + slope * centred[-1] + random.standard_normal(size)
        return Futures(level, slope)
