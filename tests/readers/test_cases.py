"""The awkward tables of `tests/cases`, from the command line to their right values."""

import shlex

import pytest

from doublings import api
from doublings.bundled import bundled
from support import CASES
from support.messages import expect


@pytest.fixture
def run(cli, monkeypatch):
    monkeypatch.chdir(CASES)
    return lambda command: cli(*shlex.split(command), "--json")


def printed(outcome, name):
    return [row[name] for row in outcome.json]


WORLD = "capacity-by-region.csv --column cumulative_production=world"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "percent", "told"),
    [
        (
            "late-costs.csv early-production.csv --initial zero --timing end",
            27.1,
            ("production-before-costs", 2010),
        ),
        (
            "cumulative-in-brackets.csv",
            8.4,
            ("column-read", "cumulative_production", "Production (cumulative)"),
        ),
        ("unit-row.csv", 8.4, ("column-read", "EUR per kW", "of 2010")),
        ("yearly-in-brackets.csv", 9.1, ("column-read", " production", "Capacity (MW/yr)")),
        ("unit-size.csv", 11.9, ("unused-columns", "Average turbine capacity (MW)")),
        (
            "total-cost.csv --column 'total_cost=Total cost (USD)'",
            12.8,
            ("column-read", "total_cost", "by production"),
        ),
        ("nominal-word.csv", 20, ("nominal-and-real", 2015)),
        ("projections.csv", 20.1, ("projections-left-out", "2027,2030")),
        ("wide-estimate.csv", 21.3, ("estimates-used", 2020)),
        ("wide-fiscal.csv", 23.9, ("fiscal-years",)),
        ("quarters.csv --repeats mean --initial 100 --timing end", 15.9, ("periods-summed",)),
        (
            "wide-two-prices.csv --column 'cost=Module price (2020 USD/W)'",
            20,
            ("unused-columns", "System price"),
        ),
        ("iamc-two.csv --technology Solar", 20, ("column-read", "USD per kW", "of 2010")),
        (f"prices.csv {WORLD}", 20, ("unused-columns", "europe")),
        (f"digitised.csv {WORLD}", 20, ("years-rounded-for-join", 2016.02)),
        ("blank-year-header.csv", 20, ("read-as", "#1")),
        ("units-column.csv", 20, ("column-read", "USD per kW")),
        ("fiscal.csv", 20, ("fiscal-years",)),
        ("two-level-header.csv --column cost=#5", 20, ("column-read", "Large buyers ASP Constant")),
        ("quarters-cumulative.csv --repeats keep", 19.8, ("read-as", '"date"')),
    ],
)
def test_the_learning_rate_is_right_and_the_reading_is_told(run, arguments, percent, told):
    outcome = run(f"fit {arguments} --method loglog")
    assert printed(outcome, "learning_rate") == pytest.approx([percent / 100], abs=0.00055)
    expect(outcome.messages, *told)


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
    assert set(printed(outcome, "experience")) == {None}
    expect(outcome.messages, "no-experience")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("fit total-cost.csv", ("cost-is-total", "Total cost (USD)")),
        ("prepare citation-year.csv --money USD2020", ("no-price-year", "of citation-year")),
        (
            "prepare parameters.csv --column cost=value --repeats mean",
            ("several-parameters", "investment", "lifetime"),
        ),
        ("fit ac-dc.csv", ("inconvertible-unit", "Wac", "Wdc")),
        ("prepare uncached-formulas.xlsx", ("uncached-formula",)),
    ],
)
def test_what_cannot_be_right_is_refused(run, command, cause):
    outcome = run(command)
    assert outcome.code == 2
    expect(outcome.messages, *cause, at=command.split()[1])


def test_then_year_dollars_are_nominal(run):
    stated = run("prepare then-year.csv --currency USD --price-year nominal")
    assert printed(run("prepare then-year.csv"), "cost") == printed(stated, "cost") != [100, 87, 78]


def test_winds_cost_is_not_fitted_to_solars_capacity(run):
    outcome = run("fit iamc-mismatch.csv")
    assert outcome.json == []
    expect(outcome.messages, "no-costs", at="Electricity|Solar")
    expect(outcome.messages, "no-experience", at="Electricity|Wind")


@pytest.mark.slow
@pytest.mark.parametrize(("per", "unit", "size"), [("t", "mt", 1), ("gallon", "bbl", 42)])
def test_an_investment_is_in_the_fields_tonnes_and_barrels(per, unit, size):
    def investment(unit):
        options = {"cost_per": per, "unit": unit, "currency": "USD", "price_year": 2020}
        return api.breakeven(CASES / "costs.csv", target=32, **options)["investment"][0]

    assert investment(unit) == pytest.approx(size * investment(per))
