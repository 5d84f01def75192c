"""Gaps, units, the order of rows and the price year do not distort a learning rate."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from doublings import api


def series(**columns):
    return pd.DataFrame({"year": [2000, 2001, 2002], "cost": [9.0, 8.0, 6.0], **columns})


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


@pytest.fixture(scope="module")
def nominal():
    """A series, and its learning rates."""
    data = series(production=[10.0, 25.0, 40.0])
    return data, api.fit(data, currency="USD", price_year="nominal")["learning_rate"].tolist()


@pytest.mark.slow
@given(
    st.floats(1e-6, 1e6), st.floats(1e-6, 1e6), st.permutations([0, 1, 2]), st.integers(1950, 2025)
)
def test_units_row_order_and_price_year_change_no_learning_rate(
    nominal, price, scale, order, price_year
):
    data, rates = nominal
    other = data.assign(cost=data["cost"] * price, production=data["production"] * scale)
    found = api.fit(
        other.iloc[list(order)], currency="USD", price_year="nominal", money=f"USD{price_year}"
    )
    assert found["learning_rate"].tolist() == pytest.approx(rates, abs=1e-6)
