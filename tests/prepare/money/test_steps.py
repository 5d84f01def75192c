"""The currencies that became the euro."""

import pandas as pd
import pytest

from support import CASES
from support.messages import expect, of_kind
from support.preparing import converted, costs, notes_in, written

COLUMNS = ["year", "cost", "currency", "price_year"]


def cost_in(currency, price_year, cost=100.0):
    return pd.DataFrame([[2000, cost, currency, price_year]], columns=COLUMNS)


def test_marks_become_euros_at_the_fixed_rate_in_a_step_of_their_own():
    found = converted(CASES / "marks-and-euros.csv", price_year=2020, money="EUR2020")
    assert costs(found) == pytest.approx([10_000, 9000, 8100, 7290, 6561], rel=1e-5)
    [step] = found["steps"].query("year == 1996 and step == 'rate'").itertuples()
    assert step.factor == pytest.approx(1 / 1.95583)
    assert not notes_in(found, "warning")


@pytest.mark.parametrize("order", ["deflate-first", "convert-first"])
@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [("EUR", "ITL", 193_627), ("FRF", "DEM", 100 / 6.55957 * 1.95583), ("LVL", "EUR", 142.2872)],
)
def test_a_fixed_rate_holds_in_either_direction(order, source, target, expected):
    found = converted(cost_in(source, 2020), money=f"{target}2020", order=order)
    assert costs(found) == pytest.approx([expected])


def test_a_former_currency_reaches_the_dollar_as_the_euro_does():
    marks, euros = (
        converted(data, money="USD2020")
        for data in (cost_in("DEM", 2000, 195.583), cost_in("EUR", 2000))
    )
    assert costs(marks) == pytest.approx(costs(euros))


def test_its_own_index_is_used_as_far_as_it_goes(tmp_path):
    text = "currency,year,index\nDEM,1990,80\nDEM,1998,100\nEUR,1998,100\nEUR,2010,120\n"
    found = converted(cost_in("DEM", 1990), money="EUR2010", indices=written(tmp_path, text))
    assert costs(found) == pytest.approx([100 * 1.25 * 1.2 / 1.95583])
    assert not of_kind(notes_in(found, "warning"), "euro-index-before-euro")


def test_years_before_the_euro_get_warnings():
    warnings = notes_in(converted(cost_in("HRK", 2005), money="EUR2010"), "warning")
    expect(warnings, "euro-index-before-euro", "HRK", 2023)
    expect(warnings, "fixed-rate-before-euro", "HRK", 2023)


def test_the_rates_of_the_time_come_first_before_the_euro(tmp_path):
    rates = written(tmp_path, "currency,year,units_per_usd\nHRK,2010,5.5\nEUR,2010,0.755\n")
    found = converted(cost_in("HRK", 2010), money="EUR2010", rates=rates)
    assert costs(found) == pytest.approx([100 * 0.755 / 5.5])
