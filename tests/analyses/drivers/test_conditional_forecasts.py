"""Forecasts along stated paths of the factors."""

import numpy as np
import pandas as pd
import pytest

from doublings import api
from doublings.analyses.drivers.conditional_forecasts import forecast_rows
from doublings.settings.forecasts import ForecastSettings
from support.driver_data import estimate_of, history
from support.messages import refused


@pytest.mark.slow
def test_with_experience_alone_it_is_the_plain_fit_and_its_forecast_is_wrights():
    data = history(lasting=True).drop(columns="steel")
    fits, rows = api.fit(data, method=["loglog", "differences"]), api.drivers(data)
    assert rows[["estimate", "error", "lasting_error"]].to_numpy() == pytest.approx(
        fits[["exponent", "exponent_error", "exponent_lasting_error"]].to_numpy()
    )
    columns = ["year", "experience", "median", "lower_95", "upper_80"]
    assert api.drivers(data, growth=0.1)[columns].to_numpy() == pytest.approx(
        api.forecast(data, growth=0.1)[columns].to_numpy()
    )


@pytest.mark.slow
def test_a_conditional_forecast_follows_the_paths():
    data = history(noise=1e-7)
    last = data.iloc[-1]
    paths = {
        "steel": {2022: 4 * last["steel"]},
        "experience": {2022: 9 * last["cumulative_production"]},
    }
    rows = api.drivers(data, factor="steel", paths=paths)
    assert rows["median"].tolist() == pytest.approx(
        last["cost"] * np.array([3**-0.3 * 2**0.25, 9**-0.3 * 4**0.25]), rel=1e-5
    )
    with refused("short-path", 2022, 2030):
        api.drivers(data, factor="steel", paths=paths, to=2030)


@pytest.mark.slow
def test_conditional_intervals_hold_what_came_under_the_paths_that_came():
    paths, pieces = {"steel": {2020: 1}, "experience": {2020: 1}}, []
    for seed in range(100):
        whole = history(seed, lasting=True).set_index("year")
        # In units in which all three end at one, so that one path serves every series.
        seen = (whole / whole.iloc[-1])[:-6].reset_index()
        found = estimate_of(seen, "differences", factors=["steel"], paths=paths)
        pieces += map(pd.DataFrame, forecast_rows(found, ForecastSettings()))
    rows = pd.concat(pieces)
    rows = rows[rows["year"] == 2020]
    assert 0.4 <= ((rows["lower_50"] < 1) & (rows["upper_50"] > 1)).mean() <= 0.7
    assert ((rows["lower_95"] < 1) & (rows["upper_95"] > 1)).mean() >= 0.92
