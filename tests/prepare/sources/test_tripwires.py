"""What a new vintage may not do without a person's consent."""

import pandas as pd
import pytest

from doublings.prepare.sources.tripwires import ForecastError, tripwires
from doublings.settings.refresh import RefreshSettings
from support.messages import expect


def rows(cost, **more):
    labels = {"currency": "USD", "price_year": "2020", "cost_per": "W", "production_unit": "MW"}
    return pd.DataFrame(
        {"technology": "pv", "year": range(2000, 2000 + len(cost)), "cost": cost} | labels | more
    )


def assert_tripped(found, expected):
    """`expected` has the kind and the facts of the only finding, or is empty if there is none."""
    assert [finding.place for finding in found] == (["pv"] if expected else [])
    if expected:
        expect(found, *expected)


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (rows([8, 4, 2, 1, 0.25]), []),
        (rows([24, 12, 6, 3], price_year="2025"), []),
        (rows([24, 12, 6, 3]), ["history-rescaled", "cost", " 3,"]),
        (rows([8, 12, 2, 1]), ["large-revision", "cost", 2001, " 3."]),
        (rows([8, 4, 2, 1, 3]), ["far-from-drift", "cost", 2004, " 6 "]),
        (rows([8, 4, 2, 1], cost_per="watt"), []),
        (rows([8, 4]), ["years-gone", "cost", "2002-2003"]),
        (rows([8, 4, 2, 1], cost_per="kW"), ["unit-revised", "cost_per", '"W"', '"kW"']),
        (rows([8], technology="wind"), ["series-gone"]),
    ],
)
def test_a_vintage_trips_only_by_what_it_changes_too_much(new, expected):
    assert_tripped(tripwires(rows([8, 4, 2, 1]), new, RefreshSettings()), expected)


@pytest.mark.parametrize(
    ("total", "expected"),
    [(110, []), (1e5, ["far-from-drift", "cumulative_production", 2003, " 100 "])],
)
def test_production_may_stall_but_not_leap(total, expected):
    old, new = (
        rows([8, 4, 2], cumulative_production=[1, 10, 100]),
        rows([8, 4, 2, 1], cumulative_production=[1, 10, 100, total]),
    )
    assert_tripped(tripwires(old, new, RefreshSettings()), expected)


@pytest.mark.parametrize(
    ("cost", "miss", "expected"),
    [
        (3, 4.9, []),
        (0.5, 0.125, ["far-from-release", 2004, " 0.125 ", "v1"]),
    ],
)
def test_a_releases_forecast_takes_the_place_of_the_drift(cost, miss, expected):
    misses = {("pv", 2004): ForecastError(miss, "v1")}
    found = tripwires(rows([8, 4, 2, 1]), rows([8, 4, 2, 1, cost]), RefreshSettings(), misses)
    assert_tripped(found, expected)
