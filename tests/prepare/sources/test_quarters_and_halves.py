"""Quarters, halves and dates, however they are written, become years or stay apart."""

import pytest

from support.messages import expect
from support.readings import BODY, FROM_ZERO, TWO_YEARS, column, prepared, values


def quarters(header, made, total=""):
    return f'Year,Quarter,Cost (2020 $/kW),"{header}"\n' + "".join(
        "".join(f"{year},Q{n},9,{factor * amount}\n" for n, amount in enumerate(made, 1))
        + (f"{year},{total},8,{factor * 10}\n" if total else "")
        for year, factor in ((2016, 1), (2017, 2))
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "periods",
    [
        "2016H1|2016H2|2017H1|2017H2",
        "2016-06-30|2016-12-31|2017-06-30|2017-12-31",
        "01/01/2016|01/07/2016|01/01/2017|01/07/2017",
        "6/30/2016|12/31/2016|6/30/2017|12/31/2017",
        "Jan-16|Jul-16|Jan-17|Jul-17",
        "1H16|2H16|1H17|2H17",
    ],
)
def test_periods_are_averaged_and_summed_or_kept_apart(periods):
    rows = list(zip(periods.split("|"), (10, 8, 9, 7), (5, 5, 8, 12), strict=True))
    text = "date,cost,production\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows[::-1])
    assert values(prepared(text, repeats="mean", **FROM_ZERO)) == TWO_YEARS
    kept = [(2016, 10, 5), (2016.5, 8, 10), (2017, 9, 18), (2017.5, 7, 30)]
    assert values(prepared(text, repeats="keep", **FROM_ZERO)) == kept


@pytest.mark.parametrize(
    "text",
    [
        ",2016,,2017,\n,H1,H2,H1,H2\nPrice,10,8,9,7\nSales,5,5,8,12\n",
        "Year,Half,Price,Sales\n2016,1,10,5\n,2,8,5\n2017,1,9,8\n,2,7,12\n",
    ],
)
def test_a_year_may_be_a_merged_cell_over_its_periods(text):
    assert values(prepared(text, repeats="mean", initial=0, timing="end")) == TWO_YEARS


def test_a_year_with_a_quarter_missing_has_no_production():
    periods = [(2016, 1), (2016, 2), (2016, 3), (2016, 4), (2017, 1)]
    text = "year,quarter,cost,production\n" + "".join(f"{y},Q{q},9,5\n" for y, q in periods)
    found = prepared(text, repeats="mean", **FROM_ZERO)
    assert values(found) == [(2016, 9, 20)]
    expect(found.warnings, "part-year-production", 2017)


def test_a_years_figure_in_each_of_its_periods_is_not_summed():
    text = "date,cost,Annual output\n2016H1,9,10\n2016H2,9,10\n2017H1,8,20\n2017H2,8,20\n"
    assert values(prepared(text, repeats="mean", initial=0, timing="end")) == TWO_YEARS


def test_quarterly_production_is_summed_for_yearly_costs():
    rows = (f"Q{q} {year},{made / 4}\n" for year, made in ((2016, 10), (2017, 20)) for q in "1234")
    production = "quarter,production\n" + "".join(rows)
    assert values(prepared("year,cost\n2016,9\n2017,8\n", production, **FROM_ZERO)) == TWO_YEARS


@pytest.mark.parametrize("total", ["Total", "FY", "Full year", "Q1-Q4"])
def test_a_year_is_not_added_to_its_own_quarters(total):
    text = quarters("Shipments (MW)", [1, 2, 3, 4], total) + f"2018,{total},7,40\n"
    found = prepared(text, repeats="mean")
    assert values(found, "production", "cost") == [(10, 8), (20, 8), (40, 7)]
    assert found.warnings == []


def test_kept_quarters_lose_their_total_and_a_wrong_total_is_told():
    found = prepared(quarters("Shipments (MW)", [1, 2, 3, 5], "Total"), repeats="keep", initial=5)
    assert column(found, "production") == [1, 2, 3, 5, 2, 4, 6, 10]
    expect(found.warnings, "periods-disagree-with-year", "2016-2017")


def test_figures_for_the_year_to_date_are_not_summed():
    found = prepared(quarters("Shipments (MW, year to date)", [1, 3, 6, 10]), repeats="mean")
    assert column(found, "production") == [10, 20]


@pytest.mark.parametrize("header", ["Additions", "Annual additions"])
def test_half_a_year_is_not_a_years_production(header):
    found = prepared(f"Year,Cost,{header}\n{BODY}2019 H1,60,40\n")
    expect(found.warnings, "part-year-production", 2019)


@pytest.mark.parametrize(
    ("header", "made"),
    [
        ("Production (MW/yr)", 4),
        ("Production (MW, annualised)", 4),
        ("Production (MW, annual rate)", 4),
        ("Production (bbl/day)", 4),
        ("Shipments (MW, trailing 12 months)", 7),
    ],
)
def test_rates_are_not_summed_over_quarters(header, made):
    found = prepared(quarters(header, [1, 3, 5, 7]), repeats="mean")
    assert column(found, "production") == [made, 2 * made]
