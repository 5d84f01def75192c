import numpy as np
import pandas as pd
import pytest
import scoringrules
from scipy import stats

from doublings import api
from doublings.curves.models import MODELS
from doublings.curves.pooled import evidence, posterior
from doublings.curves.prior import Prior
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
    x, y = np.log(data[["cumulative_production", "cost"]].to_numpy().T)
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
    data, prior = (
        pd.DataFrame(
            {"year": [2000, 2001], "cost": [10, 9.5], "cumulative_production": [100, 110]}
        ),
        Prior(),
    )
    last = api.forecast(data, model="pooled", to=2011).iloc[-1]
    expected = 9.5 * np.exp(10 * (prior.exponent * np.log(1.1) + prior.time_trend))
    assert last["lower_95"] < last["median"] == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(("exponent", "noise"), [(0.2, 0.05), (-0.1, 0.01), (-1.5, 0.2)])
def test_a_long_history_overrules_the_prior(exponent, noise):
    found = api.forecast(wrights_law(200, exponent, noise), model=["pooled", "wright"], to=2004)
    pooled, wright = found[found["year"] == 2004].itertuples()
    assert abs(np.log(pooled.median / wright.median)) < 0.15 * wright.log_sd
    assert pooled.log_sd == pytest.approx(wright.log_sd, rel=0.25)


@pytest.mark.parametrize("prior", ["shipped", "leave-one-out"])
def test_costs_after_a_forecasts_origin_do_not_reach_it(prior):
    data = walks("abcd", 14)
    later = (data["technology"] == "b") & (data["year"] > 2014)
    changed = data.assign(cost=data["cost"] * np.where(later, np.linspace(0.3, 3, len(data)), 1))
    before, after = (
        api.hindcast(rows, model=list(MODELS), prior=prior, each=True)
        .query("technology == 'b'")
        .drop(columns=["actual", "pit", "crps", "normalised_error", "scaled_error"])
        for rows in (data, changed)
    )
    early = before["origin"] <= 2014
    assert before[early].equals(after[early])
    assert (before["median"] != after["median"])[~early].all()


def test_leave_one_out_is_the_prior_of_the_others(cli, tmp_path):
    data = walks("abcd", 12)
    data.query("technology != 'a'").to_csv(tmp_path / "others.csv", index=False)
    (tmp_path / "prior.json").write_text(cli("prior", tmp_path / "others.csv", "--json").out)
    given = api.hindcast(data, technology="a", model="pooled", prior=tmp_path / "prior.json")
    assert api.hindcast(data, model="pooled", prior="leave-one-out")["crps"][0] == given["crps"][0]
    assert api.hindcast(data, model="pooled")["crps"][0] != given["crps"][0]
    assert api.hindcast(data, technology="a", model="pooled", prior="leave-one-out").empty


def test_a_fitted_prior_recovers_the_crowd_that_was_simulated():
    found = api.prior(walks(map(str, range(60)), 20)).iloc[0]
    # With steady growth, only the sum of the exponent's and the trend's effects can be told.
    assert found["exponent"] * 0.2 + found["time_trend"] == pytest.approx(-0.4 * 0.2, abs=0.01)
    assert found["noise"] == pytest.approx(0.05, rel=0.25)


def test_crps_agrees_with_scoringrules_on_the_stated_quantiles():
    rows = api.hindcast(walks("ab", 12), model="pooled", each=True)
    actual, median, upper = np.log(rows[["actual", "median", "upper_95"]].to_numpy().T)
    scale = (upper - median) / stats.t.ppf(0.975, 7)
    assert rows["crps"].tolist() == pytest.approx(scoringrules.crps_t(actual, 7.0, median, scale))


def test_the_interval_of_a_score_agrees_with_scipys_bootstrap():
    rows = api.hindcast(walks(map(str, range(30)), 12), model="moore")
    other = stats.bootstrap(
        [rows["crps"][:-1]], np.mean, method="percentile", rng=1
    ).confidence_interval
    assert rows[["crps_low", "crps_high"]].iloc[-1].tolist() == pytest.approx(other, rel=0.02)
