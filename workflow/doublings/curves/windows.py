"""The log-log fit on every window of years (Nemet 2009)."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from doublings.curves.arrays import Floats


@dataclass(frozen=True)
class Windows:
    """The log-log fits on all windows of a series.

    Attributes:
        first: The index of each window's first row; shape (windows,).
        last: The index of each window's last row; shape (windows,).
        exponent: The slope of log cost on log experience in each window; shape (windows,).
    """

    first: NDArray[np.intp]
    last: NDArray[np.intp]
    exponent: Floats


@lru_cache(maxsize=16)
def _window_grid(years: bytes, min_years: int) -> tuple[Any, ...]:
    """A grid of first years by rows after them, and its cells that end a window."""
    year = np.frombuffer(years)
    starts = np.flatnonzero(
        (np.diff(year, prepend=-np.inf) > 0) & (year[-1] - year >= min_years - 1)
    )
    rows = starts[:, None] + np.arange(len(year))
    held = np.minimum(rows, len(year) - 1)
    ends = (rows < len(year)) & (np.diff(year, append=np.inf) > 0)[held]
    ends &= (year[held] - year[starts, None] >= min_years - 1) & (rows >= starts[:, None] + 2)
    index, offset = np.nonzero(ends)
    return held, np.flatnonzero(ends), starts[index], starts[index] + offset, offset + 1.0


def all_windows(year: Floats, x: Floats, y: Floats, min_years: int) -> Windows:
    """Fit log cost to log experience on every window of years that is long enough (Nemet 2009).

    A window has all the rows of its years. One with fewer than three rows, or in which experience
    does not grow, is left out. Sums run from each window's first point, so slow growth loses no
    digits.

    Args:
        year: The calendar year of each observation, in order; shape (rows,).
        x: The natural log of experience; shape (rows,).
        y: The natural log of cost; shape (rows,).
        min_years: The shortest window in years, with both ends counted.
    """
    rows, cells, first, last, size = _window_grid(year.astype(float).tobytes(), min_years)
    terms = np.empty((4, *rows.shape))
    terms[0], terms[1] = x[rows], y[rows]
    terms[:2] -= terms[:2, :, :1].copy()
    np.multiply(terms[0], terms[:2], out=terms[2:])
    totals = terms.cumsum(2).reshape(4, -1).take(cells, 1)
    if not totals[2].all():
        grows = totals[2] > 0
        totals, first, last, size = totals[:, grows], first[grows], last[grows], size[grows]
    centred = totals[2:] - totals[0] / size * totals[:2]
    return Windows(first, last, centred[1] / centred[0])
