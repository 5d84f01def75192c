"""What all production costs in a scenario, against plain sums."""

import numpy as np
import pytest

from doublings import api
from support.messages import refused, warned
from support.studies import walks

STATED = {"learning_rate": 0.2, "cost": 100, "experience": 10_000, "year": 2025, "unit": "MW"}


def test_a_scenario_that_cuts_the_sums_short_is_told_of():
    scenarios = {"short": {"experience": {2027: 2e4}}}
    with warned("sums-cut-short", 2027, "short"):
        api.forecast(table="scenario_costs", scenarios=scenarios, growth=0.1, **STATED)


@pytest.mark.slow
@pytest.mark.parametrize("timing", ["end", "start"])
def test_a_scenarios_cost_is_a_plain_sum_over_its_paths(timing):
    data = walks("ab", 12)
    data["production"] = data.groupby("technology")["cumulative_production"].diff()
    asked = {"model": "mixture", "scenario": "expected", "scenarios": {"fast": {"growth": 0.3}}}
    asked |= {"to": 2026, "draws": 200, "currency": "USD", "price_year": 2020, "timing": timing}
    paths = api.forecast(data, paths=200, **asked)
    today = api.prepare(data, timing=timing).groupby("technology")["experience"].last()
    each = paths.groupby(["technology", "scenario", "path"])["experience"]
    before = each.shift().fillna(paths["technology"].map(today))
    made = paths["experience"] - before if timing == "end" else each.shift(-1) - paths["experience"]
    paid = paths["cost"] * made * 1e6 / 1.03 ** (paths["year"] - 2020)
    sums = paid.groupby([paths["scenario"], paths["path"]]).sum()

    def total(table):
        return api.forecast(data, table=table, discount=0.03, **asked).query("all_technologies")

    costs, [gap] = (
        total("scenario_costs").set_index("scenario"),
        total("scenario_differences").itertuples(),
    )
    for name in ("expected", "fast"):
        assert costs.loc[name, ["cost_lower_95", "cost_median", "cost_upper_95"]].tolist() == (
            pytest.approx(np.sort(sums[name])[[5, 100, 195]])
        )
    gaps = sums[gap.scenario] - sums[gap.baseline]
    assert gap.difference_median == pytest.approx(np.sort(gaps)[100])
    assert (gap.probability_cheaper, gap.shocks) == ((gaps < 0).mean(), "independent")


@pytest.mark.slow
def test_a_certain_cost_is_summed_as_by_hand_and_unlike_things_are_not():
    stated = STATED | {"cost_per": "kW", "currency": "EUR", "growth": 1.0, "to": 2027}
    rows = api.forecast(table="scenario_costs", discount=0.1, **stated)
    assert rows["cost_median"].tolist() == pytest.approx([80e7 / 1.1 + 64 * 2e7 / 1.21] * 2)
    with refused("product-not-money", "--capacity-factor"):
        api.forecast(table="scenario_costs", **stated | {"cost_per": "kWh"})
    mixed = walks("ab", 6).assign(price_year=2020)
    mixed["currency"] = mixed["technology"].map({"a": "USD", "b": "EUR"})
    with refused("no-common-money"):
        api.forecast(mixed, table="scenario_costs")
