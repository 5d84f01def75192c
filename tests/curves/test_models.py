import numpy as np
import pytest
import scoringrules
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit

from doublings.curves import fits
from doublings.curves.linear import wright_variance
from doublings.curves.models import MODELS
from doublings.curves.student import Student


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


def test_crps_agrees_with_scoringrules():
    outcomes = np.linspace(-9, 9, 13)
    found = Student(np.array(0.5), np.array(2.0), 4).crps(outcomes)
    assert found == pytest.approx(scoringrules.crps_t(outcomes, 4.0, 0.5, 2.0))


def test_fits_agree_with_statsmodels_and_scipy():
    random = np.random.default_rng(2)
    year, experience = np.arange(20.0), np.cumsum(random.uniform(1, 9, 20))
    cost = 50 * experience**-0.3 * np.exp(random.normal(0, 0.1, 20))
    x, y = np.log(experience), np.log(cost)
    for method, other in (
        (fits.loglog, sm.OLS(y, sm.add_constant(x)).fit()),
        (fits.differences, sm.OLS(np.diff(y), np.diff(x)).fit()),
    ):
        fit = method(year, experience, cost)
        assert (fit.exponent, fit.exponent_error, fit.r_squared) == pytest.approx(
            (other.params[-1], other.bse[-1], other.rsquared)
        )
    best, covariance = curve_fit(lambda z, a, m: a * z**m, experience, cost, [50, -0.3])
    fit = fits.nonlinear(year, experience, cost)
    assert (fit.exponent, fit.exponent_error) == pytest.approx(
        (best[1], covariance[1, 1] ** 0.5), rel=1e-4
    )
