"""Conversions of money, against those that a paper made."""

import numpy as np
import pandas as pd
import pytest

from doublings import api


@pytest.mark.slow
@pytest.mark.parametrize(("cost", "rate", "expected"), [(1333, 0.04, 1164), (0.066, 0.09, 0.0485)])
def test_feriolis_table_2(reference, cost, rate, expected):
    data = pd.DataFrame({"year": [2004], "cost": [cost * (47 / 5) ** np.log2(1 - rate)]})
    tables = {
        "indices": [reference / "fred/CPIAUCNS.to2025-07.csv"],
        "rates": [reference / "ecb/eurofxref-hist.zip"],
    }
    found = api.prepare(data, currency="USD", price_year=1995, money="EUR2004", **tables)
    # The mean of euros per dollar is 0.1% above the inverse of the mean of dollars per euro.
    assert found["cost"][0] == pytest.approx(expected, rel=0.002)
