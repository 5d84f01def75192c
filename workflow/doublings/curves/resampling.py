"""Intervals from resampling whole technologies, whose own forecasts overlap."""

import numpy as np
from numpy.random import Generator

from doublings.curves.arrays import Floats

_DRAWS, _AT_ONCE = 2000, 100


def ratio_interval(totals: Floats, counts: Floats, random: Generator) -> Floats:
    """The 95% interval of each column's summed totals over its summed counts.

    A row is a technology. A column with fewer than two of them has no interval.
    """
    size, ratios = len(totals), []
    for _ in range(_DRAWS // _AT_ONCE):
        weights = random.multinomial(size, np.full(size, 1 / size), _AT_ONCE).astype(float)
        drawn = weights @ counts
        ratios.append(weights @ totals / np.where(drawn > 0, drawn, np.nan))
    bounds, several = np.full((2, totals.shape[1]), np.nan), (counts > 0).sum(0) > 1
    if several.any():
        bounds[:, several] = np.nanquantile(np.concatenate(ratios)[:, several], [0.025, 0.975], 0)
    return bounds
