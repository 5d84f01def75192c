"""Fractional years under `repeats: mean`."""

import pytest

from doublings import api
from support import CASES
from support.readings import prepared, values

HEADER = "year,cost,cumulative\n"


def test_a_forecast_by_time_sets_out_from_the_yearly_means():
    file = CASES / "fractional-years.csv"
    found = api.forecast(file, model="moore", repeats="mean", to=2006)
    # From the mean of 7 and 6 in 2000 to 0.5 in 2005.
    assert found["median"].tolist() == pytest.approx([0.5 * (0.5 / 6.5) ** (1 / 5)])


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("2000.3,7,1\n2000.6,5,2\n2001.2,4,4\n", [(2000, 6, 2), (2001, 4, 4)]),
        ("2000.02,7,1\n2000.98,5,2\n", [(2000, 7, 1), (2001, 5, 2)]),
        ("2000.5,7,1\n2001.5,5,2\n", [(2000.5, 7, 1), (2001.5, 5, 2)]),
    ],
    ids=["within a year", "read off a chart", "a year apart"],
)
def test_only_years_under_a_year_apart_become_whole(rows, expected):
    assert values(prepared(HEADER + rows, repeats="mean")) == expected
