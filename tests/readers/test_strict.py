"""A strict reading takes only what is named, in every layout of yearly series."""

import json

import pytest

from doublings.readers.series import read_series
from doublings.settings.reading import ReadOptions
from support.messages import expect, of_kind, refused
from support.readings import BODY, column, read, values

PLAIN = f"Year,Cost (2020 k$/kW),Cumulative (MW)\n{BODY}"
WIDE = "item,2016,2017,2018\nCost (2020 k$/kW),90,80,70\nCumulative (MW),10,30,60\n"
LONG = "year,parameter,value\n" + "".join(
    f"{year},Cost (2020 k$/kW),{cost}\n{year},Cumulative (MW),{made}\n"
    for year, cost, made in (line.split(",") for line in BODY.split())
)
TWO_TABLES = (
    "Year,Cost (2020 k$/kW)\n2016,90\n2017,80\n2018,70\n\n"
    "Year,Cumulative (MW)\n2016,10\n2017,30\n2018,60\n"
)
LAYOUTS = pytest.mark.parametrize(
    ("text", "frame"),
    [
        (PLAIN, {"year": "Year"}),
        (TWO_TABLES, {"year": "Year"}),
        (WIDE, {}),
        (LONG, {"year": "year", "value": "value"}),
    ],
    ids=["plain", "two tables", "wide", "long"],
)
COST = {"cost": "Cost (2020 k$/kW)"}
LABELS = ("currency", "price_year", "cost_per", "production_unit")


@LAYOUTS
def test_no_role_money_or_unit_is_taken_from_a_header(text, frame):
    reading = read(text, strict=True, columns=frame | COST)
    assert values(reading, "cost", "cumulative_production") == [(90, None), (80, None), (70, None)]
    assert set(values(reading, *LABELS)) == {("", "", "", "")}
    expect(
        reading.warnings, "undeclared-money", "--currency USD --price-year 2020 --cost-scale 1000"
    )


@LAYOUTS
def test_what_is_declared_is_read_with_no_warning(text, frame):
    columns = frame | COST | {"cumulative_production": "Cumulative (MW)"}
    money = {"currency": "USD", "price_year": 2020, "cost_scale": 1000, "cost_per": "kW"}
    reading = read(text, strict=True, columns=columns, unit="MW", **money)
    assert values(reading, "cost", "cumulative_production") == [(9e4, 10), (8e4, 30), (7e4, 60)]
    assert set(values(reading, *LABELS)) == {("USD", "2020", "kW", "MW")}
    assert reading.warnings == []


@LAYOUTS
def test_with_nothing_named_the_refusal_says_what_to_name_and_shows_the_file(text, frame):
    with refused("columns-not-named", "--column", "doublings inspect", "90", at="a.csv"):
        read(text, strict=True)


@LAYOUTS
@pytest.mark.parametrize("role", ["year", "cost", "production", "technology"])
def test_a_named_header_that_is_absent_is_refused(text, frame, role):
    with refused("no-column", '"Gone"', at="a.csv"):
        read(text, strict=True, columns=frame | COST | {role: "Gone"})


def test_the_years_must_be_named_too():
    with refused("columns-not-named", "year=HEADER", at="a.csv"):
        read(PLAIN, strict=True, columns=COST)


def test_a_title_changes_no_number_and_one_that_contradicts_the_keys_is_warned_of():
    text = f"Costs in millions of 2023 euros\nYear,Cost,Made\n{BODY}"
    keys = {"currency": "EUR", "price_year": 2020, "cost_scale": 1000}
    reading = read(text, strict=True, columns={"year": "Year", "cost": "Cost"}, **keys)
    assert values(reading, "cost", "price_year")[0] == (90_000, "2020")
    expect(reading.warnings, "declaration-overrides-file", "2023", "2020")
    expect(reading.warnings, "declaration-overrides-file", "1000000")


def test_a_rows_mark_still_counts():
    text = "y,c,note\n2016,9,\n2017,8,forecast\n2027f,7,\n"
    assert column(read(text, strict=True, columns={"year": "y", "cost": "c"}), "cost") == [9]


def test_a_column_of_qualifiers_is_not_applied():
    text = "year,cost,basis\n2016,9,nominal\n"
    reading = read(text, strict=True, columns={"year": "year", "cost": "cost"})
    assert column(reading, "price_year") == [""]
    expect(reading.warnings, "undeclared-money", "price_year=HEADER")


def test_running_totals_of_quarters_are_warned_of_and_left_as_they_are():
    text = "Date,Cost,Sales (year to date)\n2016-Q1,9,1\n2016-Q2,8,3\n"
    columns = {"year": "Date", "cost": "Cost", "production": "#3"}
    reading = read(text, strict=True, columns=columns, repeats="keep")
    assert column(reading, "production") == [1, 3]
    expect(reading.warnings, "periods-may-overlap", "year to date")


def test_the_pcdbs_positions_and_the_usgss_money_count():
    pcdb = "Price,Time (year),Yearly,Previous (t)\n9,2016,2,5\n"
    assert values(read(pcdb, strict=True), "cost", "cumulative_production") == [(9, 7)]
    usgs = "U.S. Geological Survey\nYear,Unit value ($/t),Unit value (98$/t),World production\n"
    usgs += "2016,9,6,2\n"
    assert values(read(usgs, strict=True), "cost", *LABELS[:3]) == [(9, "USD", "nominal", "t")]
    other = read(usgs, strict=True, columns={"cost": "Unit value (98$/t)"})
    assert values(other, "cost", "price_year") == [(6, "")]
    expect(other.warnings, "undeclared-money", "--price-year 1998")


def test_our_world_in_datas_metadata_counts(tmp_path):
    (file := tmp_path / "a.csv").write_text("Entity,Code,Year,x\nWorld,,2016,9\nPeru,PER,2016,1\n")
    entry = {"unit": "constant 2024 US$ per watt"}
    (metadata := tmp_path / "a.json").write_text(json.dumps({"columns": {"x": entry}}))
    reading = read_series(file, ReadOptions(strict=True, columns={"cost": "x"}), "a", "a", metadata)
    assert values(reading, "cost", *LABELS[:3]) == [(9, "USD", "2024", "watt")]


def test_an_iamc_file_has_its_own_columns_of_regions_variables_and_units():
    text = "Model,Scenario,Region,Variable,Unit,2016\nm,s,World,Capital Cost|Wind,EUR2015/kW,9\n"
    reading = read(text, strict=True, columns={"cost": "Capital Cost"})
    assert values(reading, "technology", "cost", "currency") == [("Wind", 9, "EUR")]


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize(
    ("text", "frame"),
    [
        ("region,2016,2017,2018\nc,9,8,7\nNorth,1,2,3\nSouth,10,20,\nEast,5,5,5\n", {}),
        (
            "y,region,v\n2016,c,9\n2017,c,8\n2018,c,7\n2017,South,20\n2016,South,10\n"
            "2016,North,1\n2017,North,2\n2018,North,3\n2016,East,5\n",
            {"year": "y", "value": "v"},
        ),
    ],
    ids=["wide", "long"],
)
def test_labelled_rows_are_added_up_where_all_have_a_figure(text, frame, strict):
    columns = frame | {"cost": "c", "production": ["North", "South"]}
    reading = read(text, strict=strict, columns=columns)
    assert values(reading, "cost", "production") == [(9, 11), (8, 22), (7, None)]
    assert reading.columns["production"] == "North + South"
    expect(reading.warnings, "incomplete-sum", 2018, "South")


@pytest.mark.parametrize("strict", [False, True])
def test_the_parts_of_a_sum_are_converted_by_their_column_of_units(strict):
    text = "Model,Scenario,Region,Variable,Unit,2016\n" + "".join(
        f"m,s,World,{row}\n"
        for row in ("Capital Cost|Wind,$/kW,9", "Capacity|Land,GW,2", "Capacity|Sea,MW,500")
    )
    columns = {"cost": "Capital Cost", "cumulative_production": ["Capacity|Land", "Capacity|Sea"]}
    reading = read(text, strict=strict, columns=columns)
    assert values(reading, "cost", "cumulative_production", "production_unit") == [(9, 2.5, "GW")]
    assert not of_kind(reading.warnings, "sum-of-different-units")


@pytest.mark.parametrize("strict", [False, True])
def test_a_wide_tables_rows_are_named_by_their_section_whatever_it_says(strict):
    text = "t,2016,2017,2018\nqq\nA,9,8,7\nB,6,5,4\nzz\nA,1,2,3\nB,2,4,6\n"
    columns = {"technology": "t", "cost": "qq", "production": "zz"}
    reading = read(text, strict=strict, columns=columns, technology="B")
    assert values(reading, "cost", "production") == [(6, 2), (5, 4), (4, 6)]


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize(
    "text", ["t,2016,2017,2018\nqq,1,2,4\nzz,9,8,7\n", "2016,2017,2018\n1,2,4\n9,8,7\n"]
)
def test_a_wide_tables_rows_are_named_by_position(text, strict):
    reading = read(text, strict=strict, columns={"cost": "#2", "production": "#1"})
    assert values(reading, "cost", "production") == [(9, 1), (8, 2), (7, 4)]


def test_rows_that_are_added_up_by_position_count_once_each():
    text = "t,2016,2017,2018\nqq,1,2,4\nzz,10,20,40\nyy,9,8,7\n"
    reading = read(text, columns={"cost": "#3", "production": ["#1", "#2"]})
    assert values(reading, "cost", "production") == [(9, 11), (8, 22), (7, 44)]
