"""Periods, moving windows and added noise, against van Sark and scipy."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit

from doublings import api
from support.messages import refused, warned
from support.studies import walks


def power_law(experience, cost):
    """By scipy: the exponent, its error, the reduced χ² and R²."""
    x, y = experience.to_numpy() / experience.max(), cost.to_numpy()
    best, covariance = curve_fit(lambda x, a, m: a * x**m, x, y, (y[-1], -0.3), xtol=1e-13)
    left = ((y - best[0] * x ** best[1]) ** 2).sum()
    return best[1], covariance[1, 1] ** 0.5, left / (len(y) - 2), 1 - left / y.var() / len(y)


@pytest.mark.slow
def test_van_sarks_three_periods_of_ethanol_in_one_call(cli, reference):
    periods = [f"--period={years}" for years in ("1980:2002", "1980:1985", "1985:2002")]
    file = reference / "pcdb/Ethanol_(Brazil).csv"
    rows = pd.DataFrame(cli("fit", file, "--method", "nonlinear", *periods, "--json").json)
    assert rows["progress_ratio"].tolist() == pytest.approx([0.833, 0.932, 0.708], abs=0.00051)
    assert rows["progress_ratio_error"].tolist() == pytest.approx(
        [0.013, 0.012, 0.021], abs=0.00051
    )


@pytest.mark.slow
def test_a_period_is_fitted_as_those_years_alone_would_be():
    data = walks("a", 20)
    apart = api.fit(data, periods=[":2008", "2010:"]).drop(columns="period")
    alone = pd.concat([api.fit(data, years=years) for years in (":2008", "2010:")])
    pd.testing.assert_frame_equal(apart, alone[apart.columns].reset_index(drop=True))


@pytest.mark.slow
def test_a_period_without_costs_is_told_of_and_one_that_is_no_range_is_refused():
    with warned("no-cost-in-period", "1950:1960"):
        assert len(api.fit(walks("a", 9), periods=["1950:1960", "2014:"])) == 3
    with refused("bad-year-range", "1980-1990"):
        api.fit(walks("a", 9), periods="1980-1990")


@pytest.mark.slow
def test_each_moving_window_has_scipys_r_squared():
    data = walks("a", 12)
    rows = api.stability(data, lengths=[10])
    parts = (data[at : at + 10] for at in range(3))
    expected = [power_law(part["cumulative_production"], part["cost"])[3] for part in parts]
    assert rows["r_squared"].tolist() == pytest.approx(expected)


@pytest.mark.slow
def test_the_papers_noise_lies_around_the_fitted_curve_and_each_copy_has_scipys_fit():
    data = walks("a", 25)
    exponent = power_law(data["cumulative_production"], data["cost"])[0]
    trials = api.stability(data, table="noise_trials", draws=2).set_index(["randomness", "draw"])
    costs = api.stability(data, table="noisy_costs", draws=2)
    assert trials.index.levels[0].tolist() == [1, 5, 10, 50, 100, 150, 200]
    for key, part in costs.groupby(["randomness", "draw"]):
        m, error, chi_squared, r_squared = power_law(part["experience"], part["cost"])
        expected = 2**m, np.log(2) * 2**m * error, r_squared, chi_squared
        found = trials.loc[key].drop(["technology", "progress_ratio_shift"])
        assert found.tolist() == pytest.approx(expected, rel=1e-3)
        assert trials.loc[key, "progress_ratio_shift"] == pytest.approx(
            2**m - 2**exponent, abs=1e-4
        )
    narrow = costs[costs["randomness"] == 10]
    factors = narrow["cost"] / narrow["experience"] ** exponent
    assert 1.08 < factors.max() / factors.min() < 1.05 / 0.95
