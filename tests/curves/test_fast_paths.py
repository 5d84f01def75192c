"""The vectorised code against plain loops, also where experience hardly grows."""

from fractions import Fraction
from functools import partial

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from doublings import api
from doublings.curves.hindcast import roll, sums
from doublings.curves.models import MODELS
from doublings.curves.power_laws import power_laws
from doublings.curves.surrogates import surrogate_costs, surrogate_sums
from doublings.curves.windows import all_windows
from support.studies import walks


@st.composite
def histories(draw, slowest=1e-9, stalls=True):
    """Log experience from a high level, at any pace and perhaps standing still, and log cost."""
    count, pace = draw(st.integers(9, 24)), draw(st.sampled_from([0.5, 0.05, slowest]))
    random = np.random.default_rng(draw(st.integers(0, 999)))
    steps = pace * random.uniform(0.5, 1.5, count)
    if stalls and draw(st.booleans()):
        steps[1:7] = 0
    return 25 + steps.cumsum(), (random.normal(0, 0.1, count) - 0.3 * steps).cumsum()


def exact_slope(x, y):
    x, y = ([Fraction(value) for value in values] for values in (x, y))
    mean = sum(x) / len(x)
    return float(
        sum((a - mean) * b for a, b in zip(x, y, strict=True)) / sum((a - mean) ** 2 for a in x)
    )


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


@given(histories(), st.integers(3, 6), st.integers(1, 6), st.floats(-0.9, 0.9))
def test_wrights_surrogate_scores_agree_with_a_statsmodels_loop(history, window, horizon, rho):
    x, y = history
    costs = surrogate_costs(x, y, rho, 2, np.random.default_rng(1))
    found = surrogate_sums(MODELS["wright"], x, lambda count: costs, 2, window, horizon, rho)
    for index, y in enumerate(costs.T):
        squares, pits, normalised = 0, [], np.zeros(horizon)
        for origin in range(window, len(x) - 1):
            dx, dy = (np.diff(values[origin - window : origin + 1]) for values in (x, y))
            if not dx.any():
                continue
            fit = sm.OLS(dy, dx).fit()
            for years in range(1, min(horizon, len(x) - 1 - origin) + 1):
                ahead = x[origin + years] - x[origin]
                error = y[origin + years] - y[origin] - fit.params[0] * ahead
                weights = np.r_[-ahead * dx / (dx @ dx), np.ones(years)]
                variance = weights @ weights + 2 * rho / (1 + rho**2) * weights[1:] @ weights[:-1]
                pits.append(stats.t.cdf(error / np.sqrt(fit.scale * variance), window - 1))
                squares += error**2
                normalised[years - 1] += error**2 / dy.var(ddof=1)
        assert found.squares[index] == pytest.approx(squares)
        assert found.normalised[index] == pytest.approx(normalised)
        assert found.deciles[index].tolist() == np.histogram(pits, 10, (0, 1))[0].tolist()


@pytest.mark.parametrize("name", MODELS)
@given(histories(), st.integers(3, 6))
def test_every_models_surrogates_are_scored_as_each_alone_would_be(name, history, window):
    x, y = history
    draw = partial(surrogate_costs, x, y, 0.2, random=np.random.default_rng(1))
    found = surrogate_sums(MODELS[name], x, draw, 3, window, 5, 0.2)
    for index, costs in enumerate(surrogate_costs(x, y, 0.2, 3, np.random.default_rng(1)).T):
        for field, values in vars(sums(roll(MODELS[name], x, costs, window, 5, 0.2), 5)).items():
            assert getattr(found, field)[index] == pytest.approx(values, rel=1e-4)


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


def test_threads_change_no_digit_and_batches_keep_the_band(monkeypatch):
    data, found = walks("abcde", 9), []
    for threads, count in (("1", 10_000), ("2", 10_000), ("2", 25_000)):
        monkeypatch.setenv("DOUBLINGS_THREADS", threads)
        found.append(
            api.hindcast(data, model="wright", surrogates=count)
            .filter(like="surrogate")
            .iloc[-1]
            .tolist()
        )
    assert found[0] == found[1]
    assert found[2] == pytest.approx(found[0], rel=0.05)
