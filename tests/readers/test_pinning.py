"""A guessed reading becomes strict options, which hold for later editions or fail."""

import pytest

from doublings.prepare.sources.ingest import Input, read_input
from doublings.readers.pinning import headers_by_position, pinned_options
from doublings.readers.series import read_series
from doublings.settings.base import parse_section
from doublings.settings.reading import ReadOptions
from doublings.settings.sources import Declarations
from support import CASES
from support.messages import expect, refused
from support.readings import BODY, column, values

PLAIN = f"Year,Cost (2020 k$/kW),Cumulative (MW),Note\n{BODY}"
WIDE = "item,2016,2017,2018\nPrice (2020 EUR/kW),9,8,7\nShipments (MW),1,2,4\nStaff,5,5,5\n"
LONG = "tech,parameter,year,value,unit\nPV,investment,2016,9,EUR2020/kW\nPV,life,2016,20,years\n"


@pytest.fixture
def edition(tmp_path):
    """Write a text to the one file, and give the function that reads it."""

    def write(text):
        (file := tmp_path / "a.csv").write_text(text)
        return lambda options: read_series(file, options, "a", "a.csv")

    return write


def pinned(read, **declared):
    return pinned_options(read, parse_section(ReadOptions, declared))


def keys(options):
    return options.model_dump(mode="json", exclude_defaults=True, exclude={"strict"})


def test_the_keys_say_what_the_headers_did_and_no_more(edition):
    options = pinned(edition(PLAIN))
    assert options.strict
    assert keys(options) == {
        "format": "plain",
        "columns": {
            "year": "Year",
            "cost": "Cost (2020 k$/kW)",
            "cumulative_production": "Cumulative (MW)",
        },
        "currency": "USD",
        "price_year": "2020",
        "cost_scale": 1000,
        "cost_per": "kW",
        "unit": "MW",
    }


def test_what_a_column_states_is_named_and_not_declared(edition):
    assert keys(pinned(edition(LONG))) == {
        "format": "long",
        "columns": {
            "technology": "tech",
            "year": "year",
            "cost": "investment",
            "unit": "unit",
            "parameter": "parameter",
            "value": "value",
        },
    }


def test_positions_become_headers_and_a_role_that_is_left_out_goes(edition):
    columns = {"cost": "#2", "production": ["#3", "b"], "cumulative_production": ""}
    options = pinned(edition("Year,c,a,b\n2016,9,1,2\n"), columns=columns)
    assert keys(options)["columns"] == {"year": "Year", "cost": "c", "production": ["a", "b"]}


def test_a_footnotes_code_is_declared_before_any_cell_has_it(edition):
    options = pinned(edition(f"{PLAIN}Note: 999 = not available\n"))
    assert keys(options)["missing"] == [999]


@pytest.mark.parametrize(
    ("text", "later", "costs"),
    [
        (PLAIN, f"A title\n{PLAIN}2019,60,90\n", [9e4, 8e4, 7e4, 6e4]),
        (PLAIN, "Price,Year,Cumulative (MW),Cost (2020 k$/kW)\n1,2016,10,90\n", [9e4]),
        (WIDE, WIDE.replace("2018", "2018,2019").replace(",7", ",7,6"), [9, 8, 7, 6]),
        (WIDE, f"{WIDE}Cost (2020 EUR/kW),1,1,1\n", [9, 8, 7]),
        (LONG, f"{LONG}PV,investment,2017,8,EUR2020/kW\nPV,price,2017,1,EUR2020/kW\n", [9, 8]),
    ],
)
def test_an_edition_that_grows_is_read_in_the_same_way(edition, text, later, costs):
    options = pinned(edition(text))
    assert column(edition(later)(options), "cost") == costs


@pytest.mark.parametrize(
    ("text", "old", "new", "kind"),
    [
        (PLAIN, "2020 k$", "2023 k$", "no-column"),
        (PLAIN, "(MW)", "(GW)", "no-column"),
        (PLAIN, "Year", "Date", "no-column"),
        (PLAIN, "Note", "Cumulative (MW)", "duplicate-header"),
        (WIDE, "EUR", "USD", "no-column"),
        (WIDE, "item", "what", "no-column"),
        (LONG, "investment", "capex", "no-column"),
        (LONG, "year,", "when,", "no-column"),
        (LONG, ",value", ",figure", "no-column"),
    ],
)
def test_an_edition_whose_headers_have_changed_is_refused(edition, text, old, new, kind):
    options = pinned(edition(text))
    with refused(kind, at="a.csv"):
        edition(text.replace(old, new))(options)


def test_a_title_that_has_changed_is_warned_of(edition):
    text = f"Prices in 2020 dollars\nYear,Price,Sales\n{BODY}"
    options = pinned(edition(text))
    reading = edition(text.replace("2020", "2023"))(options)
    expect(reading.warnings, "declaration-overrides-file", "2023")


def test_a_declared_currency_leaves_a_later_row_its_own(edition):
    text = "year,cost,currency\n2016,9,USD\n2017,8,\n"
    options = pinned(edition(text), currency="USD")
    assert column(edition(f"{text}2018,7,EUR\n")(options), "currency") == ["USD", "USD", "EUR"]


def test_the_header_at_a_position_shows_that_columns_have_moved(edition):
    read = edition(f",Price,Price\n{BODY}")
    options = pinned(read, columns={"cost": "#3"})
    assert headers_by_position(read(options), options) == {"#1": "", "#3": "Price"}
    moved = edition(f",Price,Staff\n{BODY}")(options)
    assert headers_by_position(moved, options)["#3"] == "Staff"


@pytest.mark.parametrize(
    "text",
    [
        "Cost (2020 USD/kW),2016,2017,2018\nA,4,2,1\nB,1,1,1\nTotal,5,3,2\n",
        "tech,2016,2017,2018\nA,9,8,7\n",
        ",2016,2017,2018\nCost (USD/kW)\nA,9,8,7\nB,6,5,4\nCapacity (MW)\nA,1,2,3\nB,2,4,6\n",
        "Price ($/W),2016,2017,2018\nA,9,8,7\n\nSales (MW),2016,2017,2018\nA,1,2,3\n",
        "Year,Price ($/W),,Year,Sales (MW)\n2016,9,,2015,1\n2017,8,,2016,2\n",
        "Sun\nYear,Price ($/W)\n2016,9\n\nWind\nYear,Price ($/W)\n2016,5\n",
        "Year,Quarter,Price,Sales\n2016,Q1,9,1\n2016,Q2,8,2\n",
        "year,cost,Cumulative (MW),Output (GWh)\n2016,9,5,2\n2017,8,6,4\n",
        "year,cost,Capacity,Additions\n2016,9,1,20\n",
        "year,cost,basis\n2016,$9,nominal\n",
        "year,parameter,value,unit,scale\n2016,cost,9,EUR/kW,thousands\n",
    ],
)
def test_an_awkward_layout_is_pinned(edition, text):
    read = edition(text)
    figures = ("technology", "year", "cost", "production", "cumulative_production")
    assert values(read(pinned(read)), *figures) == values(read(ReadOptions()), *figures)


@pytest.mark.parametrize("file", ["stacked.csv", "side-by-side.csv", "iamc-mismatch.csv"])
def test_what_strict_terms_cannot_say_is_not_pinned(edition, file):
    assert pinned(edition((CASES / file).read_text())) is None


IAMC = "Model,Scenario,Region,Variable,Unit,2030,2040\n"
IAMC += "m,low,World,Capacity|PV,GW,5,6\nm,high,World,Capacity|PV,GW,7,9\n"


def pinned_source(folder, text, kind):
    (file := folder / "a.csv").write_text(text)
    declared = parse_section(Declarations, {"kind": kind})
    return pinned_options(lambda under: read_input(Input(file, "a", "a.csv", under), "a"), declared)


@pytest.mark.parametrize(
    ("kind", "text", "columns", "declared"),
    [
        ("series", PLAIN, {"year": "Year"}, {"cost_scale": 1000}),
        (
            "lots",
            "Lot,Quantity,Total cost (2020 k$)\n2,20,160\n1,10,100\n",
            {"lot": "Lot", "lot_size": "Quantity", "total_cost": "Total cost (2020 k$)"},
            {"currency": "USD", "price_year": "2020", "cost_scale": 1000},
        ),
        (
            "lots",
            "Hours in thousands\nUnits,Mean hours\n1-10,9\n11-30,8\n",
            {"unit_number": "Units", "cost": "Mean hours"},
            {"currency": "none", "cost_scale": 1000},
        ),
        (
            "projects",
            "Cumulative (MW),Cost (2020 EUR/kW)\n1,9\n2,8\n",
            {"cumulative_production": "Cumulative (MW)", "cost": "Cost (2020 EUR/kW)"},
            {"currency": "EUR", "cost_per": "kW", "unit": "MW"},
        ),
        ("factors", "Year,Steel\n2016,3\n2017,4\n", {"year": "Year"}, {}),
        (
            "scenarios",
            "Case,Year,Cumulative (GW)\nlow,2030,5\nhigh,2030,7\n",
            {"scenario": "Case", "cumulative_production": "Cumulative (GW)"},
            {"unit": "GW"},
        ),
        ("scenarios", IAMC, {"cumulative_production": "Capacity"}, {"format": "wide"}),
        (
            "projections",
            "scenario,year,Cost (2020 USD/kW)\nlow,2030,5\nhigh,2030,7\n",
            {"cost": "Cost (2020 USD/kW)"},
            {"price_year": "2020"},
        ),
        (
            "indices",
            "observation_date,GDPDEF\n" + "".join(f"2016-{m:02}-01,9\n" for m in (1, 4, 7, 10)),
            {},
            {"format": "fred"},
        ),
    ],
)
def test_every_kind_of_source_is_pinned(tmp_path, kind, text, columns, declared):
    options = pinned_source(tmp_path, text, kind)
    assert options.columns.items() >= columns.items()
    assert keys(options).items() >= declared.items()


def test_an_index_of_ones_own_is_not_pinned_and_so_stays_checked(tmp_path):
    assert pinned_source(tmp_path, "currency,year,index\nUSD,2016,100\n", "indices") is None
