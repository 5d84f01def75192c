"""Headers of several rows, titles and several tables on a sheet, in many layouts."""

import pytest

from support import CASES
from support.messages import expect
from support.readings import FROM_ZERO, TWO_YEARS, prepared, read, values, with_experience


@pytest.mark.parametrize(
    "text",
    [
        "Year,Price,Capacity\n[-],[$/W],[GW/a]\n2016,9,10\n2017,8,20\n",
        "Year,Price,Output\nUnit,2010 EUR,t\n2016,9,10\n2017,8,20\n",
        ",Price,Production,\nYear,2020 $/W,Annual,Cumulative\n2016,9,10,10\n2017,8,20,30\n",
        "Year,Price,Production,\n,,Cum. (GW),New (MW)\n2016,9,10,10000\n2017,8,30,20000\n",
        "Year,Price,Year,Additions\n2017,8,2016,10\n2016,9,2017,20\n",
        "Price ($/W)\nYear,Value\n2016,9\n2017,8\n\nAdditions (MW)\nYear,Value\n2016,10\n2017,20\n",
        "Year,Price,Sales,Status\n2016,9,10,Actual\n2017,8,20,Estimate\n2018,1,99,Forecast\n",
        "Year,Price,Sales,is_projected\n2016,9,10,no\n2017,8,20,no\n2018,1,99,yes\n",
        "Year,Price,Sales\n2016A,9,10\n2017 (prelim.),8,20\nProjections\n2018,1,99\n",
        "Year,Price,Sales,Source\n2016,9,10,Energy Outlook\n2017,8,20,Five-year plan\n",
        "FY,Price,Sales\nFY16,9,10\nFY 2017/18,8,20\n",
        "Year,Price,Sales\n2016–2017,9,10\n2017/2018*,8,20\n",
        ",Actual,,Forecast\n,2016,2017,2018\nPrice,9,8,1\nSales,10,20,99\n",
        "Price ($/W),2016,2017\nPV,9,8\n\nAdditions (GW),2016,2017\nPV,10,20\n",
        "what,year,value\nprice,2016,9\nsales,2016,10\nprice,2017,8\nsales,2017,20\nage,2017,3\n",
        "Solar prices\nSales,Price,Year\nMW,$/W,\n10,9,2016\n20,8,2017\n",
        "Model,Variable,2016,2017\nM,Price|PV,9,8\nM,Sales|PV,10,20\nTotal,,19,28\n",
        "A,,B\nitem,year,value\ncost,2016,9\nCOST.,2017,8\nsales,2016,10\nsales,2017,20\n",
        "Year,Price,Battery capacity (kWh),Sales (units)\n2016,9,40,10\n2017,8,60,20\n",
        "year,cost,silicon price,production\n2016,9,1,10\n2017,8,1,20\n",
    ],
)
def test_each_layout_gives_the_same_series(text):
    assert values(with_experience(read(text))) == TWO_YEARS


@pytest.mark.parametrize(
    "text",
    [
        "A,,,,B,,\nYear,Price,Cum.,,Year,Price,Cum.\n2016,9,10,,2010,5,1\n2017,8,30,,,,\n",
        "Year,Price,Cum.\nA\n2016,9,10\n2017,8,30\nB\n2010,5,1\n",
        ",2010,2016,2017\nA\nPrice,,9,8\nCum.,,10,30\nB\nPrice,5,,\nCum.,1,,\n",
        "A,2016,2017\nPrice,9,8\nCum.,10,30\nB,2010,2011,2012\nPrice,5\nCum.,1\n",
    ],
)
def test_titles_name_the_series_of_several_tables(text):
    found = values(read(text), "technology", "year", "cost", "cumulative_production")
    assert found == [("A", 2016, 9, 10), ("A", 2017, 8, 30), ("B", 2010, 5, 1)]


def test_numbers_above_the_header_do_not_vanish():
    expect(read("1,2\nyear,cost\n2016,9\n").warnings, "numbers-above-header", "lines 1)")


def test_stacked_tables_are_two_series():
    assert values(read(CASES / "stacked.csv"), "technology", "currency", "production_unit") == [
        *[("Solar", "USD", "MW")] * 3,
        *[("Wind", "EUR", "GW")] * 3,
    ]


def test_tables_side_by_side_are_joined_by_their_own_years():
    assert values(prepared(CASES / "side-by-side.csv", **FROM_ZERO)) == [
        (2016, 100, 10 + 16 + 25 + 40),
        (2017, 90, 10 + 16 + 25 + 40 + 60),
    ]
