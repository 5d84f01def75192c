"""Columns that hold a part of a header, such as "cumulative" or "thousands"."""

import pytest

from support.messages import expect
from support.readings import BODY, beside, read, values


def test_a_long_table_has_a_column_for_cumulative_and_for_scale():
    text = "Year,Parameter,Value,Unit,Type\n" + "".join(
        f"{year},Price,{cost},USD2020/kW,thousands\n{year},Shipments,{made},MW,cumulative\n"
        for year, cost, made in (line.split(",") for line in BODY.split())
    )
    assert values(read(text), "cost", "cumulative_production") == [
        (90e3, 10),
        (80e3, 30),
        (70e3, 60),
    ]


@pytest.mark.parametrize(
    ("header", "cell", "none"),
    [("UNIT_MULT", 3, 0), ("Multiplier", 1000, 1), ("multiplier", "Thousands", "Units")],
)
def test_a_multiplier_scales_a_long_table_and_is_warned_of_elsewhere(header, cell, none):
    long = read(
        f"Year,Variable,Value,Unit,{header}\n2016,Cost,90,USD/MW,{cell}\n"
        f"2016,Cumulative capacity,10,MW,{none}\n"
    )
    assert values(long, "cost", "cumulative_production", "production_unit") == [(9e4, 10, "MW")]
    assert long.warnings == []
    assert long.left_out == []
    expect(
        read(beside(header, cell, cell, cell)).warnings, "scale-not-applied", "--cost-scale 1000"
    )
    assert read(beside(header, none, none, none)).warnings == []
