"""A deflator in the table of the costs."""

import pandas as pd
import pytest

from doublings import api
from doublings.api.inputs import load_raw
from doublings.prepare.sources.deflator_column import later_prices
from support import CASES
from support.messages import expect, heard, of_kind, refused, warned
from support.preparing import converted, costs, prepared, written
from support.readings import read

FILE = CASES / "deflator-column.csv"
NAMED = {"columns": {"deflator": "deflator"}}
REAL = [100, 80, 64, 51.2]
"""The file's costs in the prices of 2001. Its deflator rises by 10% a year."""


def table(**columns):
    return pd.read_csv(FILE).assign(**columns)


def in_prices_of(year):
    return pytest.approx([cost * 1.1 ** (year - 2001) for cost in REAL])


def test_a_named_deflator_needs_no_currency_and_gives_the_real_rate():
    with heard() as messages:
        found = api.fit(FILE, method="loglog", **NAMED)
    assert found["learning_rate"].tolist() == pytest.approx([0.2])
    expect(messages, "deflated-by-column", 2001)
    assert not of_kind(messages, "money-taken-as-constant") + of_kind(messages, "unused-deflator")


@pytest.mark.parametrize(
    ("scale", "options", "year"),
    [
        (1, {}, 2001),
        (1 / 110, {}, 2002),
        (3, {}, 2004),
        (1, {"price_year": "nominal"}, 2001),
        (1, {"price_year": 2003}, 2003),
        (1, {"currency": "USD", "money": "USD2003"}, 2003),
        (1, {"currency": "XAU", "money": "XAU2002"}, 2002),
    ],
)
def test_the_year_is_the_declared_the_targets_the_base_or_the_last(scale, options, year):
    data = table(deflator=lambda rows: (rows["deflator"] * scale).round(12))
    found = converted(data, **NAMED, **options)
    assert costs(found) == in_prices_of(year)
    assert set(found["observations"]["price_year"]) == {str(year)}


def test_the_selected_years_do_not_move_the_price_year():
    found = prepared(FILE, years="2003:", **NAMED)["series"]
    assert found["cost"].tolist() == pytest.approx(REAL[2:])


def test_an_index_goes_on_where_the_deflator_ends_and_both_are_traced(tmp_path):
    indices = written(tmp_path, "currency,year,index\nUSD,2004,100\nUSD,2010,115\n")
    found = converted(FILE, currency="USD", money="USD2010", indices=indices, **NAMED)
    assert costs(found) == pytest.approx([cost * 1.331 * 1.15 for cost in REAL])
    steps, lineage = (found[name].query("year == 2002") for name in ("steps", "lineage"))
    assert steps["step"].tolist() == ["read", "deflator", "index"]
    assert steps["factor"].tolist()[1:] == pytest.approx([1.21, 1.15])
    assert set(lineage["lines"][lineage["source"] == str(FILE)]) == {"3", "5"}


def test_a_wide_table_gives_its_row_of_deflators(tmp_path):
    text = "item,2001,2002\ncost,100,88\ncumulative production,10,20\ndeflator,100,110\n"
    found = converted(*written(tmp_path, text), **NAMED)
    assert costs(found) == pytest.approx(REAL[:2])
    assert set(found["lineage"]["lines"]) == {"2", "4"}


@pytest.mark.parametrize(("value", "kind"), [(None, "no-deflator"), (0, "deflator-not-positive")])
def test_a_cost_without_a_deflator_above_zero_is_refused_unless_it_is_left_out(value, kind):
    data = table(deflator=[100, 110, value, 133.1])
    with refused(kind, at="line 4"):
        converted(data, **NAMED)
    assert converted(data, exclude=[2003], **NAMED)


def test_constant_prices_are_not_deflated_again_unless_they_are_declared_nominal():
    data = table().rename(columns={"cost": "Cost (2020 USD)"})
    with refused("deflator-of-constant-prices", 2020, "--price-year nominal", at="line 2"):
        converted(data, **NAMED)
    assert costs(converted(data, price_year="nominal", **NAMED)) == in_prices_of(2001)


def test_a_declared_year_must_have_a_deflator():
    with refused("year-not-covered", "2001-2004", 2020, at=FILE.name):
        converted(FILE, price_year=2020, **NAMED)


@pytest.mark.parametrize("values", [[1.33, 1.21, 1.1, 1], [2.1, 3.4, 1.2, 2.8]])
def test_multipliers_and_rates_of_inflation_get_a_warning(values):
    expect(read(table(deflator=values).to_csv(index=False), **NAMED).warnings, "odd-deflator")


def test_a_deflator_that_is_not_named_is_advised_and_not_used():
    expect(read(FILE).warnings, "unused-deflator", "--column deflator=deflator")
    with refused("unused-deflator", "--column deflator=deflator", at=FILE.name):
        converted(FILE, price_year="nominal")


@pytest.mark.parametrize("values", [[1.33, 1.21, 1.1, 1], [1.03, 1.02, 1.01, 1], [2, 3, 1, 3]])
def test_the_flag_is_not_advised_for_multipliers_or_rates_of_inflation(values):
    warnings = read(table(deflator=values).to_csv(index=False)).warnings
    assert "--column" not in expect(warnings, "unused-deflator")


def test_the_reciprocals_of_multipliers_give_the_real_costs():
    levels = [1 / factor for factor in (1.331, 1.21, 1.1, 1)]
    found = api.prepare(table(deflator=levels), **NAMED)
    assert found["cost"].tolist() == in_prices_of(2004)


@pytest.mark.parametrize("settled", [{"columns": {"deflator": ""}}, {"price_year": "2020"}])
def test_what_is_settled_gets_no_advice_on_a_deflator(settled):
    reading = read(FILE, **settled)
    assert not of_kind(reading.warnings + reading.notes, "unused-deflator")


@pytest.mark.parametrize(
    "experience",
    [{"unit": [1, 2, 4, 8]}, {"cumulative_production": [1, 2, 4, 8]}],
    ids=["lots", "projects"],
)
def test_lots_and_projects_without_years_are_brought_to_the_base(experience):
    data = table()[["cost", "deflator"]].assign(**experience)
    with warned("deflated-by-column", 100):
        found = api.fit(data, **NAMED)
    assert found["learning_rate"].iloc[0] == pytest.approx(0.2)


@pytest.mark.slow
def test_a_factor_in_the_costs_money_is_deflated_with_them():
    steel, experience = pd.Series([5, 7, 6, 9, 8, 7]), pd.Series([1, 2, 4, 8, 16, 32])
    deflator = pd.Series([100, 110, 121, 140, 145, 170])
    real = 100 * 0.8 ** pd.Series(range(6)) * steel**0.5
    data = pd.DataFrame({"year": range(2001, 2007), "cumulative_production": experience})
    data = data.assign(cost=real * deflator, deflator=deflator, steel_price=steel * deflator)
    found = api.drivers(data, factor="steel_price", method="loglog", **NAMED).set_index("term")
    assert found["estimate"]["steel_price"] == pytest.approx(0.5)
    assert found["learning_rate"]["experience"] == pytest.approx(0.2)


@pytest.mark.slow
def test_a_marked_projection_is_deflated_like_the_history():
    later = {"year": "2005f", "cost": 60, "cumulative_production": 160, "deflator": 150}
    data = pd.concat([table(), pd.DataFrame([later])])
    found = api.forecast(data, table="projections", to=2006, **NAMED)
    assert found["projected"].tolist() == pytest.approx([40])


def test_earlier_costs_keep_their_own_deflator_under_later_indices():
    earlier, later = (
        load_raw([table(deflator=values)], NAMED)[0] for values in ([1, 2, 3, 4], [5, 6, 7, 8])
    )
    indices = later_prices(earlier, later)["indices"]
    assert indices["value"][indices["trust"] == "deflator"].tolist() == [1, 2, 3, 4]
