"""Which column takes which role, and the doubts that headers and figures leave."""

import pytest

from support import CASES
from support.messages import expect, of_kind
from support.readings import BODY, PLAIN, column, read, with_experience


@pytest.mark.parametrize(
    ("header", "experience", "doubted"),
    [
        ("Total installed capacity (MW, yearly)", [10, 30, 60], True),
        ("Installed capacity (MW, annual data)", [10, 30, 60], True),
        ("Sales (MW, stock)", [10, 30, 60], False),
        ("Shipments (MW, incl. all previous years)", [10, 30, 60], False),
        ("Capacity (MW, annual)", [10, 40, 100], True),
        ("Annual capacity (MW)", [10, 40, 100], False),
        ("Capacity (MW, flow)", [10, 40, 100], False),
        ("Capacity brought online (MW)", [10, 40, 100], False),
    ],
)
def test_a_stock_is_told_from_a_flow(header, experience, doubted):
    reading = with_experience(read(f'Year,Cost (2020 $/kW),"{header}"\n{BODY}'))
    assert column(reading, "experience") == experience
    assert bool(of_kind(reading.warnings, "yearly-or-cumulative")) == doubted


@pytest.mark.parametrize(
    ("text", "kind", "header"),
    [
        (
            f"Annual capacity additions and costs\n\nYear,Cost,Capacity (MW)\n{BODY}",
            "yearly-or-cumulative",
            "Capacity (MW)",
        ),
        (
            "Year,Cost,Shipments,Basis\n" + BODY.replace("\n", ",cumulative\n"),
            "yearly-or-cumulative",
            "Shipments",
        ),
    ],
)
def test_a_doubt_is_told(text, kind, header):
    expect(read(text).warnings, kind, header)


def test_the_size_of_a_sample_is_no_production_and_the_reason_is_given():
    header = "Sample capacity (MW)"
    reading = read(f"Year,Cost,{header}\n{BODY}")
    assert reading.left_out == [header]
    expect(reading.warnings, "possible-production", "a sample")


def test_a_stock_at_new_year_is_doubted():
    header = "Cumulative capacity at 1 January"
    expect(
        read(PLAIN.replace("Cumulative", header)).warnings, "doubtful-column", header, "own year"
    )


def test_a_cost_that_moves_with_production_is_warned_of():
    text = "Year,Production cost ($),Units\n2016,100,10\n2017,180,20\n2018,320,40\n"
    expect(read(text).warnings, "cost-may-be-total", "total_cost=Production cost ($)")
    assert not of_kind(read(text.replace("($)", "($/unit)")).warnings, "cost-may-be-total")


def test_a_cost_is_preferred_to_the_price_of_something_else():
    assert column(read("Year,Gas price ($/MMBtu),Cost (2020 USD/kW)\n2016,3,90\n"), "cost") == [90]


def test_what_was_built_comes_before_what_it_generated():
    header = "Year,Cost ($/kW),Additions (MW),Cumulative generation (TWh)\n"
    assert column(read(header + BODY.replace("\n", ",7\n")), "production") == [10, 30, 60]


@pytest.mark.parametrize(
    ("file", "role", "header"),
    [
        ("cumulative-in-brackets.csv", "cumulative_production", "Production (cumulative)"),
        ("yearly-in-brackets.csv", "production", "Capacity (MW/yr)"),
        ("blank-year-header.csv", "year", "#1"),
        ("quarters-cumulative.csv", "year", "date"),
    ],
)
def test_a_column_takes_the_role_that_its_whole_header_and_its_cells_give(file, role, header):
    assert read(CASES / file).columns[role] == header
