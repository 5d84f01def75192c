"""An index or a rate is set against the shipped ones before it is used."""

import pandas as pd
import pytest

from doublings.bundled import bundled
from doublings.errors import InputError
from support import CASES
from support.messages import expect, of_kind, refused
from support.preparing import converted, costs, fred_table, notes_in, written

DEFLATOR = pd.read_csv(bundled("data/starter/price_indices.csv"), index_col=[0, 1])["index"]["USD"]
EURO = pd.read_csv(bundled("data/starter/exchange_rates.csv"), index_col=[0, 1]).iloc[:, 0]["EUR"]
YEARS = range(2014, 2022)
INFLATION = DEFLATOR.pct_change()[YEARS]


def world_bank(code, title, values):
    years = ",".join(map(str, values.index))
    return (
        f"Country Name,Country Code,Indicator Name,Indicator Code,{years}\n"
        f"Euro area,EMU,{title},{code},{','.join(map(str, values))}\n"
    )


def deflated(indices):
    return converted(
        CASES / "costs.csv", currency="USD", price_year="nominal", money="USD2020", indices=indices
    )


def in_dollars(rates):
    return converted(CASES / "euro-costs.csv", money="USD2020", rates=rates)


def test_inverted_rates_are_refused_and_can_be_turned_round(cli):
    command = ["prepare", CASES / "euro-costs.csv", "--money", "USD2020", "--json"]
    command += ["--rates", CASES / "rates-inverted.csv"]
    outcome, flag = cli(*command), "usd_per_unit=units_per_usd"
    assert outcome.code == 2
    expect(outcome.messages, "inverted-rates", flag, at="rates-inverted.csv")
    assert cli(*command, "--column", flag).json[0]["cost"] == pytest.approx(114)


def test_rates_of_change_are_refused_as_an_index_and_can_be_chained(cli):
    command = ["fit", CASES / "costs.csv", "--currency", "USD", "--price-year", "nominal"]
    command += ["--money", "USD2020", "--indices", CASES / "inflation-as-index.csv", "--json"]
    outcome = cli(*command)
    assert outcome.code == 2
    expect(outcome.messages, "changes-as-index", "change=CPI", at="inflation-as-index.csv")
    [row] = cli(*command, "--column", "change=CPI", "--method", "loglog").json
    assert row["learning_rate"] == pytest.approx(0.218, abs=0.0005)


@pytest.mark.parametrize(
    ("code", "values", "kind", "fact"),
    [
        ("A191RI1A225NBEA", (100 * INFLATION).round(1), "changes-as-index", "as percent"),
        ("GROWTH", INFLATION.round(3), "changes-as-index", "fractions"),
        ("FACTOR", (1 + INFLATION).round(4), "changes-as-index", "factors"),
        ("CHAIN", (100 + 100 * INFLATION).round(2), "changes-as-index", "last year as 100"),
        ("OTHER", pd.Series([5, 9, 3, -1, 4, 2, 8, 6], YEARS), "index-like-changes", "change="),
        ("AEXUSEU", (1 / EURO[YEARS]).round(4), "rate-as-index", "EUR"),
    ],
)
def test_what_is_no_price_level_is_refused_as_an_index(tmp_path, code, values, kind, fact):
    with refused(kind, f'"{code}"', fact, at="prices", error=InputError):
        deflated(written(tmp_path, fred_table(code, values)))


@pytest.mark.parametrize(
    ("values", "warns"),
    [
        ([1, 1.02, 1.04, 1.05, 1.07, 1.09, 1.1, 1.15], False),
        ([100] * 8, False),
        ([200, 170, 165, 190, 230, 205, 180, 350], True),
        ([30**power for power in range(8)], True),
    ],
    ids=["base-one", "flat", "steel", "hyperinflation"],
)
def test_an_unusual_index_is_used_and_a_far_one_warned_of(tmp_path, values, warns):
    index = pd.Series(values, YEARS)
    found = deflated(written(tmp_path, fred_table("OWN1", index)))
    assert costs(found)[0] == pytest.approx(100 * index[2020] / index[2016])
    assert bool(of_kind(notes_in(found, "warning"), "index-far-from-shipped")) == warns


def test_a_world_bank_series_that_is_no_exchange_rate_is_refused_by_its_title(tmp_path):
    ratio = world_bank("PA.NUS.PPPC.RF", "Price level ratio", pd.Series(0.75, YEARS))
    with refused(
        "rates-far-from-shipped",
        '"Price level ratio, PA.NUS.PPPC.RF"',
        at="prices",
        error=InputError,
    ):
        in_dollars(written(tmp_path, ratio))
    official = world_bank("PA.NUS.FCRF", "Official rate", pd.Series(0.8, YEARS))
    assert costs(in_dollars(written(tmp_path, official)))[0] == pytest.approx(125)
