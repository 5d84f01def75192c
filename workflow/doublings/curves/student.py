"""A forecast of log cost as Student's t."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaln, stdtr, stdtrit

from doublings.curves.arrays import Floats


@dataclass(frozen=True)
class Student:
    location: Floats
    scale: Floats
    degrees: int

    def quantile(self, probability: float) -> Floats:
        return self.location + self.scale * float(stdtrit(self.degrees, probability))

    def _standard(self, outcome: Floats) -> Floats:
        # A history without noise gives a scale of zero: a point forecast.
        return (outcome - self.location) / np.maximum(self.scale, 1e-12)

    def cdf(self, outcome: Floats) -> Floats:
        return np.asarray(stdtr(self.degrees, self._standard(outcome)))

    def crps(self, outcome: Floats) -> Floats:
        """The continuous ranked probability score, for 2 degrees of freedom or more."""
        z, v = self._standard(outcome), self.degrees
        half = betaln(0.5, v / 2)
        density = np.exp(-half - (v + 1) / 2 * np.log1p(z * z / v)) / np.sqrt(v)
        spread = 2 * np.sqrt(v) / (v - 1) * np.exp(betaln(0.5, v - 0.5) - 2 * half)
        score = z * (2 * stdtr(v, z) - 1) + 2 * density * (v + z * z) / (v - 1) - spread
        return np.asarray(np.maximum(self.scale, 1e-12) * score)
