import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from doublings import api
from doublings.errors import DoublingsWarning, InputError

YEARS = [2000, 2001, 2002]


def series(**columns):
    return pd.DataFrame({"year": YEARS, "cost": [9.0, 8.0, 6.0], **columns})


@pytest.mark.parametrize(
    ("timing", "initial", "expected"),
    [
        ("end", "reported", [15, 35, 75]),
        ("start", "reported", [5, 15, 35]),
        ("end", "inferred", [20, 40, 80]),
        ("start", "inferred", [10, 20, 40]),
        ("end", "zero", [10, 30, 70]),
        ("start", "zero", [10, 30]),
        ("end", 100, [110, 130, 170]),
        ("start", 100, [100, 110, 130]),
    ],
)
def test_experience_under_each_timing_and_initial(timing, initial, expected):
    data = series(production=[10, 20, 40], cumulative_production=[15, 35, 75])
    assert api.prepare(data, timing=timing, initial=initial)[
        "experience"
    ].tolist() == pytest.approx(expected)


def test_excluding_a_year_keeps_its_production():
    found = api.prepare(series(production=[10, 20, 40]), exclude=[2000])
    assert found["experience"].tolist() == pytest.approx([20, 40])


def test_a_small_fall_holds_the_peak_and_a_large_one_is_refused():
    assert api.prepare(series(cumulative_production=[50, 100, 95]))["experience"].tolist() == [
        50,
        100,
        100,
    ]
    with pytest.raises(InputError, match="line 4: cumulative_production falls to 80"):
        api.prepare(series(cumulative_production=[50, 100, 80]))


@pytest.mark.parametrize(
    ("production", "reason"), [([5, 4, 3], "does not grow"), ([1, None, 3], "not summed")]
)
def test_a_series_without_experience_is_left_to_moores_law(production, reason):
    with pytest.warns(DoublingsWarning) as caught:
        found = api.forecast(series(production=production), model=["wright", "moore"], to=2004)
    assert any(reason in str(warning.message) for warning in caught)
    assert found["median"].tolist() == pytest.approx([6 * (6 / 9) ** 0.5, 4])


def test_a_gap_is_not_taken_for_one_year():
    data = pd.DataFrame(
        {
            "year": [2000, 2001, 2005, 2006],
            "cost": [100, 80, 10, 8],
            "cumulative_production": [1, 2, 4, 8],
        }
    )
    assert api.fit(data, method="differences")["learning_rate"][0] == pytest.approx(0.2)


def test_a_constant_cost_has_a_learning_rate_of_zero():
    found = api.fit(series(cost=[5, 5, 5], cumulative_production=[1, 2, 4]))
    assert found["learning_rate"].tolist() == pytest.approx([0, 0, 0])


@given(
    st.floats(1e-6, 1e6), st.floats(1e-6, 1e6), st.permutations([0, 1, 2]), st.integers(1950, 2025)
)
def test_units_row_order_and_price_year_change_no_learning_rate(price, amount, order, price_year):
    data = series(production=[10.0, 25.0, 40.0])
    other = data.assign(cost=data["cost"] * price, production=data["production"] * amount).iloc[
        list(order)
    ]
    rates = api.fit(other, currency="USD", price_year="nominal", money=f"USD{price_year}")[
        "learning_rate"
    ]
    assert rates.tolist() == pytest.approx(
        api.fit(data, currency="USD", price_year="nominal")["learning_rate"].tolist(), abs=1e-6
    )


@pytest.mark.parametrize(("order", "expected"), [("deflate-first", 108), ("convert-first", 82.5)])
def test_both_orders_of_conversion(tmp_path, order, expected):
    indices, rates = tmp_path / "indices.csv", tmp_path / "rates.csv"
    indices.write_text(
        "currency,year,index\nUSD,2010,100\nUSD,2020,120\nEUR,2010,100\nEUR,2020,110\n"
    )
    rates.write_text("currency,year,units_per_usd\nEUR,2010,0.75\nEUR,2020,0.90\n")
    data = series(cost=100, currency=["USD", "USD", "EUR"], price_year=[2010, 2010, 2020])
    found = api.prepare(data, money="EUR2020", order=order, indices=[indices], rates=[rates])
    assert found["cost"].tolist() == pytest.approx([expected, expected, 100])


def test_a_mistyped_index_and_an_uncovered_year_are_refused(tmp_path):
    indices = tmp_path / "indices.csv"
    indices.write_text(
        "currency,year,index\nUSD,2000,100\nUSD,2001,102\nUSD,2002,1.04\nUSD,2003,106\n"
    )
    with pytest.raises(InputError, match=r"line 4: 1\.04 for USD in 2002"):
        api.prepare(
            series(), currency="USD", price_year="nominal", money="USD2003", indices=[indices]
        )
    with pytest.raises(InputError, match="cover 1929-2025, not 1900"):
        api.prepare(series(), currency="USD", price_year=1900, money="USD2025")
