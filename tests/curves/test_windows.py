"""The fit on every window against exact arithmetic, also where experience hardly grows."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from doublings.curves.windows import all_windows
from support.histories import histories


def exact_slope(x, y):
    """The least-squares slope in whole numbers, to which a power of two scales floats exactly."""
    x, y = ([int(value * 2.0**200) for value in values] for values in (x, y))
    xy, xx = sum(a * b for a, b in zip(x, y, strict=True)), sum(a * a for a in x)
    return (len(x) * xy - sum(x) * sum(y)) / (len(x) * xx - sum(x) ** 2)


@given(
    histories(),
    st.integers(3, 8),
    st.lists(st.sampled_from([0, 1, 1, 1, 2]), min_size=24, max_size=24),
)
def test_all_windows_agree_with_exact_arithmetic_on_any_years(history, shortest, gaps):
    (x, y), expected = history, {}
    year = 2000.0 + np.cumsum(gaps[: len(x)])
    for first in set(year):
        for last in set(year[year - first >= shortest - 1]):
            inside = (year >= first) & (year <= last)
            if inside.sum() >= 3 and np.ptp(x[inside]):
                expected[first, last] = exact_slope(x[inside], y[inside])
    found = all_windows(year, x, y, shortest)
    slopes = dict(
        zip(zip(year[found.first], year[found.last], strict=True), found.exponent, strict=True)
    )
    assert slopes == pytest.approx(expected, rel=1e-9)
