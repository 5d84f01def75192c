"""Small tables that were misread in silence or refused though ordinary, with their right values."""

import shlex

import pandas as pd
import pytest

from doublings import api
from doublings.bundled import bundled
from support import CASES


@pytest.fixture
def run(cli, monkeypatch):
    monkeypatch.chdir(CASES)
    return lambda command: cli(*shlex.split(command), "--json")


def column(outcome, name):
    return [row[name] for row in outcome.json]


WORLD = "capacity-by-region.csv --column cumulative_production=world"


@pytest.mark.parametrize(
    ("arguments", "percent", "said"),
    [
        ("late-costs.csv early-production.csv --initial zero --timing end", 27.1, "from 2010"),
        ("cumulative-in-brackets.csv", 8.4, 'cumulative_production is "Production (cumulative)"'),
        ("unit-row.csv", 8.4, "EUR per kW, prices of 2010"),
        ("yearly-in-brackets.csv", 9.1, ' production is "Capacity (MW/yr)"'),
        ("unit-size.csv", 11.9, 'Not used: "Average turbine capacity (MW)"'),
        ("total-cost.csv --column 'total_cost=Total cost (USD)'", 12.8, "divided by production"),
        ("nominal-word.csv", 20, "says both nominal and 2015"),
        ("projections.csv", 20.1, "Left out as projections: 2027,2030"),
        ("wide-estimate.csv", 21.3, "Marked as an estimate, and used: 2020"),
        ("wide-fiscal.csv", 23.9, "A fiscal year counts as"),
        ("quarters.csv --repeats mean --initial 100 --timing end", 15.9, "the sum of its periods"),
        ("wide-two-prices.csv --column 'cost=Module price (2020 USD/W)'", 20, '"System price'),
        ("iamc-two.csv --technology Solar", 20, "USD per kW, prices of 2010"),
        (f"prices.csv {WORLD}", 20, 'Not used: "europe"'),
        (f"digitised.csv {WORLD}", 20, "rounded for the join: 2016.02"),
        ("blank-year-header.csv", 20, 'year is "#1"'),
        ("units-column.csv", 20, "USD per kW"),
        ("fiscal.csv", 20, "A fiscal year counts as"),
        ("two-level-header.csv --column cost=#5", 20, '"Large buyers ASP Constant"'),
        ("quarters-cumulative.csv --repeats keep", 19.8, 'year is "date"'),
    ],
)
def test_the_learning_rate_is_right_and_the_reading_is_told(run, arguments, percent, said):
    outcome = run(f"fit {arguments} --method loglog")
    assert column(outcome, "learning_rate") == pytest.approx([percent / 100], abs=0.00055)
    assert said in outcome.err


def test_titanium_from_1955_keeps_its_earlier_production():
    found = api.fit(
        bundled("data/starter/series.csv"),
        technology="titanium-sponge",
        years="1955:",
        method="differences",
        money="USD2025",
    )
    assert found["learning_rate"].tolist() == pytest.approx([0.259], abs=0.0005)


@pytest.mark.parametrize("file", ["capacity-factor.csv", "revenue.csv"])
def test_a_share_or_money_is_never_production(run, file):
    outcome = run(f"prepare {file}")
    assert set(column(outcome, "experience")) == {None}
    assert "costs only" in outcome.err


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("fit total-cost.csv", "as a total does"),
        (
            "prepare citation-year.csv --money USD2020",
            "price year of citation-year is not declared",
        ),
        ("prepare parameters.csv --column cost=value --repeats mean", '"investment", "lifetime"'),
        ("fit ac-dc.csv", "Wac, which cannot be converted to the Wdc"),
        ("prepare uncached-formulas.xlsx", "recalculate and save"),
    ],
)
def test_what_cannot_be_right_is_refused(run, command, cause):
    outcome = run(command)
    assert outcome.code == 2
    assert cause in outcome.err


def test_millions_become_whole_dollars(run):
    assert column(run("prepare millions.csv"), "cost") == pytest.approx([2e6, 1.6e6, 1.28e6])


def test_then_year_dollars_are_nominal(run):
    stated = run("prepare then-year.csv --currency USD --price-year nominal")
    assert column(run("prepare then-year.csv"), "cost") == column(stated, "cost") != [100, 87, 78]


@pytest.mark.parametrize(
    "flags",
    [
        "--column cost=value --repeats mean --where parameter=investment",
        "--where parameter=investment",
        "--column cost=investment",
        "",
    ],
)
def test_a_long_tables_parameter_is_picked(run, flags):
    rows = run(f"prepare parameters.csv {flags}").json
    assert [row["cost"] for row in rows] == [900, 700, 560]
    assert {(r["currency"], r["price_year"], r["cost_per"]) for r in rows} == {("EUR", 2020, "kW")}


def test_winds_cost_is_not_fitted_to_solars_capacity(run):
    outcome = run("fit iamc-mismatch.csv")
    assert outcome.json == []
    assert "Electricity|Solar: left out of series: it has no costs" in outcome.err
    assert "Electricity|Wind: left out of series: the series has costs only" in outcome.err


def test_an_unmarked_year_in_the_future_gives_a_warning(cli, tmp_path):
    (tmp_path / "file").write_text("year,cost\n2024,9\n2025,8\n2040,7\n")
    assert (
        "warning: " + f"{tmp_path}/file: Years in the future"
        in cli("prepare", tmp_path / "file").err
    )


def test_stacked_tables_are_two_series(run):
    rows = run("prepare stacked.csv").json
    assert [(row["technology"], row["currency"], row["production_unit"]) for row in rows] == [
        *[("Solar", "USD", "MW")] * 3,
        *[("Wind", "EUR", "GW")] * 3,
    ]


def test_tables_side_by_side_are_joined_by_their_own_years(run):
    rows = run("prepare side-by-side.csv --initial zero --timing end").json
    assert [(row["year"], row["cost"], row["experience"]) for row in rows] == [
        (2016, 100, 10 + 16 + 25 + 40),
        (2017, 90, 10 + 16 + 25 + 40 + 60),
    ]


@pytest.mark.parametrize(("per", "unit", "size"), [("t", "mt", 1), ("gallon", "bbl", 42)])
def test_an_investment_is_in_the_fields_tonnes_and_barrels(per, unit, size):
    def investment(unit):
        options = {"cost_per": per, "unit": unit, "currency": "USD", "price_year": 2020}
        return api.breakeven(CASES / "costs.csv", target=32, **options)["investment"][0]

    assert investment(unit) == pytest.approx(size * investment(per))


def test_a_suffix_stays_with_its_unit(run):
    outcome = run("prepare unit-suffix.csv --currency none")
    assert column(outcome, "cost") == pytest.approx([100_000, 80_000, 64_000])
    assert set(column(outcome, "cost_per")) == {"MW_CH4"}


@pytest.mark.parametrize(
    "arguments",
    [
        "unit-row.csv",
        "unit-row.csv --timing start",
        "unit-size.csv",
        "unit-size.csv --years 2016:",
        "capacity-factor.csv",
        "then-year.csv",
        "stacked.csv",
        "late-costs.csv early-production.csv --initial zero --timing end",
        "quarters.csv --repeats keep",
        "quarters.csv --repeats mean",
    ],
)
@pytest.mark.parametrize("form", ["--csv", "--json"])
def test_the_output_of_prepare_is_read_again_with_the_same_result(
    cli, monkeypatch, tmp_path, arguments, form
):
    monkeypatch.chdir(CASES)
    (tmp_path / "again").write_text(cli("prepare", *arguments.split(), form).out)
    first, again = (
        pd.DataFrame(cli("prepare", *own, "--json").json).drop(
            columns=["source", "lines", "initial", "initial_experience"]
        )
        for own in (arguments.split(), [tmp_path / "again"])
    )
    pd.testing.assert_frame_equal(first, again, rtol=1e-12)


@pytest.mark.parametrize(
    ("text", "names", "years"),
    [
        ("2016,2017,2018,\n4,2,1,Price\n1,2,4,Cumulative\n", ["file"], [2016, 2017, 2018]),
        ("Cost,2016,2017,2018\nA,4,2,1\nB,1,1,1\nTotal,5,3,2\n", ["A", "B"], [2016, 2017, 2018]),
        ("Cost,2016,2017,2018\nSolar\xa0PV,4,2,1\n", ["Solar\xa0PV"], [2016, 2017, 2018]),
        ("Cost,2010,2020,2030,2050\nA,4,2,1,1\n", ["A"], [2010, 2020, 2030, 2050]),
    ],
)
def test_an_ordinary_wide_table_is_read(tmp_path, text, names, years):
    (tmp_path / "file").write_text(text)
    found = api.prepare(tmp_path / "file")
    assert found["technology"].unique().tolist() == names
    assert found["year"].unique().tolist() == years
    assert found["cost"].tolist()[:3] == [4, 2, 1]
