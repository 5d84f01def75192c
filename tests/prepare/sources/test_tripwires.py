import pandas as pd
import pytest

from doublings.prepare.sources.tripwires import Miss, tripwires
from doublings.settings.refresh import RefreshSettings


def rows(cost, **more):
    labels = {"currency": "USD", "price_year": "2020", "cost_per": "W", "production_unit": "MW"}
    return pd.DataFrame(
        {"technology": "pv", "year": range(2000, 2000 + len(cost)), "cost": cost} | labels | more
    )


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (rows([8, 4, 2, 1, 0.25]), []),
        (rows([24, 12, 6, 3], price_year="2025"), []),
        (
            rows([24, 12, 6, 3]),
            ["pv: the history of cost is rescaled by 3, with nothing declared."],
        ),
        (rows([8, 12, 2, 1]), ["pv: cost of 2001 is revised by a factor of 3."]),
        (rows([8, 4, 2, 1, 3]), ["pv: the cost of 2004 is 6 times its forecast."]),
        (rows([8, 4, 2, 1], cost_per="watt"), []),
        (rows([8, 4]), ["pv: cost is gone for 2002-2003."]),
        (rows([8, 4, 2, 1], cost_per="kW"), ['pv: cost_per was "W" and is "kW".']),
        (rows([8], technology="wind"), ["pv: the series is gone."]),
    ],
)
def test_tripwires(new, expected):
    assert tripwires(rows([8, 4, 2, 1]), new, RefreshSettings()) == expected


@pytest.mark.parametrize(
    ("total", "expected"),
    [(110, []), (1e5, ["pv: the cumulative_production of 2003 is 100 times its forecast."])],
)
def test_production_may_stall_but_not_leap(total, expected):
    old, new = (
        rows([8, 4, 2], cumulative_production=[1, 10, 100]),
        rows([8, 4, 2, 1], cumulative_production=[1, 10, 100, total]),
    )
    assert tripwires(old, new, RefreshSettings()) == expected


@pytest.mark.parametrize(
    ("cost", "miss", "expected"),
    [
        (3, 4.9, []),
        (0.5, 0.125, ["pv: the cost of 2004 is 0.125 times its forecast in the release v1."]),
    ],
)
def test_a_releases_forecast_takes_the_place_of_the_drift(cost, miss, expected):
    misses = {("pv", 2004): Miss(miss, "v1")}
    found = tripwires(rows([8, 4, 2, 1]), rows([8, 4, 2, 1, cost]), RefreshSettings(), misses)
    assert found == expected
