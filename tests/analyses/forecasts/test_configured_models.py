"""The models as settings make them: their coefficients, and histories with gaps."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import t
from statsmodels.tsa.arima.model import ARIMA

from doublings import api
from doublings.curves.models import MODELS
from doublings.tables.forecasts import QUANTILES
from support.analysing import forecast_of
from support.simulated import moving_average_walk
from support.studies import walks

UNEVEN = walks("a", 21).iloc[[0, 5, 10, 12, 15, 20]]


@pytest.mark.slow
def test_estimated_coefficients_agree_with_statsmodels():
    other = (
        ARIMA(np.diff(np.log(moving_average_walk(500, 0.5)["cost"])), order=(0, 0, 1))
        .fit()
        .params[1]
    )
    found = api.forecast(
        moving_average_walk(500, 0.5),
        model=["wright", "moore"],
        rho="estimated",
        theta="estimated",
        to=2000,
    )
    assert found["autocorrelation"].tolist() == pytest.approx([other, other], abs=0.001)


def test_the_simple_variance_and_the_probability_of_a_target():
    data = moving_average_walk(11)
    row = forecast_of(data, models=["wright-simple"], rho=0.5, to=1515, target=0.5)[
        "forecasts"
    ].iloc[-1]
    changes = np.diff(np.log(data["cost"]))
    scale = changes.std(ddof=1) * (2.25 / 1.25 * (5 + 25 / 10)) ** 0.5
    assert row["log_sd"] == pytest.approx(scale)
    centre = np.log(data["cost"].iloc[-1]) + 5 * changes.mean()
    assert row["probability_under_target"] == pytest.approx(t.cdf(np.log(0.5), 9, centre, scale))


def test_every_model_forecasts_across_gaps():
    last = forecast_of(UNEVEN, models=list(MODELS), to=2030)["forecasts"].query("year == 2030")
    assert sorted(last["model"]) == sorted(MODELS)
    assert last[list(QUANTILES)].notna().all(axis=None)


def test_the_table_of_paths_agrees_with_the_forecast_across_gaps():
    tables = forecast_of(UNEVEN, models=["wright"], to=2030, paths=20_000)
    stated, paths = tables["forecasts"].iloc[-1], tables["paths"].query("year == 2030")
    for column, share in QUANTILES.items():
        assert (paths["cost"] < stated[column]).mean() == pytest.approx(share, abs=0.013)


def test_models_without_experience_forecast_from_costs_alone():
    rows = pd.DataFrame({"year": [2000, 2005, 2007], "cost": [128, 4, 1]})
    found = api.forecast(rows, model=["moore", "no-change"], to=2008).set_index("model")
    assert found["median"].to_dict() == pytest.approx({"moore": 0.5, "no-change": 1})


def test_two_observations_are_enough_for_pooled():
    rows = pd.DataFrame(
        {"year": [2000, 2001], "cost": [10, 9.5], "cumulative_production": [10, 11]}
    )
    last = forecast_of(rows, models=["pooled"], to=2011)["forecasts"].iloc[-1]
    assert last["lower_95"] < last["median"] < 9.5


@pytest.mark.parametrize("model", ["pooled", "wright"])
def test_leaving_out_one_year_hardly_moves_a_forecast(model):
    rows = walks("a", 21)
    whole, gapped = (
        forecast_of(kept, models=[model])["forecasts"].iloc[-1]
        for kept in (rows, rows.query("year != 2008"))
    )
    assert gapped["median"] == pytest.approx(whole["median"], rel=0.05)
