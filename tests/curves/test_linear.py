"""The variance and the median of Wright's and Moore's forecasts. A gap is one longer step."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from doublings.curves.linear import wright_variance
from doublings.curves.models import MODELS


@given(st.lists(st.floats(0.01, 2), min_size=2, max_size=12), st.integers(1, 20), st.floats(-1, 1))
def test_the_variance_is_that_of_the_ma1_covariance_matrix(steps, horizon, rho):
    steps, ahead = np.array(steps), 0.3 * horizon
    weights = np.r_[-ahead * steps / (steps @ steps), np.ones(horizon)]
    size = len(weights)
    covariance = np.eye(size) + rho / (1 + rho**2) * (np.eye(size, k=1) + np.eye(size, k=-1))
    found = wright_variance(steps, np.array(ahead), np.array(horizon), rho)
    assert found == pytest.approx(weights @ covariance @ weights)


def test_intervals_cover_as_they_should_when_the_variance_is_known():
    random = np.random.default_rng(1)
    x = np.cumsum(random.uniform(0.1, 0.5, 16))
    shocks = random.normal(size=(40_000, 17))
    y = -0.3 * x + np.cumsum(shocks[:, 1:] + 0.6 * shocks[:, :-1], axis=1) / np.sqrt(1.36)
    ahead, horizon = np.array(x[15] - x[5]), np.array(10)
    errors = y[:, 15] - MODELS["wright"].predict(x[:6], y[:, :6], ahead, horizon, 0.6).location
    deviation = np.sqrt(wright_variance(np.diff(x[:6]), ahead, horizon, 0.6))
    assert np.mean(np.abs(errors) < 1.96 * deviation) == pytest.approx(0.95, abs=0.005)


@given(st.lists(st.integers(1, 5), min_size=2, max_size=8), st.integers(1, 9), st.floats(-1, 1))
def test_the_variance_is_that_of_the_yearly_noise_summed_over_each_step(spans, horizon, rho):
    spans, ahead = np.array(spans), 0.3 * horizon
    steps = 0.1 + np.arange(len(spans)) % 3 / 4
    of_steps = -ahead * steps / spans / (steps**2 / spans).sum()
    weights = np.r_[np.repeat(of_steps, spans), np.ones(horizon)]
    size = len(weights)
    covariance = np.eye(size) + rho / (1 + rho**2) * (np.eye(size, k=1) + np.eye(size, k=-1))
    found = wright_variance(steps, np.array(ahead), np.array(horizon), rho, spans)
    assert found == pytest.approx(weights @ covariance @ weights)


@pytest.mark.parametrize("name", ["wright", "moore"])
def test_intervals_from_five_yearly_costs_hold_as_often_as_they_say(name):
    random, year = np.random.default_rng(3), np.arange(41.0)
    shocks = random.normal(0, 0.1, (20_000, 42))
    x, y = 0.2 * year, -0.06 * year + np.cumsum(shocks[:, 1:] + 0.2 * shocks[:, :-1], axis=1)
    seen = slice(0, 31, 5)
    model = MODELS[name].over(year[seen])
    forecast = model.predict(x[seen], y[:, seen], np.array(2.0), np.array(10.0), 0.2)
    assert (abs(forecast.cdf(y[:, 40]) - 0.5) < 0.4).mean() == pytest.approx(0.8, abs=0.012)


def test_moores_law_counts_years_and_not_rows():
    model, y = MODELS["moore"].over(np.array([2000.0, 2005, 2007])), np.log([128, 4, 1])
    forecast = model.predict(np.full(3, np.nan), y, np.full(1, np.nan), np.ones(1), 0.23)
    assert np.exp(forecast.location) == pytest.approx([0.5])
