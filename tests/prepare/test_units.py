"""The conversion of units."""

import math

import pytest

from doublings.readers.words.units import conversion_factor


@pytest.mark.parametrize(
    ("unit", "other", "size"),
    [
        ("GW", "MW", 1000),
        ("kWp", "W", 1000),
        ("kt", "tonnes", 1000),
        ("Mil. lbs", "kg", 453592.37),
        ("KWH", "MJ", 3.6),
        ("kW", "kWh", math.nan),
        ("9**9**9", "W", math.nan),
    ],
)
def test_units_convert_only_within_their_kind(unit, other, size):
    assert conversion_factor(unit, other) == pytest.approx(size, nan_ok=True)
