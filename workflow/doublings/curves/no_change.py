"""The forecast that any other should beat: the cost stays where it is."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from doublings.curves.arrays import Floats
from doublings.curves.forecast import Futures, Model, student_factor
from doublings.curves.student import Student


@dataclass(frozen=True, kw_only=True)
class NoChange(Model):
    """The model `no-change`: log cost is a random walk without drift, with steps as in the past."""

    def _noise(self, y: Floats) -> Floats:
        return np.asarray(np.sqrt((np.diff(y) ** 2 / self.lengths(y)).mean(-1)))

    def predict(self, x: Floats, y: Floats, ahead: Floats, horizon: Floats, rho: float) -> Student:
        """Forecast the last log cost for every year, with a scale that grows as the years' root.

        Args:
            x: The natural log of past experience, which this model does not use.
            y: The natural log of past cost; shape (..., rows).
            ahead: The growth of log experience, which this model does not use.
            horizon: The years from the last observation to each forecast. It broadcasts with the
                history's leading axes.
            rho: The MA(1) coefficient of the noise, which this model does not use.
        """
        scale = self._noise(y) * np.sqrt(horizon)
        return Student(y[..., -1] + np.zeros_like(scale), scale, y.shape[-1] - 1)

    def simulate(
        self, x: Floats, y: Floats, size: tuple[int, int], rho: float, random: Generator
    ) -> Futures:
        """Draw random walks of log cost from its last value.

        Args:
            x: The natural log of past experience, which this model does not use.
            y: The natural log of cost; shape (rows,).
            size: The number of draws, and the number of years ahead.
            rho: The MA(1) coefficient of the noise, which this model does not use.
            random: The generator to draw from.
        """
        walk = random.standard_normal(size).cumsum(1)
        scale = self._noise(y) * student_factor(len(y) - 1, size[0], random)
        return Futures(y[-1] + scale * walk, np.zeros(1))
