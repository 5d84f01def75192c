"""Yearly ratios and multipliers are not mistaken for a price index."""

import pytest

from support.messages import refused
from support.readings import BODY, PLAIN, column, prepared


def deflated_costs(tmp_path, header, figures):
    rows = "".join(f"{2014 + at},{figure}\n" for at, figure in enumerate(figures))
    (index := tmp_path / "index.csv").write_text(f"Year,{header}\n{rows}")
    money = {"currency": "GBP", "price_year": "nominal", "money": "GBP2018"}
    return column(prepared(f"Year,Cost,Cumulative\n{BODY}", **money, indices=[index]), "cost")


def test_ratios_to_the_year_before_are_chained_if_the_header_says_so(tmp_path):
    costs = deflated_costs(tmp_path, "CPI (previous year = 100)", [102, 103, 102, 105, 102])
    assert costs == pytest.approx([90 * 1.05 * 1.02, 80 * 1.02, 70])


@pytest.mark.parametrize("figures", [[1.02, 1.03, 1.02, 1.05, 1.02], [102, 103, 102, 105, 102]])
def test_prices_over_those_of_the_year_before_are_no_index(tmp_path, figures):
    with refused("index-like-ratios", at="index.csv"):
        deflated_costs(tmp_path, "CPI", figures)


def test_an_index_that_stays_near_a_hundred_is_still_one(tmp_path):
    costs = deflated_costs(tmp_path, "CPI", [101, 103, 104, 106, 108])
    assert costs[1] == pytest.approx(80 * 108 / 106)


def test_multipliers_are_no_index(tmp_path):
    factors = "2016,1.073\n2017,1.054\n2018,1.030\n2019,1.013\n2020,1\n"
    (index := tmp_path / "index.csv").write_text(f"Year,Multiplier\n{factors}")
    with refused("inverted-index", at="index.csv"):
        prepared(PLAIN, price_year="nominal", money="USD2020", indices=[index])
