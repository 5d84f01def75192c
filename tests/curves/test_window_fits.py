"""The fits to all windows at once, against a plain fit of each."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from doublings.curves.windows import all_windows


@given(st.integers(0, 99), st.sampled_from([1, 1e-3, 1e-7]))
def test_windows_agree_with_polyfit_even_where_experience_hardly_grows(seed, growth):
    random = np.random.default_rng(seed)
    x, y = 20 + growth * np.cumsum(random.uniform(0.1, 1, 14)), random.normal(size=14)
    found = all_windows(np.arange(14.0), x, y, 10)
    plain = [
        np.polyfit(x[a : b + 1] - x[a], y[a : b + 1], 1)[0]
        for a in range(5)
        for b in range(a + 9, 14)
    ]
    assert found.exponent == pytest.approx(plain, rel=1e-6)
