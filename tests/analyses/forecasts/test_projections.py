"""Others' projections against the forecast and against what came."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from doublings import api
from support.messages import warned

STATED = {"learning_rate": 0.2, "cost": 100, "experience": 10_000, "year": 2025, "unit": "MW"}


@pytest.fixture
def saved(tmp_path):
    def save(text, name="plan.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


def test_a_projection_has_its_percentile_in_the_series_money_and_unit(saved):
    theirs = saved("scenario,year,Cost (2020 USD/W),Cumulative (GW)\nx,2027,0.07,20\nx,2024,0.2,\n")
    stated = STATED | {"cost_per": "kW", "currency": "USD", "price_year": 2020, "growth": 1.0}
    rows = api.forecast(
        table="projections", projection_file=theirs, learning_rate_error=0.04, **stated
    )
    row = rows.set_index("year").loc[2027]
    assert row[
        ["projected", "median", "percentile", "percentile_at_their_experience"]
    ].tolist() == (
        pytest.approx([70, 64, norm.cdf(np.log(70 / 64) / 0.1), norm.cdf(np.log(70 / 80) / 0.05)])
    )


@pytest.mark.slow
def test_marked_rows_are_set_against_the_forecast_and_past_ones_are_scored(saved):
    history = "Year,Price (2020 USD/kWh),Cumulative (GWh)\n2021,200,1\n2022,170,2\n2023,128,4\n"
    file = saved(history + "2030f,90,60\n", "own.csv")
    old = pd.DataFrame({"year": [2023], "cost": [160], "currency": "USD", "price_year": 2020})
    rows = api.forecast(file, table="projections", projection_file=old.assign(cost_per="kWh"))
    rows = rows.set_index("year")
    assert rows.loc[2023, ["actual", "log_error"]].tolist() == pytest.approx([128, np.log(0.8)])
    chance = api.forecast(file, target=90).set_index("year")["probability_under_target"][2030]
    assert rows.loc[2030, "percentile"] == pytest.approx(chance)


@pytest.mark.slow
def test_marked_rows_in_future_prices_do_not_stop_a_forecast(saved):
    text = (
        "Year,Price (nominal USD/kWh),Cumulative (GWh)\n2021,9,1\n2022,8,2\n2023,6,4\n2040f,5,9\n"
    )
    with warned("projections-not-compared", at="plan.csv"):
        assert len(api.forecast(saved(text))) == 20


@pytest.mark.slow
@pytest.mark.parametrize("timing", ["start", "end"])
def test_a_projections_total_is_that_at_the_end_of_its_year(saved, timing):
    """Production goes on doubling, so a cost of 640 × 0.8³ in 2027 is the median."""
    history = pd.DataFrame({"year": [2022, 2023, 2024], "cost": [1000, 800, 640]})
    found = api.forecast(
        history.assign(production=[2, 4, 8]),
        projection_file=saved("year,cost,cumulative_production\n2027,327.68,128\n"),
        learning_rate=0.2,
        learning_rate_error=0.03,
        growth=0.1,
        timing=timing,
        initial=2,
        table="projections",
    )
    assert found["percentile_at_their_experience"].tolist() == pytest.approx([0.5], abs=1e-6)
