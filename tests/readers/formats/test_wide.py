"""Tables with years as columns."""

import pytest

from support.messages import refused
from support.readings import column, read, values


@pytest.mark.parametrize(
    ("text", "names", "years"),
    [
        ("2016,2017,2018,\n4,2,1,Price\n1,2,4,Cumulative\n", ["a"], [2016, 2017, 2018]),
        ("Cost,2016,2017,2018\nA,4,2,1\nB,1,1,1\nTotal,5,3,2\n", ["A", "B"], [2016, 2017, 2018]),
        ("Cost,2016,2017,2018\nSolar\xa0PV,4,2,1\n", ["Solar\xa0PV"], [2016, 2017, 2018]),
        ("Cost,2010,2020,2030,2050\nA,4,2,1,1\n", ["A"], [2010, 2020, 2030, 2050]),
    ],
)
def test_an_ordinary_wide_table_is_read(text, names, years):
    rows = read(text).rows
    assert rows["technology"].unique().tolist() == names
    assert rows["year"].unique().tolist() == years
    assert rows["cost"].tolist()[:3] == [4, 2, 1]


def test_the_sections_of_a_wide_table_name_its_quantities():
    reading = read(
        ",2016,2017,2018\nCost (2020 USD/kW)\nWind,9,8,7\nSolar,6,5,4\n"
        "Cumulative capacity (MW)\nWind,1,2,3\nSolar,10,20,30\n",
        technology="Solar",
    )
    assert values(reading, "cost", "cumulative_production") == [(6, 10), (5, 20), (4, 30)]


def test_years_that_are_split_in_another_way_are_refused():
    with refused("numbers-between-years", at="a.csv, line 1"):
        read(",2016,,2017,\n,Low,High,Low,High\nPrice,8,10,7,9\n")


def test_one_parameter_shows_the_decimal_mark_of_another():
    text = 'item,2016,2017\ncost,9.5,8.5\ncumulative,"1,200","2,400"\n'
    assert column(read(text), "cumulative_production") == [1200, 2400]


def test_where_may_name_several_values_of_one_column(cli, tmp_path):
    (file := tmp_path / "a.csv").write_text(
        "Scenario,Variable,2016,2017\nold,Price,9,\nnew,Price,,8\nother,Price,1,1\n"
    )
    outcome = cli("prepare", file, "--json", "--where", "scenario=old", "--where", "scenario=new")
    assert [row["cost"] for row in outcome.json] == [9, 8]
