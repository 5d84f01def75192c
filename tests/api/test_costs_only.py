"""Quick looks at a series without production."""

import pandas as pd
import pytest

from doublings import api
from support import CASES
from support.messages import heard, of_kind, warned

FILE = CASES / "costs-only.csv"


def test_fit_says_so_once():
    with heard() as messages:
        assert api.fit(FILE).empty
    assert [message.kind for message in messages] == ["no-experience"]


def test_the_forecast_is_by_time_and_says_so():
    with warned("forecast-by-time", at="costs-only"):
        found = api.forecast(FILE, to=2024)
    # The cost halved in four years.
    assert (found["model"].iloc[-1], found["median"].iloc[-1]) == ("moore", pytest.approx(75))


def test_a_series_with_production_beside_it_keeps_wright():
    both = pd.read_csv(FILE).assign(cumulative_production=[1, 2, 4, 8, 16], technology="a")
    both = pd.concat([both, pd.read_csv(FILE).assign(technology="b")])
    assert api.forecast(both, to=2021)["model"].tolist() == ["wright", "moore"]


def test_a_model_that_was_named_is_not_replaced():
    with heard() as messages:
        assert api.forecast(FILE, model="wright").empty
    assert not of_kind(messages, "forecast-by-time")
