"""The unit and cumulative-average theories, against plain sums and known parameters."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import t

from doublings.curves.lots import THEORIES, unit_shape


def log_means(ends, level, exponent):
    return [level + np.log((np.arange(a, b + 1) ** exponent).mean()) for a, b in ends.T]


@given(st.floats(-1.5, 0.3), st.integers(1, 500), st.integers(0, 20_000))
def test_a_large_lots_mean_is_that_of_its_units(exponent, first, more):
    [found] = unit_shape(exponent, np.array([float(first)]), np.array([float(first + more)]))
    assert np.exp(found) == pytest.approx(
        (np.arange(first, first + more + 1.0) ** exponent).mean(), rel=1e-8
    )


@pytest.mark.slow
@pytest.mark.parametrize("theory", THEORIES)
def test_intervals_hold_the_slope_and_the_next_lot(theory):
    random, last = np.random.default_rng(1), np.array([4.0, 12, 30, 55, 90, 140, 200, 280, 380])
    first, held = np.r_[1, last[:-1] + 1], []
    totals = np.diff(last**0.75, prepend=0) / (last - first + 1)
    means = np.exp(log_means(np.array([first, last]), 0, -0.25)) if theory == "unit" else totals
    for _ in range(500):
        cost = means * np.exp(random.normal(0, 0.06, 9))
        fit, reach = THEORIES[theory](first[:-1], last[:-1], cost[:-1]), t.ppf(0.975, 6)
        [centre], [scale] = fit.predict(first[-1:], last[-1:])
        errors = np.sqrt([fit.covariance[0, 0], fit.textbook[0, 0]])
        held.append(
            [
                *(abs(fit.exponent + 0.25) < reach * errors),
                abs(np.log(cost[-1]) - centre) < reach * scale,
            ]
        )
    slope, textbook, lot = np.mean(held, axis=0)
    assert 0.92 <= slope <= 0.98
    assert 0.92 <= lot <= 0.98
    assert (textbook < 0.85) == (theory != "unit")
