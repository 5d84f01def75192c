"""One region's production is not taken for all of it in silence, and little else is doubted."""

import pytest

from support.messages import expect
from support.readings import column, read

ROWS = "2016,9,10,70,20\n2017,8,30,90,30\n"


@pytest.mark.parametrize(
    ("headers", "kind", "parts"),
    [
        ("Shipments China,Europe,RoW", "production-may-be-part", '"Europe", "RoW"'),
        ("China (MW),Europe (MW),Production USA (MW)", "production-may-be-part", '"China (MW)"'),
        ("Shipments China,Shipments Asia,Share", "production-may-be-part", '"Shipments Asia"'),
        ("Shipments Asia,Europe,RoW", "doubtful-column", '"Europe", "RoW"'),
    ],
)
def test_a_part_is_warned_of_once_until_the_parts_are_named(headers, kind, parts):
    text = f"Year,Price,{headers}\n{ROWS}"
    [warning] = read(text).warnings
    expect([warning], kind, parts, "--column production=HEADER")
    summed = read(text, columns={"production": ["#3", "#4", "#5"]})
    assert (column(summed, "production"), summed.warnings) == ([100, 150], [])
    assert read(text, columns={"production": "#3"}).warnings == []


@pytest.mark.parametrize(
    "headers",
    [
        "Price,Shipments,Europe,RoW",
        "Price,World shipments,Europe,RoW",
        "China price,China shipments,Europe,RoW",
        "Price,Shipments China (MW),Silver (t),Europe",
        "Price,Shipments China,Efficiency,Europe",
        "Price,Solar shipments (MW),Wind (MW),Hydro (MW)",
    ],
)
def test_columns_that_are_no_parts_give_no_warning(headers):
    assert read(f"Year,{headers}\n{ROWS}").warnings == []
