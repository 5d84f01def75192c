"""The model `pooled`: its posterior, and the prior that many histories give."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from doublings.curves.models import MODELS
from doublings.curves.pooled import evidence, posterior
from doublings.curves.pooling import fit_prior
from doublings.curves.prior import Prior
from support.simulated import logs_of
from support.studies import walks


def wrights_law(years, exponent, noise, seed=1):
    random = np.random.default_rng(seed)
    x = random.uniform(0.02, 0.3, years).cumsum()
    cost = np.exp(exponent * x + random.normal(0, noise, years).cumsum())
    return pd.DataFrame(
        {"year": 1800 + np.arange(years), "cost": cost, "cumulative_production": np.exp(x)}
    )


@pytest.mark.parametrize(
    ("years", "exponent", "noise"),
    [(2, -0.3, 0.1), (6, -0.3, 0.05), (6, -1.5, 0.3), (30, 0.1, 0.02)],
)
def test_the_posterior_agrees_with_brute_force_integration(years, exponent, noise):
    data, prior, rho = wrights_law(years, exponent, noise), Prior(), 0.19
    x, y = logs_of(data)
    shape = np.eye(years - 1) + rho / (1 + rho**2) * (
        np.eye(years - 1, k=1) + np.eye(years - 1, k=-1)
    )
    slope, sigma = np.meshgrid(np.linspace(-5, 4, 1500), np.geomspace(0.002, 5, 300))
    sizes = stats.t.pdf(np.log(sigma / prior.noise), 4, scale=0.35) * np.exp(-(sigma**2) / 2)
    typical, weights = prior.exponent_spread * np.sqrt((1 + (sigma / prior.noise) ** 2) / 2), []
    for share, spread, trend in ((0.95, typical, prior.time_trend), (0.05, 1, 0)):
        left = np.diff(y) - trend - slope[0][:, None] * np.diff(x)
        squares = (left @ np.linalg.inv(shape) * left).sum(1)
        fit = sigma ** (1 - years) * np.exp(-squares / (2 * sigma**2))
        weights.append(share * sizes * stats.norm.pdf(slope, prior.exponent, spread) * fit)
    weight, found = sum(weights), posterior(evidence(x, y, rho), prior)
    mean = np.average(slope, weights=weight)
    assert found.exponent == pytest.approx(mean, abs=0.005)
    assert found.trend == pytest.approx(
        prior.time_trend * weights[0].sum() / weight.sum(), abs=0.0003
    )
    assert found.exponent_variance == pytest.approx(
        np.average((slope - mean) ** 2, weights=weight), rel=0.05
    )
    assert found.noise_variance == pytest.approx(np.average(sigma**2, weights=weight), rel=0.05)


def test_two_observations_give_a_forecast_that_is_mostly_the_prior():
    prior, ahead = Prior(), np.array(10 * np.log(1.1))
    forecast = MODELS["pooled"].predict(
        np.log([100, 110]), np.log([10, 9.5]), ahead, np.array(10.0), 0.19
    )
    expected = 9.5 * np.exp(10 * (prior.exponent * np.log(1.1) + prior.time_trend))
    assert forecast.quantile(0.025) < forecast.location
    assert np.exp(forecast.location) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(("exponent", "noise"), [(0.2, 0.05), (-0.1, 0.01), (-1.5, 0.2)])
def test_a_long_history_overrules_the_prior(exponent, noise):
    x, y = logs_of(wrights_law(200, exponent, noise))
    pooled, wright = (
        MODELS[name].predict(x, y, 5 * np.diff(x).mean(), np.array(5.0), 0.19)
        for name in ("pooled", "wright")
    )
    assert abs(pooled.location - wright.location) < 0.15 * wright.scale
    assert pooled.scale == pytest.approx(wright.scale, rel=0.25)


@pytest.mark.slow
def test_a_fitted_prior_recovers_the_crowd_that_was_simulated():
    crowd = walks(map(str, range(60)), 20).groupby("technology")
    found = fit_prior([logs_of(rows) for _, rows in crowd], 0.19)
    # With steady growth, only the sum of the exponent's and the trend's effects can be told.
    assert found.exponent * 0.2 + found.time_trend == pytest.approx(-0.4 * 0.2, abs=0.01)
    assert found.noise == pytest.approx(0.05, rel=0.25)
