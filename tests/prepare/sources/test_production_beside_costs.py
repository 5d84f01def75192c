"""Production from a second file or a second column, and the flags that fit each file."""

import pytest

from doublings import api
from support.messages import expect, heard, of_kind, refused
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


@pytest.mark.parametrize("position", [1, 2, 3, 4])
def test_a_position_does_not_fit_words_or_another_roles_column(position):
    gap = position - 1
    costs = f"{'note,' * gap}UC,year\n{'x,' * gap}9,2016\n"
    capacity = "Entity,Code,Year,Capacity\nWorld,WRL,2016,10\n"
    assert values(prepared(costs, capacity, columns={"cost": f"#{position}"})) == [(2016, 9, 10)]


def test_a_position_that_fits_no_file_is_refused():
    with refused("position-without-figures", "#3", at="a.csv"):
        prepared("year,UC,x\n2016,9,\n", "year,capacity,y\n2016,1,\n", columns={"cost": "#3"})


def test_a_position_that_fits_both_files_leads_to_a_recipe():
    files = "year,UC\n2016,9\n", "year,world\n2016,10\n"
    warnings = prepared(*files, columns={"cost": "#2"}).warnings
    expect(warnings, "position-fits-several", '"UC"', '"world"', "recipe")
    with refused("position-fits-several", "#2", "recipe"):
        prepared(*files, columns={"production": "#2"})
    warnings = prepared(COSTS, COSTS, columns={"cost": "#2"}).warnings
    assert not of_kind(warnings, "position-fits-several")


def test_production_beside_costs_that_have_their_own_leads_to_a_recipe():
    with refused("production-given-twice", "a.csv", "recipe", at="b.csv"):
        prepared("year,cost,capacity\n2016,9,1\n", "year,capacity\n2016,10\n")


@pytest.mark.parametrize(
    ("costs", "doubted"),
    [
        ("year,PV cost\n2016,9\n", True),
        ("technology,year,cost\nSolar,2016,9\n", True),
        (f"What PV systems cost\n\n{COSTS}", True),
        ("Solar and more\n\nyear,Onshore cost\n2016,9\n", False),
        (COSTS, False),
    ],
)
def test_an_evident_join_of_different_technologies_is_warned_of(costs, doubted):
    found = prepared(costs, "year,Wind capacity\n2016,10\n")
    assert values(found) == [(2016, 9, 10)]
    assert bool(of_kind(found.warnings, "different-technologies")) == doubted


def test_a_joined_series_can_be_named():
    found = prepared(COSTS, "year,capacity\n2016,10\n", technology="cells")
    assert values(found, "technology", "experience") == [("cells", 10)]


@pytest.mark.slow
def test_a_label_by_position_is_joined_to_a_publishers_capacity(reference):
    with heard() as messages:
        fits = api.fit(
            reference / "irena/IRENA_Costs_in_2022_rawdatafile.XLSx",
            reference / "owid/installed-solar-pv-capacity.to2023.csv",
            sheet="Fig 3.1",
            columns={"cost": "#2"},
            entity="World",
            method="loglog",
        )
    assert fits["learning_rate"].tolist() == pytest.approx([0.3370], abs=5e-5)
    assert not of_kind(messages, "different-technologies")


def test_rows_without_a_year_are_refused_in_the_order_of_their_lines():
    with refused("bad-year", "--column year=", at="line 2") as caught:
        prepared("date,cost,cumulative\n68.5,9,1\n67.25,7,3\n69.5,8,4\n")
    assert [fault.place[-1] for fault in caught.value.faults] == ["2", "3", "4"]


def test_far_fractional_years_are_not_joined_to_whole_ones():
    with refused("fractional-years-in-join", 2016.4, at="a.csv"):
        prepared("year,cost\n2016.4,9\n", "year,capacity\n2016,10\n")


@pytest.mark.parametrize("totals", [(110, "", ""), ("", "", 200), ("", 140, ""), (110, "", 200)])
def test_yearly_production_fills_the_gaps_of_the_cumulative(totals):
    lines = (f"{line},{total}\n" for line, total in zip(BODY.split(), totals, strict=True))
    found = prepared("Year,Cost,Additions,Cumulative\n" + "".join(lines))
    assert column(found, "experience") == [110, 140, 200]
