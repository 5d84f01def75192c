"""A gap between observations is one longer step."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

from doublings import api
from doublings.curves.linear import wright_variance
from doublings.curves.models import MODELS
from doublings.errors import DoublingsWarning
from doublings.tables.forecasts import QUANTILES
from support.studies import walks

UNEVEN = walks("a", 21).iloc[[0, 5, 10, 12, 15, 20]]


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


def test_without_yearly_steps_the_differences_fit_is_weighted_least_squares():
    changes = np.log(UNEVEN[["cost", "cumulative_production"]]).diff().dropna()
    weights = 1 / np.diff(UNEVEN["year"])
    other = sm.WLS(changes["cost"], changes["cumulative_production"], weights).fit()
    fit = api.fit(UNEVEN, method="differences").iloc[0]
    assert (fit["exponent"], fit["exponent_error"]) == pytest.approx(
        (other.params.iloc[0], other.bse.iloc[0])
    )


def test_the_differences_fit_warns_when_it_leaves_out_much_of_a_series():
    with pytest.warns(DoublingsWarning, match="leaves out 90% of the years"):
        api.fit(walks("a", 21).iloc[[0, 10, 18, 19, 20]], method="differences")


@pytest.mark.parametrize("name", ["wright", "moore"])
def test_intervals_from_five_yearly_costs_hold_as_often_as_they_say(name):
    random, year = np.random.default_rng(3), np.arange(41.0)
    shocks = random.normal(0, 0.1, (20_000, 42))
    x, y = 0.2 * year, -0.06 * year + np.cumsum(shocks[:, 1:] + 0.2 * shocks[:, :-1], axis=1)
    seen = slice(0, 31, 5)
    model = MODELS[name].over(year[seen])
    forecast = model.predict(x[seen], y[:, seen], np.array(2.0), np.array(10.0), 0.2)
    assert (abs(forecast.cdf(y[:, 40]) - 0.5) < 0.4).mean() == pytest.approx(0.8, abs=0.012)


@pytest.mark.parametrize("model", MODELS)
def test_every_model_forecasts_across_gaps_and_its_paths_agree(model):
    stated = api.forecast(UNEVEN, model=model, to=2030).iloc[-1]
    paths = api.forecast(UNEVEN, model=model, to=2030, paths=20_000).query("year == 2030")
    for column, share in QUANTILES.items():
        assert (paths["cost"] < stated[column]).mean() == pytest.approx(share, abs=0.013)


def test_moores_law_counts_years_and_not_rows():
    rows = pd.DataFrame({"year": [2000, 2005, 2007], "cost": [128, 4, 1]})
    assert api.forecast(rows, model="moore", to=2008)["median"][0] == pytest.approx(0.5)


@pytest.mark.parametrize("model", ["pooled", "wright"])
def test_leaving_out_one_year_hardly_moves_a_forecast(model):
    whole, gapped = (
        api.forecast(walks("a", 21), model=model, exclude=years).iloc[-1] for years in ([], [2008])
    )
    assert gapped["median"] == pytest.approx(whole["median"], rel=0.05)
