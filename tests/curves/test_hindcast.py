import numpy as np
import pandas as pd
import pytest
from scipy.stats import t
from statsmodels.tsa.arima.model import ARIMA

from doublings import api


def walk(years, rho=0.0):
    shocks = np.random.default_rng(5).normal(0, 0.1, years + 1)
    cost = np.exp(np.cumsum(-0.03 + shocks[1:] + rho * shocks[:-1]))
    return pd.DataFrame(
        {
            "year": 1500 + np.arange(years),
            "cost": cost,
            "cumulative_production": 1.1 ** np.arange(years),
        }
    )


def test_surrogate_errors_follow_eq_8_and_their_pit_is_flat():
    data, flags = (
        walk(30),
        {"model": "wright", "rho": 0, "horizon": 3, "surrogates": 4000, "window": 10},
    )
    horizon = np.arange(1, 4)
    expected = horizon + horizon**2 / 10
    # Dividing by an estimated variance with 9 degrees of freedom inflates the mean by 9/7.
    found = api.hindcast(data, table="horizons", **flags)["surrogate_normalised_mse"]
    assert found.tolist() == pytest.approx(expected * 9 / 7, rel=0.04)
    assert api.hindcast(data, table="pit", **flags)["surrogate_share"].tolist() == pytest.approx(
        [0.1] * 10, abs=0.005
    )
    variance = np.diff(np.log(data["cost"])).var(ddof=1)
    overall = api.hindcast(data, **flags).iloc[-1]
    assert overall["surrogate_mse"] == pytest.approx(
        variance * np.average(expected, weights=[19, 18, 17]), rel=0.03
    )


def test_estimated_coefficients_agree_with_statsmodels():
    other = ARIMA(np.diff(np.log(walk(500, 0.5)["cost"])), order=(0, 0, 1)).fit().params[1]
    found = api.forecast(
        walk(500, 0.5), model=["wright", "moore"], rho="estimated", theta="estimated", to=2000
    )
    assert found["autocorrelation"].tolist() == pytest.approx([other, other], abs=0.001)


def test_the_simple_variance_and_the_probability_of_a_target():
    data = walk(11)
    row = api.forecast(data, model="wright-simple", rho=0.5, to=1515, target=0.5).iloc[-1]
    changes = np.diff(np.log(data["cost"]))
    scale = changes.std(ddof=1) * (2.25 / 1.25 * (5 + 25 / 10)) ** 0.5
    assert row["log_sd"] == pytest.approx(scale)
    centre = np.log(data["cost"].iloc[-1]) + 5 * changes.mean()
    assert row["probability_under_target"] == pytest.approx(t.cdf(np.log(0.5), 9, centre, scale))
