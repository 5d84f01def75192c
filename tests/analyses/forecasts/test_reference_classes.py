"""Forecasts of `mixture`: declared classes, units, gaps, and what a user is told of the weights."""

import pytest

from doublings import api
from doublings.bundled import bundled
from support.analysing import forecast_of
from support.messages import expect, of_kind, refused, warned
from support.simulated import steady_series
from support.studies import walks

STARTER = bundled("data/starter/series.csv")


def weights(data, **section):
    classes = forecast_of(data, models=["mixture"], **section)["classes"]
    return classes.set_index("reference_class")["weight"]


def test_a_declared_class_rules_out_the_others():
    metal = steady_series(0.03, 0, 0.2)
    assert weights(metal, reference_class="technology")["commodity"] == 0
    assert weights(steady_series(0.2, -0.35, 0.05), reference_class="commodity")["commodity"] == 1
    free, declared = (
        forecast_of(metal, models=["mixture"], reference_class=name)["forecasts"].iloc[-1]
        for name in (None, "technology")
    )
    assert declared["median"] < 0.8 * free["median"]
    with refused("needs-option", "--reference-class", "--model mixture"):
        api.forecast(metal, reference_class="commodity")


@pytest.mark.slow
def test_units_change_no_forecast():
    data, flags = walks("a", 9), {"model": "mixture", "scenario": "expected"}
    scaled = data.assign(cost=data["cost"] * 7, cumulative_production=data.iloc[:, 3] / 1000)
    assert api.forecast(scaled, **flags)["upper_95"].tolist() == pytest.approx(
        (7 * api.forecast(data, **flags)["upper_95"]).tolist()
    )


@pytest.mark.slow
def test_leaving_out_solars_2008_moves_its_median_for_2045_by_under_15_percent():
    flags = {"technology": "solar-pv-modules", "model": "mixture", "scenario": "expected"}
    whole, gapped = (
        api.forecast(STARTER, exclude=years, **flags).iloc[-1] for years in ([], [2008])
    )
    assert (gapped["model"], gapped["year"]) == ("mixture", 2045)
    assert gapped["median"] == pytest.approx(whole["median"], rel=0.15)


@pytest.mark.slow
def test_pooled_warns_of_a_commodity_and_mixture_tells_its_weights(cli):
    with warned("commodity-under-pooled", "%"):
        api.forecast(STARTER, technology="aluminium", money="USD2025", model="pooled")
    solar = ["forecast", STARTER, "--technology", "solar-pv-modules", "--model"]
    outcome = cli(*solar, "pooled")
    assert outcome.code == 0
    assert not of_kind(outcome.messages, "commodity-under-pooled")
    assert not of_kind(outcome.messages, "class-weights")
    expect(cli(*solar, "mixture").messages, "class-weights", "% typical")
