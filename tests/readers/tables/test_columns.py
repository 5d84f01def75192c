"""Which column takes which role, and the doubts that headers and figures leave."""

import pytest

from support import CASES
from support.messages import expect, of_kind, refused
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


@pytest.mark.parametrize("declared", [{}, {"columns": {"production": "Market size (MWh)"}}])
def test_a_markets_unit_decides_whether_it_is_money(declared):
    reading = read(CASES / "market-size.csv", **declared)
    assert column(reading, "production") == [10, 10, 20, 40]
    assert reading.warnings == []


@pytest.mark.parametrize(
    "header", ["Market size", "Market size (million)", "Market size (USD/kWh)"]
)
def test_a_market_without_the_unit_of_an_amount_is_no_production(header):
    assert "production" not in read(f"Year,Cost,{header}\n{BODY}", columns={"cost": "Cost"}).columns


def test_a_declared_column_is_not_doubted():
    assert read(f"Year,Cost,Revenue\n{BODY}", columns={"production": "Revenue"}).warnings == []


def test_a_region_is_no_standard_error():
    reading = read(CASES / "region-sd.csv", columns={"cost": "FR"})
    assert column(reading, "cost") == [210, 180, 160, 150]
    assert "cost_error" not in reading.columns
    assert "cost_error" not in read(f"Year,FR,SD\n{BODY}", columns={"cost": "FR"}).columns
    assert read(f"Year,Cost,SD\n{BODY}").columns["cost_error"] == "SD"


WIDE = "item,2016,2017,2018\nx,9,8,7\ny,1,2,4\n"
LONG = "year,parameter,value\n2016,x,9\n2017,x,8\n"


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (f"Year,a,b\n{BODY}", {"year": "Year", "cost": "a", "production": "#2"}),
        (f"Year,a,b\n{BODY}", {"year": "#1", "cost": "#1"}),
        (f"Year,a,b\n{BODY}", {"year": "Year", "cost": "a", "deflator": "a"}),
        (WIDE, {"cost": "x", "production": "#1"}),
        (WIDE, {"production": ["x", "#1"]}),
        (WIDE, {"cost": "x", "parameter": "item", "technology": "#1"}),
        (LONG, {"year": "year", "value": "value", "cost": "x", "production": "x"}),
        (LONG, {"year": "year", "value": "value", "unit": "value", "cost": "x"}),
    ],
)
def test_one_column_never_has_two_roles(text, columns, strict):
    with refused("column-in-two-roles", at="a.csv"):
        read(text, columns=columns, strict=strict)


def test_the_guessed_years_are_no_cost_too():
    with refused("column-in-two-roles", "year", "cost", at="a.csv"):
        read(PLAIN, columns={"cost": "Year"})


ACROSS = CASES / "three-technologies-across.csv"


@pytest.mark.parametrize(
    ("declared", "cost", "experience"),
    [
        ({"technology": "Tidal"}, 400, 10),
        ({"technology": "pumps"}, 700, 5),
        ({"columns": {"cost": "#3"}}, 400, 10),
        ({"columns": {"cost": "#5"}}, 900, 1),
        ({"columns": {"cumulative_production": "#2"}}, 400, 10),
    ],
)
def test_a_cost_is_paired_with_production_of_its_own_technology(declared, cost, experience):
    first = read(ACROSS, **declared).rows.iloc[0]
    assert (first["cost"], first["cumulative_production"]) == (cost, experience)


def test_production_that_is_named_like_another_cost_is_not_taken_unasked():
    with refused("rival-columns", "cumulative_production=HEADER", "10, 20, 40", at="a.csv"):
        read(ACROSS.read_text().partition("\n")[2], columns={"cost": "#3"})


@pytest.mark.parametrize(("last", "offered"), [(60, True), (20, False)])
def test_a_doubted_amount_that_never_falls_is_offered_both_roles(last, offered):
    [warning] = read(f"Jahr,Kosten,Zubau kum.\n2016,9,10\n2017,8,30\n2018,7,{last}\n").warnings
    expect([warning], "doubtful-column", '"production=Zubau kum."')
    assert ("cumulative_production=Zubau kum." in warning) == offered


def test_only_the_chosen_technologys_column_is_offered_as_production():
    text = "Year,PV cost,PV MW,Wind cost,Wind MW\n2016,9,1,5,2\n"
    warnings = read(text, technology="Wind").warnings
    assert "PV" not in expect(warnings, "possible-production", "production=Wind MW")


def test_a_label_in_use_is_not_listed_as_unused():
    text = "tech,parameter,2016,2017\nA,Price,9,8\nB,Price,5,4\nB,Life,1,1\n"
    reading = read(text, columns={"cost": "#2"})
    assert (column(reading, "cost"), reading.left_out) == ([5, 4], ["Life"])
