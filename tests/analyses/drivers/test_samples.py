"""A model's rows and factors: stocks, and what is refused."""

import numpy as np
import pytest

from doublings import api
from support.driver_data import history
from support.messages import expect


@pytest.mark.slow
def test_a_stock_counts_spending_after_its_lag_and_from_before_the_years_fitted():
    data, random = history(noise=0), np.random.default_rng(2)
    spent = np.r_[np.full(10, 5.0), random.uniform(1, 30, 20)]
    stock = [25.0] * 3
    for amount in spent[:-3]:
        stock.append(0.8 * stock[-1] + amount)
    data = data.assign(
        cost=data["cumulative_production"] ** -0.3 * np.array(stock) ** -0.15, research=spent
    )
    for years in ("1991:", "2005:"):
        rows = api.drivers(data, stock="research", lag=3, decay=0.2, years=years, method="loglog")
        assert rows["estimate"].tolist() == pytest.approx([-0.3, -0.15])
    assert rows["learning_rate"][1] == pytest.approx(1 - 2**-0.15)
    flags = {"stock": "research", "lag": 3, "decay": 0.2, "growth": 0.0}
    ahead = api.drivers(data, **flags, paths={"research": {2021: 0, 2026: 0}})["median"]
    assert ahead.iloc[-1] / ahead.iloc[-2] == pytest.approx(0.8**-0.15)


def with_steel_in_1995(value):
    data = history()
    return data.assign(steel=data["steel"].astype(object).mask(data["year"] == 1995, value))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "flags", "kind", "at", "facts"),
    [
        (with_steel_in_1995(0), "", "factor-not-positive", "line 6", ['"steel"']),
        (with_steel_in_1995(np.nan), "", "gap-in-factor", "own.csv", ["own", 1995]),
        (with_steel_in_1995("x"), "", "bad-number", "line 6", []),
        (history().assign(steel=3), "", "constant-term", "own", ['"steel"']),
        (
            history().eval("steel = cumulative_production**2"),
            "",
            "collinear-terms",
            "own",
            ["experience"],
        ),
        (history()[:4], "--trend --method loglog", "too-many-terms", "own", [4, 3]),
        (history().rename(columns={"steel": "steal"}), "", "no-column", "", ['"steal"']),
        (history(), "--path steel=2027:2,2027:5", "repeated-year", "--path", []),
        (history(), "--table contributions --span 1980:2020", "no-cost-at-span-end", "", [1980]),
        (history(), "--spillover 0.5", "no-own-production", "", []),
        (history(), "--growth 0.1", "missing-path", "", ['"steel"']),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(cli, tmp_path, data, flags, kind, at, facts):
    data.to_csv(tmp_path / "own.csv", index=False)
    outcome = cli("drivers", tmp_path / "own.csv", "--factor", "steel", *flags.split())
    assert outcome.code == 2
    expect(outcome.messages, kind, *facts, at=at)
