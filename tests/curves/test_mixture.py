from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import softmax
from scipy.stats import multivariate_normal

from doublings import api
from doublings.bundled import bundled
from doublings.curves.mixture import Mixture, history
from doublings.curves.prior import Classes
from doublings.errors import DoublingsWarning, InputError
from support.studies import walks

STARTER = bundled("data/starter/series.csv")


def series(growth, exponent, noise, trend=0.0, years=25):
    x = growth * np.arange(years)
    walk = np.random.default_rng(4).normal(trend, noise, years).cumsum()
    columns = {"cost": np.exp(exponent * x + walk), "cumulative_production": np.exp(x)}
    return pd.DataFrame({"year": 2000 + np.arange(years)} | columns)


def weights(data, **flags):
    return api.forecast(data, table="classes", **flags).set_index("reference_class")["weight"]


def test_weights_mean_and_variance_are_those_of_three_normal_regressions():
    prior = replace(
        Classes(),
        evidence_weight=1,
        **dict.fromkeys(("fast_odds", "fast_by_growth", "commodity_odds"), 0),
        **dict.fromkeys(("commodity_by_growth", "commodity_by_noise", "commodity_pull"), 0),
        noise_years=1e9,
    )
    spans, dx, dy = np.array([[1, 3, 1, 1], [0.3, 0.8, 0.2, 0.25], [-0.1, -0.5, 0.2, -0.4]])
    x, y = np.r_[0, dx.cumsum()], np.r_[0, dy.cumsum()]
    noise = (1.5 * history(x, y, spans).noise ** 2 + 0.001) * spans / 0.95 ** np.array([5, 3, 1, 0])
    design, future = np.column_stack([dx, spans]), np.array([1.5, 10])
    logs, means, variances = [], [], []
    for centre, trend_spread, own_noise in (
        ([prior.typical_exponent, prior.typical_trend], prior.trend_spread, prior.typical_noise),
        ([prior.fast_exponent, prior.fast_trend], prior.fast_trend_spread, prior.fast_noise),
        ([0, 0], prior.trend_spread, prior.commodity_noise),
    ):
        spread = np.diag([prior.exponent_spread, trend_spread]) ** 2
        covariance = design @ spread @ design.T + np.diag(noise)
        gain = spread @ design.T @ np.linalg.inv(covariance)
        logs.append(multivariate_normal.logpdf(dy, design @ centre, covariance))
        means.append(future @ (centre + gain @ (dy - design @ centre)))
        own = future @ (spread - gain @ design @ spread) @ future
        variances.append(own + 10 * own_noise**2 + 10 * (1.5 * prior.wander) ** 2)
    shares, model = softmax(logs), Mixture(prior=prior, spans=spans)
    found, mean = model.predict(x, y, np.array(1.5), np.array(10.0), 0), shares @ means
    assert model.classes(x, y)[0] == pytest.approx(shares)
    assert found.location == pytest.approx(y[-1] + mean)
    assert 2 * found.scale**2 == pytest.approx(shares @ (variances + (means - mean) ** 2))


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("typical", series(0.2, -0.35, 0.05, -0.02)),
        ("fast", series(0.6, -0.5, 0.2, -0.25)),
        ("commodity", series(0.03, 0, 0.2)),
    ],
)
def test_a_series_drawn_from_a_class_is_recognised(name, data):
    assert weights(data)[name] > 0.9


def test_a_declared_class_rules_out_the_others():
    metal = series(0.03, 0, 0.2)
    assert weights(metal, reference_class="technology")["commodity"] == 0
    assert weights(series(0.2, -0.35, 0.05), reference_class="commodity")["commodity"] == 1
    free, declared = (
        api.forecast(metal, model="mixture", reference_class=own)["median"].iloc[-1]
        for own in (None, "technology")
    )
    assert declared < 0.8 * free
    with pytest.raises(InputError, match="Add --model mixture"):
        api.forecast(metal, reference_class="commodity")


def test_a_commodity_comes_back_from_a_spike():
    calm = series(0.03, 0, 0.0)
    spiked = calm.assign(cost=np.r_[calm["cost"][:-1], 3])
    medians = api.forecast(spiked, model="mixture", reference_class="commodity")["median"]
    assert medians.is_monotonic_decreasing
    assert 1 < medians.iloc[-1] < 2.2


@given(st.floats(0.01, 2), st.floats(-2, 2), st.integers(1, 10))
def test_two_observations_give_a_forecast_with_an_interval(growth, change, gap):
    model = Mixture(spans=np.array([float(gap)]))
    horizon = np.arange(1.0, 21)
    found = model.predict(np.array([0, growth]), np.array([0, change]), 0.1 * horizon, horizon, 0)
    assert np.isfinite(found.location).all()
    assert found.scale[0] > 0.02
    assert (np.diff(found.scale) > 0).all()


def test_units_change_no_forecast():
    data, flags = walks("a", 9), {"model": "mixture", "scenario": "expected"}
    scaled = data.assign(cost=data["cost"] * 7, cumulative_production=data.iloc[:, 3] / 1000)
    assert api.forecast(scaled, **flags)["upper_95"].tolist() == pytest.approx(
        (7 * api.forecast(data, **flags)["upper_95"]).tolist()
    )


def test_leaving_out_solars_2008_moves_its_median_for_2045_by_under_15_percent():
    flags = {"technology": "solar-pv-modules", "model": "mixture", "scenario": "expected"}
    whole, gapped = (api.forecast(STARTER, exclude=own, **flags).iloc[-1] for own in ([], [2008]))
    assert (gapped["model"], gapped["year"]) == ("mixture", 2045)
    assert gapped["median"] == pytest.approx(whole["median"], rel=0.15)


def test_pooled_warns_of_a_commodity_and_mixture_tells_its_weights(cli):
    with pytest.warns(DoublingsWarning, match="like a commodity"):
        api.forecast(STARTER, technology="aluminium", money="USD2025", model="pooled")
    solar = ["forecast", STARTER, "--technology", "solar-pv-modules", "--model"]
    assert "commodity" not in cli(*solar, "pooled").err
    assert "% typical" in cli(*solar, "mixture").err
