"""Many nonlinear fits at once against scipy, one at a time."""

import numpy as np
import pytest
from hypothesis import given
from scipy import optimize

from doublings.curves.power_laws import power_laws
from support.histories import histories


@given(histories(slowest=1e-4, stalls=False))
def test_the_nonlinear_fit_agrees_with_scipy_on_each_window(history):
    x, cost = history[0] - history[0][0], np.exp(history[1])
    inside = np.arange(len(x)) >= np.array([[0], [3]])
    found = power_laws(x, cost, inside.astype(float))
    for row, used in enumerate(inside):
        start = np.polyfit(x[used], np.log(cost[used]), 1)
        best, covariance = optimize.curve_fit(
            lambda x, m, a: np.exp(a + m * x), x[used], cost[used], start, xtol=1e-14, ftol=1e-14
        )
        assert found.exponent_error[row] == pytest.approx(covariance[0, 0] ** 0.5, rel=1e-3)
        assert found.exponent[row] == pytest.approx(best[0], abs=1e-4 * found.exponent_error[row])
