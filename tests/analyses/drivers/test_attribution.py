"""Each term's part in a change of cost, and a country's savings."""

import numpy as np
import pytest

from doublings import api
from support.driver_data import history


@pytest.mark.slow
def test_the_parts_of_a_change_are_each_terms_and_sum_to_it():
    data = history(noise=0).set_index("year")
    rows = api.drivers(
        data.reset_index(), factor="steel", span="1995:2015", table="contributions", method="loglog"
    )
    change = np.log(data.loc[2015] / data.loc[1995])
    expected = [-0.3 * change["cumulative_production"], 0.25 * change["steel"], 0]
    assert rows["log_change"].tolist() == pytest.approx(expected, abs=1e-9)
    noisy = history().set_index("year")
    rows = api.drivers(
        noisy.reset_index(), factor="steel", table="contributions", method="differences"
    )
    assert rows["cost_change"].sum() == pytest.approx(noisy["cost"][2020] - noisy["cost"][1991])
    assert rows["share"].sum() == pytest.approx(1)


@pytest.mark.slow
def test_own_production_by_quarter_is_summed():
    data = history(years=8)
    yearly = data[["year"]].assign(home=data["cumulative_production"].diff().fillna(4) / 4)
    quarters = yearly.loc[yearly.index.repeat(4)]
    quarters = quarters.assign(
        year=[f"{year}-Q{q}" for year in yearly["year"] for q in range(1, 5)],
        home=quarters["home"] / 4,
    )
    flags = {"own": "home", "own_is": "yearly", "table": "savings", "method": "loglog"}
    totals = [api.drivers(data, each, **flags)["total"].tolist() for each in (yearly, quarters)]
    assert totals[1] == pytest.approx(totals[0])
