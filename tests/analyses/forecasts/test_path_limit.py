import re

import pandas as pd
import pytest

from doublings import api
from doublings.errors import InputError

DATA = pd.DataFrame({"year": range(2015, 2021), "cost": [9, 8, 6, 5, 4.5, 3]})


def test_paths_times_years_are_bounded_before_any_is_drawn():
    with pytest.raises(InputError, match=r"196,000,000 values .* limit of 20,000,000"):
        api.forecast(DATA, model="moore", paths=200_000, to=3000)


def test_the_number_of_paths_that_the_message_offers_is_taken(monkeypatch):
    monkeypatch.setattr("doublings.analyses.forecasts.sample_paths._MOST_LISTED", 1000)
    with pytest.raises(InputError) as refusal:
        api.forecast(DATA, model="moore", paths=500, to=2030)
    offered = int(re.search(r"--paths (\d+)", str(refusal.value))[1])
    assert len(api.forecast(DATA, model="moore", paths=offered, to=2030)) == 1000
