"""Each row's money and unit, from its header, its cells, a title or a footnote."""

import pytest

from doublings.readers.summary import summarise_reading
from support import CASES
from support.messages import expect, refused
from support.readings import BODY, PLAIN, beside, column, prepared, read, values

MONEY = ("cost", "currency", "price_year", "cost_per")


@pytest.mark.parametrize(
    "text",
    [
        "Prices in thousands of 2020 euros per MWh\nYear,Price\n2016,9\n",
        "# all prices in k€2020/MWh\nYear,Price\n2016,9\n",
        "Year,Price\n2016,9\nNote: thousand EUR of 2020 per MWh\n",
        "year,cost,currency,price_year,cost_per\n2016,9,kEUR,2020,per MWh\n",
    ],
)
def test_money_is_taken_from_a_title_a_note_or_a_cell(text):
    assert values(read(text), *MONEY) == [(9000, "EUR", "2020", "MWh")]


def test_a_sum_in_a_title_is_not_the_tables_money():
    text = "Sales reached 5 billion euros\nYear,Price\n2016,9\n"
    assert values(read(text), "cost", "currency") == [(9, "")]


@pytest.mark.parametrize(
    ("header", "currency"),
    [
        ("Cost (USD2020/kW, converted from EUR)", "USD"),
        ("Cost (2020 $/kW, converted from euros)", "USD"),
        ("Cost (2020 EUR/kW; original in CNY)", "EUR"),
        ("Cost (2020 USD/kW at 1.14 USD/EUR)", "USD"),
        ("Cost (2020 USD/kW, rebased from 2015 USD)", "USD"),
        ("Cost (originally 2015 USD, now 2020 EUR/kW)", "EUR"),
        ("Cost ($/kW, inflation-adjusted to 2020)", "USD"),
        ("Cost ($/kW, real, Dec 2020)", "USD"),
        ("Cost from survey (2020 $/kW, CAD)", "CAD"),
    ],
)
def test_where_money_came_from_is_not_what_it_is(header, currency):
    reading = read(f'Year,"{header}",Cumulative (MW)\n{BODY}')
    assert values(reading, *MONEY)[0] == (90, currency, "2020", "kW")


def test_a_footnote_says_which_dollar():
    reading = read(PLAIN + '\n"Note: $ are Australian dollars, real 2020."\n')
    assert values(reading, "currency", "price_year")[0] == ("AUD", "2020")


def test_a_column_says_that_prices_are_nominal():
    text = PLAIN.replace("(MW)", "(MW),Basis").replace("0\n", "0,nominal\n")
    assert values(read(text), *MONEY) == [(cost, "USD", "nominal", "kW") for cost in (90, 80, 70)]


def test_a_footnote_says_that_prices_are_nominal():
    reading = read(PLAIN + "\nNote: prices are not adjusted for inflation.\n")
    assert values(reading, *MONEY)[0] == (90, "USD", "nominal", "kW")
    expect(summarise_reading(reading), "column-read", "USD", "kW", "nominal")


@pytest.mark.parametrize(
    ("money", "factor"),
    [
        ("100 million CNY", 1e8),
        ("CNY 10 thousand", 1e4),
        ("10k RMB", 1e4),
        ("hundred million CNY", 1e8),
    ],
)
def test_a_scale_may_be_tens_or_hundreds_of_another(money, factor):
    reading = read(f'Year,"Capex ({money}/MW, 2020 prices)",Cumulative\n{BODY}')
    assert column(reading, "cost")[0] == 90 * factor


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        ("Coste (miles de EUR2020/MW)", 1e3),
        ("Coste (miles de euros de 2020/MW)", 1e3),
        ("Coste (mil EUR2020/MW)", 1e3),
        ("Custo (R$ mil/MW)", 1e3),
        ("Coste (mil millones EUR/GW)", 1e9),
        ("Coût (milliers d'euros 2020/MW)", 1e3),
        ("Cost ($ mil/MW)", 1e6),
        ("Cost ($/mile)", 1),
    ],
)
def test_a_scale_is_read_in_the_headers_language(header, scale):
    assert column(read(PLAIN.replace("Cost ($/kW)", header)), "cost")[0] == 90 * scale


def test_millions_become_whole_dollars():
    assert column(read(CASES / "millions.csv"), "cost") == pytest.approx([2e6, 1.6e6, 1.28e6])


def test_a_suffix_stays_with_its_unit():
    found = prepared(CASES / "unit-suffix.csv", currency="none")
    assert column(found, "cost") == pytest.approx([100_000, 80_000, 64_000])
    assert set(column(found, "cost_per")) == {"MW_CH4"}


def test_a_title_gives_the_unit_of_production():
    title = "Price in 2020 dollars; shipments in thousands of units"
    reading = read(f"{title}\n\nYear,Price,Cumulative shipments\n{BODY}")
    assert values(reading, "cost", "production_unit")[0] == (90, "thousands of units")


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace("$", "2020 $").replace(",80,", ",80¹,"),
        PLAIN.replace("$", "2020 $").replace("Cumulative", "Fleet size"),
        beside("Price basis", *["2020 USD"] * 3),
        beside("Ccy", *["USD"] * 3).replace("Cost ($/kW)", "Cost per kW (2020 prices)"),
    ],
)
def test_further_spellings_need_no_flag(text):
    reading = read(text)
    assert values(reading, "cost", "cumulative_production") == [(90, 10), (80, 30), (70, 60)]
    assert values(reading, "currency", "price_year")[0] == ("USD", "2020")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{PLAIN}Note: costs before 2017 are in euros.\n", "in euros"),
        (f"{PLAIN}Before 2017 in 2010 dollars.\n".replace("$", "2020 $"), "in 2010 dollars"),
    ],
)
def test_words_that_give_some_rows_another_money_are_warned_of(text, words):
    reading = read(text)
    assert column(reading, "cost") == [90, 80, 70]
    expect(reading.warnings, "money-not-applied", words)


def test_no_money_is_taken_from_the_cells_of_an_unused_column():
    reading = read(CASES / "country-code.csv")
    assert set(values(reading, "currency", "price_year")) == {("USD", "2020")}
    assert reading.warnings == []


SURVEY = {"columns": {"cost": "Figure"}, "where": {"Exclude Data?": False}}


@pytest.mark.parametrize("role", ["unit", "currency", "cost_per"])
@pytest.mark.parametrize("strict", [False, True])
def test_each_row_is_in_the_money_of_a_named_column(role, strict):
    columns = {"year": "Year", "cost": "Figure", role: "Original Units"}
    reading = read(CASES / "survey.csv", **SURVEY | {"columns": columns}, strict=strict)
    assert sorted(values(reading, "year", *MONEY)) == [
        (2018, 1000, "USD", "2018", "kW"),
        (2019, 700, "EUR", "2018", "kW"),
        (2019, 900, "USD", "2018", "kW"),
        (2020, 800, "USD", "2018", "kW"),
    ]
    assert reading.warnings == []


def test_an_unused_column_of_different_moneys_is_pointed_out_until_it_is_settled():
    reading = read(CASES / "survey.csv", **SURVEY)
    assert set(column(reading, "currency")) == {""}
    expect(reading.warnings, "unused-money-column", "unit=Original Units")
    assert (
        read(CASES / "survey.csv", **SURVEY | {"columns": {"cost": "Figure", "unit": ""}}).warnings
        == []
    )


@pytest.mark.parametrize(("no", "yes"), [("FALSE", "TRUE"), ("0", "1"), ("No", "Yes")])
def test_false_picks_rows_however_the_file_writes_it(no, yes):
    assert column(read(beside("Flag", no, yes, no), where={"Flag": "False"}), "cost") == [90, 70]


def test_a_declared_money_fills_in_what_rows_leave_open():
    text = "year,cost,currency,price_year\n2016,9,EUR,2015\n2017,8,,\n"
    reading = read(text, currency="USD", price_year=2020)
    assert values(reading, "currency", "price_year") == [("EUR", "2015"), ("USD", "2020")]
    assert reading.warnings == []


def test_a_declared_currency_relabels_no_rows_beside_those_of_another():
    reading = read(CASES / "two-currencies.csv", currency="USD", repeats="keep")
    assert sorted(column(reading, "currency")) == ["EUR", "EUR", "USD", "USD", "USD"]
    expect(reading.warnings, "declaration-not-applied", "USD")


@pytest.mark.parametrize(
    ("headers", "declared"),
    [
        ("Cost ($),Cumulative", {"currency": "CAD"}),
        ("Cost (EUR or GBP),Cumulative", {"currency": "GBP"}),
        ("Nominal cost (2015 USD),Cumulative", {"price_year": "nominal"}),
        ("Cost,Cumulative (mt)", {"unit": "Mt"}),
        ("Cost,Cumulative (megawatts)", {"unit": "MW"}),
    ],
)
def test_a_declaration_that_settles_a_doubt_is_no_conflict(headers, declared):
    assert read(f"Year,{headers}\n2016,9,1\n", **declared).warnings == []


def test_a_tonne_of_something_is_not_a_tonne():
    with refused("inconvertible-unit", "t C", at="a.csv, line 3"):
        prepared("Year,Cost,Unit\n2016,9,2020 USD/t\n2017,8,2020 USD/t C\n")
