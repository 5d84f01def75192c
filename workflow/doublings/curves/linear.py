"""The published forecast models, whose median is linear in the past log costs."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from doublings.curves.arrays import Floats
from doublings.curves.fits import through_origin
from doublings.curves.forecast import Futures, Model, moving_noise, student_factor, summed_variance
from doublings.curves.student import Student


def _influence(steps: Floats, spans: Floats) -> Floats:
    """The derivative of the estimated exponent by each step's change in log cost."""
    return np.asarray(steps / spans / (steps * steps / spans).sum(-1, keepdims=True))


def wright_variance(
    steps: Floats, ahead: Floats, horizon: Floats, rho: float, spans: Floats | None = None
) -> Floats:
    """The variance of a Wright forecast under MA(1) noise (Lafond et al. 2018, Eq 19, 20).

    It holds the error of the estimated exponent, the noise to come, and their covariance. The
    paper's Eq 27 is a misprint of this.

    Args:
        steps: The past changes of log experience; shape (..., steps).
        ahead: The natural log of future experience over the last observed. It broadcasts with
            `horizon` and the history's leading axes; for one history, shape (years,).
        horizon: The years from the last observation to each forecast.
        rho: The MA(1) coefficient of the yearly noise, from −1 to 1.
        spans: The length of each step in years; shape (steps,). None if each is one year.

    Returns:
        The variance of the error of log cost, as a multiple of the variance of one year's noise.
    """
    spans = np.ones(steps.shape[-1]) if spans is None else spans
    weights, shared = _influence(steps, spans), rho / (1 + rho**2)
    uncorrelated = (weights**2 * summed_variance(spans, rho)).sum(-1)
    of_exponent = uncorrelated + 2 * shared * (weights[..., :-1] * weights[..., 1:]).sum(-1)
    with_future = 2 * shared * weights[..., -1]
    variance = (of_exponent * ahead - with_future) * ahead + summed_variance(horizon, rho)
    return np.asarray(np.maximum(variance, 0))


def simple_variance(count: float, horizon: Floats, rho: float) -> Floats:
    """The variance of a Wright forecast, simplified (Lafond et al. 2018, Eq 29).

    It approximates `wright_variance` for a long history, a long horizon and steady growth.

    Args:
        count: The years in the history, with both ends counted; the paper's T.
        horizon: The years from the last observation to each forecast; any shape.
        rho: The MA(1) coefficient of the yearly noise, from −1 to 1.

    Returns:
        The variance of the error of log cost, as a multiple of the variance of one year's noise.
    """
    return (1 + rho) ** 2 / (1 + rho**2) * (horizon + horizon**2 / (count - 1))


@dataclass(frozen=True)
class Line:
    """The straight line in logs that a linear model has learnt from a history.

    Attributes:
        level: The line's log cost at the last experience; shape (...).
        exponent: The line's slope; shape (...).
        residuals: The log cost left unexplained, along the last axis. A fit in levels has one for
            each row. A fit in differences has one for each step, over the root of its years.
    """

    level: Floats
    exponent: Floats
    residuals: Floats

    def noise(self, degrees: int) -> Floats:
        """The standard deviation of the residuals, in log cost (Lafond et al. 2018, Eq 7).

        Args:
            degrees: The degrees of freedom to divide the sum of squares by.
        """
        return np.asarray(np.sqrt((self.residuals**2).sum(-1) / degrees))


class Linear(Model):
    """A forecast model that extends a fitted line in logs, with errors that follow Student's t.

    A subclass defines `variance` and `errors`. If `needs_experience` is false, time in years takes
    the place of log experience.
    """

    @abstractmethod
    def variance(self, x: Floats, ahead: Floats, horizon: Floats, rho: float) -> Floats:
        """The variance of the forecast's error in log cost, if the noise has a variance of one.

        Args:
            x: The natural log of past experience; shape (..., rows).
            ahead: The natural log of future experience over the last observed. It broadcasts with
                `horizon` and the history's leading axes; for one history, shape (years,).
            horizon: The years from the last observation to each forecast.
            rho: The MA(1) coefficient of the yearly noise, from −1 to 1.
        """

    @abstractmethod
    def errors(self, x: Floats, size: tuple[int, int], rho: float, random: Generator) -> Futures:
        """Draw normal errors of the level and the exponent, which together have that `variance`.

        Args:
            x: The natural log of experience; shape (rows,).
            size: The number of draws, and the number of years ahead.
            rho: The MA(1) coefficient of the yearly noise, from −1 to 1.
            random: The generator to draw from.
        """

    def learn(self, x: Floats, y: Floats) -> Line:
        """Fit the line in first differences, from the last cost (Lafond et al. 2018, Eq 5, 11).

        Args:
            x: The natural log of past experience; shape (..., rows).
            y: The natural log of past cost; shape (..., rows).
        """
        roots = np.sqrt(self.lengths(y))
        steps, changes = np.diff(x) / roots, np.diff(y) / roots
        exponent = through_origin(steps, changes)[0]
        return Line(y[..., -1], exponent, changes - exponent[..., None] * steps)

    def _time(self, y: Floats) -> Floats:
        return np.concatenate([[0.0], self.lengths(y).cumsum()])

    def _noise(self, line: Line, y: Floats, rho: float) -> Floats:
        """The standard deviation of one year's noise.

        A longer step's residual also holds the correlation between its years, which is taken out.
        """
        spans = self.lengths(y)
        inflation = float((summed_variance(spans, rho) / spans).mean())
        return line.noise(y.shape[-1] - 2) / float(np.sqrt(inflation))

    def predict(self, x: Floats, y: Floats, ahead: Floats, horizon: Floats, rho: float) -> Student:
        """Forecast log cost along the line, as Student's t with rows − 2 degrees of freedom.

        Args:
            x: The natural log of past experience; shape (..., rows).
            y: The natural log of past cost; shape (..., rows).
            ahead: The natural log of future experience over the last observed. It broadcasts with
                `horizon` and the history's leading axes; for one history, shape (years,).
            horizon: The years from the last observation to each forecast.
            rho: The MA(1) coefficient of the yearly noise, from −1 to 1.
        """
        if not self.needs_experience:
            x, ahead = self._time(y), horizon
        line = self.learn(x, y)
        scale = self._noise(line, y, rho) * np.sqrt(self.variance(x, ahead, horizon, rho))
        return Student(line.level + line.exponent * ahead, scale, x.shape[-1] - 2)

    def simulate(
        self, x: Floats, y: Floats, size: tuple[int, int], rho: float, random: Generator
    ) -> Futures:
        """Draw paths of log cost about the line, each with a size of noise drawn for it.

        Args:
            x: The natural log of experience; shape (rows,).
            y: The natural log of cost; shape (rows,).
            size: The number of draws, and the number of years ahead.
            rho: The MA(1) coefficient of the yearly noise, from −1 to 1.
            random: The generator to draw from.
        """
        if not self.needs_experience:
            x = self._time(y)
        line, errors = self.learn(x, y), self.errors(x, size, rho, random)
        scale = self._noise(line, y, rho) * student_factor(len(x) - 2, size[0], random)
        drawn = Futures(line.level + scale * errors.level, line.exponent + scale * errors.exponent)
        if self.needs_experience:
            return drawn
        return Futures(drawn.log_costs(np.arange(1.0, size[1] + 1)), np.zeros(1))


class Wright(Linear):
    """Wright's law in first differences, with MA(1) noise (Lafond et al. 2018, Eq 17).

    With `needs_experience=False` it is Moore's law, in which log cost drifts with time (Eq 16, 21).
    """

    def variance(self, x: Floats, ahead: Floats, horizon: Floats, rho: float) -> Floats:
        """The variance of the error in log cost, for noise of variance one (`wright_variance`).

        Args:
            x: The natural log of past experience; shape (..., rows).
            ahead: The natural log of future experience over the last observed. It broadcasts with
                `horizon` and the history's leading axes; for one history, shape (years,).
            horizon: The years from the last observation to each forecast.
            rho: The MA(1) coefficient of the yearly noise, from −1 to 1.
        """
        return wright_variance(np.diff(x), ahead, horizon, rho, self.spans)

    def errors(self, x: Floats, size: tuple[int, int], rho: float, random: Generator) -> Futures:
        """Draw past and future noise of variance one, and the errors that follow from it.

        The past noise gives the exponent's error, and the sum of the future noise gives the
        level's.

        Args:
            x: The natural log of experience; shape (rows,).
            size: The number of draws, and the number of years ahead.
            rho: The MA(1) coefficient of the yearly noise, from −1 to 1.
            random: The generator to draw from.
        """
        steps = np.diff(x)
        noise = moving_noise((size[0], len(steps) + size[1]), rho, random)
        past, spans = noise[:, : len(steps)], self.lengths(x)
        if self.spans is not None:
            # The variance that longer steps have beyond that of one year is their own.
            further = np.sqrt(np.maximum(summed_variance(spans, rho) - 1, 0))
            past = past + further * random.standard_normal(past.shape)
        error = (past * _influence(steps, spans)).sum(1, keepdims=True)
        return Futures(noise[:, len(steps) :].cumsum(1), -error)


class WrightSimple(Linear):
    """Wright's law with the simplified variance of Lafond et al. 2018, Eq 29."""

    def variance(self, x: Floats, ahead: Floats, horizon: Floats, rho: float) -> Floats:
        """The variance of the error in log cost, for noise of variance one (`simple_variance`).

        Args:
            x: The natural log of past experience, of which only the number of rows is used; shape
                (..., rows).
            ahead: The growth of log experience, which this variance does not depend on.
            horizon: The years from the last observation to each forecast.
            rho: The MA(1) coefficient of the yearly noise, from −1 to 1.
        """
        return simple_variance(self.lengths(x).sum() + 1, horizon, rho)

    def errors(self, x: Floats, size: tuple[int, int], rho: float, random: Generator) -> Futures:
        """Draw the level's error as a random walk with an uncertain drift. The exponent has none.

        Args:
            x: The natural log of past experience, of which only the number of rows is used; shape
                (rows,).
            size: The number of draws, and the number of years ahead.
            rho: The MA(1) coefficient of the yearly noise, from −1 to 1.
            random: The generator to draw from.
        """
        drift = random.standard_normal((size[0], 1)) / np.sqrt(self.lengths(x).sum())
        walk = (random.standard_normal(size) + drift).cumsum(1)
        return Futures(walk * (1 + rho) / np.sqrt(1 + rho**2), np.zeros(1))


class LogLog(Linear):
    """The log-log fit in levels, with its textbook prediction interval (Lafond et al. 2018, Eq 2).

    It takes the noise to be independent, so its intervals are too narrow if shocks last.
    """

    def learn(self, x: Floats, y: Floats) -> Line:
        """Fit log cost to log experience and a constant, by ordinary least squares.

        Args:
            x: The natural log of past experience; shape (..., rows).
            y: The natural log of past cost; shape (..., rows).
        """
        centred, mean = x - x.mean(-1, keepdims=True), y.mean(-1)
        spread = y - mean[..., None]
        exponent = through_origin(centred, spread)[0]
        residuals = spread - exponent[..., None] * centred
        return Line(mean + exponent * centred[..., -1], exponent, residuals)

    def variance(self, x: Floats, ahead: Floats, horizon: Floats, rho: float) -> Floats:
        """The textbook variance of a new observation about the line, for noise of variance one.

        Args:
            x: The natural log of past experience; shape (..., rows).
            ahead: The natural log of future experience over the last observed. It broadcasts with
                the history's leading axes.
            horizon: The years ahead, which this variance does not depend on.
            rho: The MA(1) coefficient of the noise, which this model does not use.
        """
        centred = x - x.mean(-1, keepdims=True)
        leverage = (centred[..., -1] + ahead) ** 2 / (centred**2).sum(-1)
        return np.asarray(1 + 1 / x.shape[-1] + leverage)

    def errors(self, x: Floats, size: tuple[int, int], rho: float, random: Generator) -> Futures:
        """Draw errors of the line's level and slope, and each year's independent noise.

        Args:
            x: The natural log of experience; shape (rows,).
            size: The number of draws, and the number of years ahead.
            rho: The MA(1) coefficient of the noise, which this model does not use.
            random: The generator to draw from.
        """
        centred = x - x.mean()
        mean, slope = random.standard_normal((2, size[0], 1))
        slope = slope / np.sqrt(centred @ centred)
        level = mean / np.sqrt(len(x)) + slope * centred[-1] + random.standard_normal(size)
        return Futures(level, slope)
