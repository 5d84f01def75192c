"""Rows and columns that hold all that was made before a table starts."""

import pytest

from support.messages import expect, of_kind
from support.readings import BODY, column, prepared, read, values


@pytest.mark.parametrize(
    "label",
    [
        "Before\u00a02016",
        "Pre-2016",
        "Up to 2015",
        "2015 and earlier",
        "Prior years",
        "Opening balance",
        "2000-2015",
        "To end 2015",
    ],
)
def test_an_opening_row_counts_and_a_row_of_sums_does_not(label):
    reading = read(f"Year,Cost,Additions\n{label},,100\n{BODY}2016-2018,,100\n")
    assert values(reading, "year", "production", "cumulative_production") == [
        (2015, None, 100),
        (2016, 10, None),
        (2017, 30, None),
        (2018, 60, None),
    ]


def test_experience_sets_out_from_an_opening_row():
    found = prepared(f"Year,Cost,Additions\nPre-2016,,100\n{BODY}")
    assert column(found, "experience") == [110, 140, 200]


def test_an_opening_column_is_warned_of_until_the_start_is_stated():
    text = ",Pre-2016,2016,2017,2018\nCost,,9,8,7\nAdditions,40,1,2,3\n"
    expect(read(text).warnings, "unused-opening-total", "Pre-2016", "--initial")
    assert not of_kind(read(text, initial=40).warnings, "unused-opening-total")
