"""A breakeven above a stated floor, and when its investment is a sum of money."""

import numpy as np
import pytest

from doublings import api
from support.messages import warned
from support.simulated import LINE, table_of


@pytest.mark.slow
def test_a_stated_floor_is_taken_off_before_the_fit():
    data = table_of((0.2 + LINE)[None])
    row = api.breakeven(data, target=0.25, floor=0.2).iloc[0]
    assert row["learning_rate"] == pytest.approx(1 - 2**-0.32)
    assert row["experience"] == pytest.approx(0.05 ** (1 / -0.32))
    status = api.breakeven(data, target=0.9, floor=0.5, cost=1)["status"][0]
    assert status == "the floor of 0.5 is not under the cost of 2019"


@pytest.mark.slow
def test_a_cost_per_kwh_is_a_sum_only_with_a_capacity_factor_and_a_lifetime():
    data = table_of(LINE[None])
    flags = {"target": 0.1, "unit": "MW", "currency": "USD", "price_year": 2020}
    per_kw = api.breakeven(data, cost_per="kW", **flags).iloc[0]
    with warned("product-not-money", "--capacity-factor", "--lifetime"):
        assert np.isnan(api.breakeven(data, cost_per="kWh", **flags)["investment"][0])
    assert api.windows(data, cost_per="kWh", **flags)["subsidy"].isna().all()
    row = api.breakeven(data, cost_per="kWh", capacity_factor=0.25, lifetime=20, **flags).iloc[0]
    assert row["investment"] == pytest.approx(per_kw["investment"] * 8760 * 0.25 * 20)
    assert row["money_unit"] == "USD"
