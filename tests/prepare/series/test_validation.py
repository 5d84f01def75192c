"""Warnings of likely slips in a prepared series."""

import pandas as pd
import pytest

from doublings import api
from support.messages import warned


@pytest.mark.parametrize(
    ("cost", "year"), [([9, 0.8, 7], 2001), ([0.9, 8, 7], 2000), ([9, 8, 7000], 2002)]
)
def test_a_cost_far_from_its_neighbours_is_warned_of(cost, year):
    with warned("cost-spike", year):
        api.prepare(pd.DataFrame({"year": [2000, 2001, 2002], "cost": cost}))
