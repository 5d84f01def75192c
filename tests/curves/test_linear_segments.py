"""Linear segments of cumulative cost, against the integral."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from doublings.curves.segments import segments


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    exponent=st.sampled_from([-1.0, 0.0]) | st.floats(-1.6, 0.4),
    multiple=st.floats(1.1, 500),
    count=st.integers(1, 6),
    floor=st.sampled_from([0, 1.5]),
)
def test_segments_and_their_errors_agree_with_the_integral(exponent, multiple, count, floor):
    def cost(z):
        return floor + (4 - floor) * (z / 3) ** exponent

    made = segments(exponent, 4, 3, 3 * multiple, count, floor)
    pairs = list(zip(made.experience[:-1], made.experience[1:], strict=True))
    steps = np.array([quad(cost, *pair)[0] for pair in pairs])
    assert made.slope[1:] * np.diff(made.experience) == pytest.approx(steps, rel=1e-6)
    learning = steps - floor * np.diff(made.experience)
    assert learning[1:] == pytest.approx(2 * learning[:-1], rel=1e-5)
    grid = np.geomspace(*pairs[-1], 60)
    gaps = [abs(quad(cost, grid[0], z)[0] - made.slope[-1] * (z - grid[0])) for z in grid]
    assert made.error[-1] == pytest.approx(max(gaps), rel=0.01, abs=1e-7)
