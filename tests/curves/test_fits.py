"""The three fits of a single power law, and the series that they cannot use."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.optimize import curve_fit

from doublings.curves import fits
from doublings.errors import NotApplicable
from support.messages import refused
from support.simulated import logs_of
from support.studies import walks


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


def test_without_yearly_steps_the_differences_fit_is_weighted_least_squares():
    uneven = walks("a", 21).iloc[[0, 5, 10, 12, 15, 20]]
    year, (x, y) = uneven["year"].to_numpy(float), logs_of(uneven)
    other = sm.WLS(np.diff(y), np.diff(x), 1 / np.diff(year)).fit()
    fit = fits.differences(year, np.exp(x), np.exp(y))
    assert (fit.exponent, fit.exponent_error) == pytest.approx((other.params[0], other.bse[0]))


@pytest.mark.parametrize(
    ("year", "experience", "sigma", "kind"),
    [
        ([0, 1], [1, 2], None, "few-years"),
        ([0, 1, 2], [2, 2, 2], None, "flat-experience"),
        ([0, 0.5, 2], [1, 2, 4], None, "several-a-year"),
        ([0, 1, 2], [1, 2, 4], np.ones(3), "takes-no-weights"),
    ],
)
def test_the_differences_fit_says_why_it_cannot_use_a_series(year, experience, sigma, kind):
    with refused(kind, error=NotApplicable):
        fits.differences(np.array(year), np.array(experience), 1 / np.array(experience), sigma)
