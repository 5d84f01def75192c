"""The change of money: its two orders, and the years that indices and rates lack."""

import pandas as pd
import pytest

from doublings import api
from doublings.bundled import bundled
from support import CASES
from support.messages import expect, refused
from support.preparing import converted, costs, prepared, written

NOMINAL = {"currency": "USD", "price_year": "nominal"}
DEFLATOR = pd.read_csv(bundled("data/starter/price_indices.csv"), index_col=[0, 1])["index"]["USD"]


def series(**columns):
    return pd.DataFrame({"year": [2000, 2001, 2002], "cost": [9.0, 8.0, 6.0], **columns})


@pytest.mark.parametrize(("order", "expected"), [("deflate-first", 108), ("convert-first", 82.5)])
def test_both_orders_of_conversion(tmp_path, order, expected):
    indices, rates = tmp_path / "indices.csv", tmp_path / "rates.csv"
    indices.write_text(
        "currency,year,index\nUSD,2010,100\nUSD,2020,120\nEUR,2010,100\nEUR,2020,110\n"
    )
    rates.write_text("currency,year,units_per_usd\nEUR,2010,0.75\nEUR,2020,0.90\n")
    data = series(cost=100, currency=["USD", "USD", "EUR"], price_year=[2010, 2010, 2020])
    found = converted(data, money="EUR2020", order=order, indices=[indices], rates=[rates])
    assert costs(found) == pytest.approx([expected, expected, 100])


def test_converting_converted_money_changes_nothing():
    data = pd.DataFrame({"year": [2000, 2001, 2002], "Price (2025 USD/W)": [4, 3, 2.5]})
    once = api.prepare(data, money="EUR2020")
    again = converted(once[["year", "cost", "currency", "price_year"]], money="EUR2020")
    assert costs(again) == once["cost"].tolist()


def test_a_mistyped_index_is_refused_at_its_own_line(tmp_path):
    text = "currency,year,index\nUSD,2000,100\nUSD,2001,102\nUSD,2002,1.04\nUSD,2003,106\n"
    with refused("spike-in-prices", "1.04", "USD", 2002, at="prices, line 4") as caught:
        converted(series(), money="USD2003", indices=written(tmp_path, text), **NOMINAL)
    assert [fault.place for fault in caught.value.faults] == [f"{tmp_path / 'prices'}, line 4"]


def test_a_currency_without_an_index_is_refused_at_the_file_of_costs():
    with refused("no-indices-or-rates", "XAU", at="frame 1"):
        converted(series(), currency="XAU", price_year=2000, money="USD2025")


def test_an_uncovered_year_is_refused_once():
    with refused("year-not-covered", "1929-2025", 1900, at="frame 1, line 2") as caught:
        converted(series(), currency="USD", price_year=1900, money="USD2025")
    assert len(caught.value.faults) == 1


def test_this_years_prices_need_provisional_and_are_marked(cli):
    command = ["prepare", CASES / "costs-to-2026.csv", "--currency", "USD"]
    command += ["--price-year", "nominal", "--json"]
    outcome = cli(*command)
    assert outcome.code == 2
    expect(outcome.messages, "year-not-covered", "--years :2025", "--provisional")
    outcome = cli(*command, "--provisional")
    assert outcome.json[-1]["cost"] == pytest.approx(55 * DEFLATOR[2024] / DEFLATOR[2025])
    assert [row["provisional"] for row in outcome.json] == [None, None, None, True]
    expect(outcome.messages, "provisional-costs", 2026)


def test_an_index_is_extended_by_at_most_two_years():
    options = NOMINAL | {"provisional": True, "indices": [CASES / "plain-index.csv"]}
    rows = prepared(CASES / "costs.csv", money="USD2020", **options)["series"]
    assert rows["cost"][0] == pytest.approx(104 * (104 / 102) ** 2)
    assert rows["provisional"].tolist() == [True] * 3
    with refused("year-not-covered", "2016-2018", 2021):
        converted(CASES / "costs.csv", money="USD2021", **options)
