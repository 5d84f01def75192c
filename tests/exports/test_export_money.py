"""From the study's money to an export's."""

import pandas as pd
import pytest

from doublings.exports.export_money import MoneyConverter
from doublings.settings.money import MoneySettings
from support.messages import expect, refused
from support.studies import configure

INDICES = {"USD": {2019: 96, 2020: 100, 2021: 110}, "EUR": {2020: 100, 2021: 102}}
RATES = {"EUR": {2019: 0.75, 2020: 0.8, 2021: 0.9}}


def moneys(**settings):
    def rows(values):
        return pd.DataFrame(
            {"currency": currency, "year": year, "value": value}
            | {"source": "own", "trust": "known", "file": "f", "lines": "2", "cells": ""}
            for currency, years in values.items()
            for year, value in years.items()
        )

    study = MoneySettings(currency="USD", price_year=2021, **settings)
    return MoneyConverter(
        study, {"indices": rows(INDICES), "rates": rows(RATES)}, {"a": ("EUR", 2020)}
    )


IN_THE_STUDY = 1.02 / 0.9


def test_a_cost_comes_back_unchanged_in_the_money_that_it_was_given_in():
    converter = moneys()
    assert IN_THE_STUDY * converter.factor("a", "EUR", 2020) == pytest.approx(1)
    assert IN_THE_STUDY * converter.factor("a", "USD", 2020) == pytest.approx(1 / 0.8)
    assert converter.factor("a", "USD", 2021) == 1
    assert not converter.warnings


def test_a_detour_through_the_studys_money_is_warned_of_once():
    converter = moneys()
    for _ in range(2):
        assert converter.factor("a", "EUR", 2019) == pytest.approx(96 / 110 * 0.75)
    [warning] = converter.warnings
    expect([warning], "money-detour", "EUR of 2020", "EUR of 2019", "USD of 2021", "2020-2021")


def test_a_year_beyond_the_indices_is_refused_or_if_provisional_warned_of():
    with refused("year-not-covered", 2022):
        moneys().factor("a", "EUR", 2022)
    converter = moneys(provisional=True)
    assert IN_THE_STUDY * converter.factor("a", "EUR", 2022) == pytest.approx(1.02**2)
    assert [warning.kind for warning in converter.warnings] == ["provisional-costs"]


def test_a_run_repeats_the_warning(study, tmp_path, doublings):
    (tmp_path / "cell.csv").write_text(
        "year,cost,cumulative_production\n2018,9,1\n2019,8,2\n2020,7,4\n"
    )
    money = ("--currency", "EUR", "--price-year", 2020)
    doublings(study, "add", tmp_path / "cell.csv", "--technology", "cell", *money)
    configure(study, exports={"iamc": {"currency": "USD", "price_year": 1950}}, report={"most": 0})
    log = doublings(study, "run")
    said = expect(log.messages, "export-money-doubt", "EUR of 2020", "USD of 1950", "USD of 2025")
    assert f"warning: {said}" in log
    assert said in (study / "results/exports/left-out.txt").read_text()
