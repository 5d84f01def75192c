"""Bootstrap intervals that resample whole technologies, since each one's forecasts overlap."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from doublings.curves.arrays import Floats

_DRAWS, _AT_ONCE = 2000, 100


def resamples(size: int, random: Generator) -> NDArray[np.uint16]:
    """Draw 2,000 bootstrap samples of the technologies, with replacement.

    Args:
        size: The number of technologies.
        random: The generator to draw from.

    Returns:
        How often each technology is picked in each sample, in 20 blocks of 100 samples; shape
        (20, 100, size).
    """
    shares = np.full(size, 1 / size)
    blocks = (random.multinomial(size, shares, _AT_ONCE) for _ in range(_DRAWS // _AT_ONCE))
    return np.array([block.astype(np.uint16) for block in blocks])


def interval_over(picks: NDArray[np.uint16], totals: Floats, counts: Floats) -> Floats:
    """The 95% bootstrap intervals of mean scores, from samples that many scores can share.

    A mean score is the sum of a column's totals over the sum of its counts.

    Args:
        picks: The samples, as `resamples` gives them; shape (blocks, samples, technologies).
        totals: Each technology's sum of each score; shape (technologies, scores).
        counts: The number of values in each of those sums; shape (technologies, scores).

    Returns:
        The 2.5% and 97.5% quantiles; shape (2, scores). They are NaN for a score that fewer than
        two technologies have.
    """
    parts = []
    for block in picks:
        weights = block.astype(float)
        drawn = weights @ counts
        parts.append(weights @ totals / np.where(drawn > 0, drawn, np.nan))
    ratios, several = np.concatenate(parts), (counts > 0).sum(0) > 1
    bounds, gaps = np.full((2, totals.shape[1]), np.nan), np.isnan(ratios).any(0)
    # The one that allows for gaps takes a column at a time.
    for columns, quantile in ((several & ~gaps, np.quantile), (several & gaps, np.nanquantile)):
        if columns.any():
            bounds[:, columns] = quantile(ratios[:, columns], [0.025, 0.975], 0)
    return bounds


def ratio_interval(totals: Floats, counts: Floats, random: Generator) -> Floats:
    """The 95% bootstrap interval of each column's summed totals over its summed counts.

    Args:
        totals: Each technology's sum of each score; shape (technologies, scores).
        counts: The number of values in each of those sums; shape (technologies, scores).
        random: The generator to draw from.

    Returns:
        The 2.5% and 97.5% quantiles; shape (2, scores). They are NaN for a score that fewer than
        two technologies have.
    """
    return interval_over(resamples(len(totals), random), totals, counts)
