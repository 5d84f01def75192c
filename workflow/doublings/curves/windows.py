"""The log-log fit on every window of years (Nemet 2009)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from doublings.curves.arrays import Floats


@dataclass(frozen=True)
class Windows:
    first: NDArray[np.intp]
    last: NDArray[np.intp]
    exponent: Floats


def all_windows(year: Floats, x: Floats, y: Floats, min_years: int) -> Windows:
    """Sums run from each window's own first point, so slow growth loses no digits."""
    starts = np.flatnonzero(np.diff(year, prepend=-np.inf) > 0)
    count = np.arange(len(x)) - starts[:, None] + 1
    dx, dy = ((values - values[starts, None]) * (count > 0) for values in (x, y))
    long_enough = (year - year[starts, None] >= min_years - 1) & (count >= 3)
    index, last = np.nonzero(long_enough & (dx > 0) & (np.diff(year, append=np.inf) > 0))
    sx, sy, sxx, sxy = (terms.cumsum(1)[index, last] for terms in (dx, dy, dx * dx, dx * dy))
    size = count[index, last]
    return Windows(starts[index], last, (sxy - sx * sy / size) / (sxx - sx * sx / size))
