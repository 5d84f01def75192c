"""Periods, titles, several tables and long tables, in other spellings than the cases have."""

import re

import pytest

from doublings.bundled import bundled
from doublings.readers.words.periods import LAST_KNOWN_YEAR


@pytest.fixture
def prepare(cli, tmp_path):
    def call(text, *flags):
        (tmp_path / "own").write_text(text)
        return cli("prepare", tmp_path / "own", "--json", *flags)

    return call


def values(outcome, *names):
    return [
        tuple(row[name] for name in names or ("year", "cost", "experience")) for row in outcome.json
    ]


TWO_YEARS = [(2016, 9, 10), (2017, 8, 30)]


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
def test_each_layout_gives_the_same_series(prepare, text):
    assert values(prepare(text, "--initial", "zero", "--timing", "end")) == TWO_YEARS


@pytest.mark.parametrize(
    "text",
    [
        "A,,,,B,,\nYear,Price,Cum.,,Year,Price,Cum.\n2016,9,10,,2010,5,1\n2017,8,30,,,,\n",
        "Year,Price,Cum.\nA\n2016,9,10\n2017,8,30\nB\n2010,5,1\n",
        ",2010,2016,2017\nA\nPrice,,9,8\nCum.,,10,30\nB\nPrice,5,,\nCum.,1,,\n",
        "A,2016,2017\nPrice,9,8\nCum.,10,30\nB,2010,2011,2012\nPrice,5\nCum.,1\n",
    ],
)
def test_titles_name_the_series_of_several_tables(prepare, text):
    found = values(prepare(text), "technology", "year", "cost", "experience")
    assert found == [("A", 2016, 9, 10), ("A", 2017, 8, 30), ("B", 2010, 5, 1)]


@pytest.mark.parametrize(
    "text",
    [
        "Prices in thousands of 2020 euros per MWh\nYear,Price\n2016,9\n",
        "# all prices in k€2020/MWh\nYear,Price\n2016,9\n",
        "Year,Price\n2016,9\nNote: thousand EUR of 2020 per MWh\n",
        "year,cost,currency,price_year,cost_per\n2016,9,kEUR,2020,per MWh\n",
    ],
)
def test_money_is_taken_from_a_title_a_note_or_a_cell(prepare, text):
    found = values(prepare(text), "cost", "currency", "price_year", "cost_per")
    assert found == [(9000, "EUR", 2020, "MWh")]


def test_a_sum_in_a_title_is_not_the_tables_money(prepare):
    text = "Sales reached 5 billion euros\nYear,Price\n2016,9\n"
    assert values(prepare(text), "cost", "currency") == [(9, None)]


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
def test_periods_are_averaged_and_summed_or_kept_apart(prepare, periods):
    rows = list(zip(periods.split("|"), (10, 8, 9, 7), (5, 5, 8, 12), strict=True))
    text = "date,cost,production\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows[::-1])
    flags = ("--initial", "zero", "--timing", "end", "--repeats")
    assert values(prepare(text, *flags, "mean")) == TWO_YEARS
    kept = [(2016, 10, 5), (2016.5, 8, 10), (2017, 9, 18), (2017.5, 7, 30)]
    assert values(prepare(text, *flags, "keep")) == kept


@pytest.mark.parametrize(
    "text",
    [
        ",2016,,2017,\n,H1,H2,H1,H2\nPrice,10,8,9,7\nSales,5,5,8,12\n",
        "Year,Half,Price,Sales\n2016,1,10,5\n,2,8,5\n2017,1,9,8\n,2,7,12\n",
    ],
)
def test_a_year_may_be_a_merged_cell_over_its_periods(prepare, text):
    assert (
        values(prepare(text, "--repeats", "mean", "--initial", 0, "--timing", "end")) == TWO_YEARS
    )


def test_years_that_are_split_in_another_way_are_refused(prepare):
    text = ",2016,,2017,\n,Low,High,Low,High\nPrice,8,10,7,9\n"
    assert "numbers between the years" in prepare(text).err


def test_a_year_with_a_quarter_missing_has_no_production(prepare):
    quarters = [(2016, 1), (2016, 2), (2016, 3), (2016, 4), (2017, 1)]
    text = "year,quarter,cost,production\n" + "".join(f"{y},Q{q},9,5\n" for y, q in quarters)
    outcome = prepare(text, "--repeats", "mean", "--initial", "zero", "--timing", "end")
    assert values(outcome) == [(2016, 9, 20)]
    assert "only a part of 2017" in outcome.err


def test_a_years_figure_in_each_of_its_periods_is_not_summed(prepare):
    text = "date,cost,Annual output\n2016H1,9,10\n2016H2,9,10\n2017H1,8,20\n2017H2,8,20\n"
    assert (
        values(prepare(text, "--repeats", "mean", "--initial", 0, "--timing", "end")) == TWO_YEARS
    )


def test_quarterly_production_is_summed_for_yearly_costs(prepare, tmp_path):
    rows = (f"Q{q} {year},{made / 4}\n" for year, made in ((2016, 10), (2017, 20)) for q in "1234")
    (tmp_path / "made").write_text("quarter,production\n" + "".join(rows))
    flags = (tmp_path / "made", "--initial", "zero", "--timing", "end")
    assert values(prepare("year,cost\n2016,9\n2017,8\n", *flags)) == TWO_YEARS


def test_the_last_known_year_follows_the_shipped_index():
    years = bundled("data/starter/price_indices.csv").read_text().split()[1:]
    assert max(int(row.split(",")[1]) for row in years) + 1 == LAST_KNOWN_YEAR


ATB = "atb_year,core_metric_key,core_metric_parameter,crpyears,technology,scenario,"
ATB += "core_metric_variable,units,value\n"
ATB += "".join(
    f"2024,{name}{period}{year},{name},{period},PV,{scenario},{year},{unit},{value + shift}\n"
    for name, unit, value in (("CAPEX", "$/kW", 900), ("Fixed O&M", "$/KW-yr", 20), ("CF", "", 1))
    for period in (20, 30)
    for scenario, shift in (("Moderate", 0), ("Advanced", -1))
    for year in (2022, 2023)
)


def test_the_annual_technology_baseline_needs_one_scenario(prepare):
    assert '"scenario" is "Moderate", "Advanced"' in prepare(ATB, "--repeats", "mean").err
    outcome = prepare(ATB, "--where", "scenario=advanced", "--where", "crpyears=30")
    assert values(outcome, "year", "cost", "cost_per") == [(2022, 899, "kW"), (2023, 899, "kW")]


def test_where_may_name_several_values_of_one_column(prepare):
    text = "Scenario,Variable,2016,2017\nold,Price,9,\nnew,Price,,8\nother,Price,1,1\n"
    outcome = prepare(text, "--where", "scenario=old", "--where", "scenario=new")
    assert values(outcome, "cost") == [(9,), (8,)]


@pytest.mark.parametrize("unit", ["years", "EUR", "EUR/kWh", "EUR/kW_th", "EUR/kW/year"])
def test_rows_whose_units_differ_in_kind_are_never_averaged(prepare, unit):
    text = f"year,value,unit\n2016,900,EUR/kW\n2016,20,{unit}\n"
    outcome = prepare(text, "--column", "cost=value", "--repeats", "mean")
    assert outcome.code == 2
    assert re.search("differ in kind|cannot be converted", outcome.err)


def test_a_cost_that_moves_with_production_is_warned_of(prepare):
    text = "Year,Production cost ($),Units\n2016,100,10\n2017,180,20\n2018,320,40\n"
    assert "may be a total" in prepare(text).err
    assert "may be a total" not in prepare(text.replace("($)", "($/unit)")).err


def test_numbers_above_the_header_do_not_vanish(prepare):
    assert "above the header were left out (lines 1)" in prepare("1,2\nyear,cost\n2016,9\n").err


def test_one_parameter_shows_the_decimal_mark_of_another(prepare):
    text = 'item,2016,2017\ncost,9.5,8.5\ncumulative,"1,200","2,400"\n'
    assert values(prepare(text), "experience") == [(1200,), (2400,)]


def test_a_flag_that_fits_no_file_is_refused(prepare, tmp_path):
    (tmp_path / "made").write_text("country,year,capacity\nChile,2016,10\nWorld,2016,99\n")
    text, other = "year,cost\n2016,9\n", tmp_path / "made"
    assert values(prepare(text, other, "--entity", "Chile")) == [(2016, 9, 10)]
    assert values(prepare(text, other, "--where", "country=Chile")) == [(2016, 9, 10)]
    assert 'no column "region"' in prepare(text, other, "--where", "region=Chile").err


def test_a_position_does_not_turn_another_files_cost_into_production(prepare, tmp_path):
    (tmp_path / "made").write_text("year,world\n2016,10\n")
    flags = (tmp_path / "made", "--column", "cumulative_production=#2")
    assert values(prepare("year,cost\n2016,9\n", *flags)) == [(2016, 9, 10)]


def test_far_fractional_years_are_not_joined_to_whole_ones(prepare, tmp_path):
    (tmp_path / "made").write_text("year,capacity\n2016,10\n")
    assert "fractional years 2016.4" in prepare("year,cost\n2016.4,9\n", tmp_path / "made").err
