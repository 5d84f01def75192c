"""Production from a second file or a second column, and the flags that fit each file."""

import pytest

from support.messages import refused
from support.readings import BODY, column, prepared, values

COSTS = "year,cost\n2016,9\n"


@pytest.mark.slow
def test_a_flag_that_fits_no_file_is_refused():
    countries = "country,year,capacity\nChile,2016,10\nWorld,2016,99\n"
    assert values(prepared(COSTS, countries, entity="Chile")) == [(2016, 9, 10)]
    assert values(prepared(COSTS, countries, where={"country": "Chile"})) == [(2016, 9, 10)]
    with refused("no-column", '"region"'):
        prepared(COSTS, countries, where={"region": "Chile"})


def test_a_position_does_not_turn_another_files_cost_into_production():
    found = prepared(COSTS, "year,world\n2016,10\n", columns={"cumulative_production": "#2"})
    assert values(found) == [(2016, 9, 10)]


def test_far_fractional_years_are_not_joined_to_whole_ones():
    with refused("fractional-years-in-join", 2016.4, at="a.csv"):
        prepared("year,cost\n2016.4,9\n", "year,capacity\n2016,10\n")


@pytest.mark.parametrize("totals", [(110, "", ""), ("", "", 200), ("", 140, ""), (110, "", 200)])
def test_yearly_production_fills_the_gaps_of_the_cumulative(totals):
    lines = (f"{line},{total}\n" for line, total in zip(BODY.split(), totals, strict=True))
    found = prepared("Year,Cost,Additions,Cumulative\n" + "".join(lines))
    assert column(found, "experience") == [110, 140, 200]
