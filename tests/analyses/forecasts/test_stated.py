"""Forecasts from stated values, against hand calculations and plain draws."""

import numpy as np
import pytest
from scipy.stats import norm, t

from doublings import api
from doublings.errors import InputError
from support.messages import refused, warned
from support.studies import walks

TODAY = {"cost": 100, "experience": 10, "year": 2025}


def plan(table, **others):
    return {"plan": {"technologies": {"technology": {"experience": table}, **others}}}


@pytest.mark.slow
def test_three_doublings_cost_the_same_in_one_step_and_in_many():
    stated = TODAY | {"learning_rate": 0.2, "learning_rate_error": 0.05, "floor": 30}
    reach = 3 * norm.ppf(0.975) * 0.05 / 0.8
    expected = [30 + 70 * 0.8**3 * np.exp(shift) for shift in (0, -reach, reach)]
    for table in ({2026: 80}, {2045: 80}, {2027: 11, 2030: 70, 2031: 80}):
        last = api.forecast(scenarios=plan(table), **stated).iloc[-1]
        assert (last["model"], last["year"]) == ("stated", max(table))
        assert last[["median", "lower_95", "upper_95"]].tolist() == pytest.approx(expected)


@pytest.mark.slow
def test_chances_and_paths_follow_the_stated_error_and_noise():
    stated = TODAY | {"learning_rate": 0.2, "learning_rate_error": 0.04, "noise": 0.1, "floor": 20}
    stated |= {"growth": 1.0, "to": 2029}
    spread = np.hypot(4 * 0.04 / 0.8, 0.1 * 2)
    chance = norm.cdf(np.log(30 / (80 * 0.8**4)) / spread)
    rows = api.forecast(target=50, **stated)
    assert rows["probability_under_target"].iloc[-1] == pytest.approx(chance)
    logs = np.log(api.forecast(paths=20_000, **stated).query("year == 2029")["cost"] - 20)
    assert [logs.mean(), logs.std()] == pytest.approx([np.log(80 * 0.8**4), spread], abs=0.006)
    assert api.forecast(target=19, table="chances", **stated)["probability_reached"].max() == 0


@pytest.mark.slow
def test_a_reference_class_has_the_mixtures_numbers_before_any_history():
    last = api.forecast(reference_class="technology", growth=1.0, to=2027, **TODAY).iloc[-1]
    ahead = np.log(4)
    variance = 0.0769**2 * 2 + (0.007 * 2) ** 2 + (0.08**2 + 0.04**2 * 2) * ahead**2
    middle = 100 * np.exp(-0.288 * ahead - 0.0343 * 2)
    upper = middle * np.exp(t.ppf(0.975, 4) * np.sqrt(variance / 2))
    assert [last["median"], last["upper_95"]] == pytest.approx([middle, upper])
    rows = api.forecast(reference_class="commodity", growth=1.0, **TODAY)
    assert rows["median"].tolist() == pytest.approx([100] * 20)


@pytest.mark.slow
def test_each_part_follows_its_own_deployment():
    parts = {
        "cell": {"cost": 50, "learning_rate": 0.2, "experience": 300, "unit": "GWh"},
        "steel": {"cost": 20, "learning_rate": 0.1, "growth": 1.0},
        "motor": {"cost": 10, "learning_rate": 0.3, "experience_ratio": 7},
    }
    scenarios = plan({2027: 80}, **{"technology/cell": {"experience": {2027: 2400}}})
    rows = api.forecast(parts=parts, floor=5, experience=10, year=2025, scenarios=scenarios)
    assert rows["median"].iloc[-1] == pytest.approx(5 + 50 * 0.8**3 + 20 * 0.9**2 + 10 * 0.7)
    with refused("part-needs-course", "technology/cell"):
        api.forecast(parts=parts, experience=10, year=2025, growth=0.1)


@pytest.mark.slow
def test_the_sum_of_uncertain_parts_has_the_quantiles_of_plain_draws():
    rates = np.array([0.2, 0.1, 0.3, 0.05])
    parts = {f"{r}": {"cost": 25, "learning_rate": r, "learning_rate_error": 0.05} for r in rates}
    last = api.forecast(parts=parts, experience=10, year=2025, growth=1.0, to=2030).iloc[-1]
    shocks = np.random.default_rng(1).standard_normal((400_000, 4))
    draws = (25 * (1 - rates) ** 5 * np.exp(5 * shocks * 0.05 / (1 - rates))).sum(1)
    assert last[["lower_95", "median", "upper_95"]].tolist() == pytest.approx(
        np.quantile(draws, [0.025, 0.5, 0.975]), rel=0.01
    )


@pytest.mark.slow
def test_a_stated_rate_may_start_from_a_files_last_row():
    data = walks("a", 8)
    rows = api.forecast(data, learning_rate=0.1, growth=1.0, to=2022)
    assert rows["median"].tolist() == pytest.approx(data["cost"].iloc[-1] * np.array([0.9, 0.81]))


@pytest.mark.slow
def test_expected_growth_starts_from_the_stated_production_as_from_a_history():
    history = walks("a", 2).assign(year=[2024, 2025], cumulative_production=[7, 10])
    stated = api.forecast(learning_rate=0.2, production=3, **TODAY)
    seen = api.forecast(history, model="mixture", scenario="expected")
    assert stated["experience_upper_95"].tolist() == pytest.approx(seen["experience_upper_95"])
    by_hand = 100 * (stated["experience_upper_95"] / 10) ** np.log2(0.8)
    assert stated["lower_95"].tolist() == pytest.approx(by_hand, rel=2e-3)


@pytest.mark.parametrize(
    ("changes", "kind", "facts"),
    [
        ({"floor": 100}, "floor-above-cost", [100]),
        ({"learning_rate": 20}, "out-of-range", [1]),
        ({"learning_rate": None}, "not-one-rule", []),
        ({"reference_class": "technology"}, "not-one-rule", []),
        ({"year": None}, "incomplete-start", ["year"]),
        ({"growth": None}, "no-growth", ["--growth"]),
        ({"model": "wright"}, "conflicting-options", ["--model"]),
        ({"years": "2000:"}, "option-without-file", ["--years"]),
        ({"to": 2020}, "year-already-reached", [2020]),
    ],
)
def test_stated_values_that_cannot_be_meant_are_refused(changes, kind, facts):
    with refused(kind, *facts, error=InputError):
        api.forecast(**TODAY | {"learning_rate": 0.2, "growth": 0.1} | changes)


def test_a_progress_ratio_in_place_of_a_rate_is_doubted():
    with warned("very-high-rate", 0.8, 0.2):
        api.forecast(learning_rate=0.8, growth=0.1, **TODAY)


@pytest.mark.slow
def test_a_tiny_floor_is_told_of():
    with warned("floor-unit", 0.001):
        api.forecast(walks("a", 5), learning_rate=0.2, floor=0.001)
