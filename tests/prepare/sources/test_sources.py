import math

import pandas as pd
import pytest

from doublings import api
from doublings.errors import DoublingsWarning, InputError
from doublings.prepare.money.conversion import normalise
from doublings.prepare.series.experience import build_experience
from doublings.prepare.series.validation import validate
from doublings.prepare.sources.ingest import Input, ingest
from doublings.prepare.units import size_in
from doublings.settings.money import MoneySettings
from doublings.settings.selection import Join
from doublings.settings.sources import Declarations

OLD = pd.DataFrame({"year": [2000, 2001, 2002], "Price (2025 USD/W)": [4, 3, 2.5]})
NEW = pd.DataFrame({"year": [2002, 2003], "Price (2025 USD/kW)": [2400, 2000]})
BUILT = pd.DataFrame({"year": [1999, 2000, 2001, 2002, 2003], "Capacity (GW)": [1, 2, 4, 8, 16]})


def prepared(sources, join=None, units=(), **declared):
    inputs = {
        name: Input(data, name, name, Declarations(**declared)) for name, data in sources.items()
    }
    frames = ingest(inputs, True, {"pv": Join(**join)} if join else {}, units)
    return validate(build_experience(normalise(frames, MoneySettings())))


def test_spliced_costs_are_joined_to_production_in_one_unit():
    join = {
        "cost": [{"source": "old", "years": ":2001"}, {"source": "new"}],
        "production": [{"source": "built"}],
    }
    found = prepared({"old": OLD, "new": NEW, "built": BUILT}, join, units=["kW"])
    assert found["series"]["cost"].tolist() == [4000, 3000, 2400, 2000]
    assert found["series"]["experience"].tolist() == [2e6, 4e6, 8e6, 16e6]
    assert "At the joint in 2002, from old to new, the cost changes by -20.0%." in set(
        found["notes"]["message"]
    )
    rows = found["lineage"].query("year == 2002")[["quantity", "source", "lines"]]
    assert rows.to_numpy().tolist() == [["cost", "new", "2"], ["experience", "built", "5"]]


def test_parts_that_overlap_or_differ_in_kind_are_refused():
    with pytest.raises(InputError, match="old and new both have 2002"):
        prepared({"old": OLD, "new": NEW}, {"cost": [{"source": "old"}, {"source": "new"}]})
    energy = NEW.set_axis(["year", "Price (2025 USD/kWh)"], axis=1)
    with pytest.raises(InputError, match="new, line 3: cost_per is kWh"):
        prepared(
            {"old": OLD, "new": energy},
            {"cost": [{"source": "old"}, {"source": "new", "years": "2003:"}]},
        )


def test_a_quick_look_joins_a_file_of_costs_to_one_of_production():
    assert api.prepare(OLD, BUILT)[["cost", "experience"]].to_numpy().tolist() == [
        [4, 2],
        [3, 4],
        [2.5, 8],
    ]


def test_a_correction_is_made_while_it_applies_and_reported_when_it_does_not():
    made = {"year": 2001, "was": 3, "value": 3.3, "reason": "a misprint"}
    found = prepared({"old": OLD}, corrections=[made, made | {"year": 2002}])
    assert found["series"]["cost"].tolist() == [4, 3.3, 2.5]
    assert found["steps"].query("year == 2001")["value"].tolist() == [3, 3.3]
    [warning] = found["notes"].query("level == 'warning'")["message"]
    assert "2002 from 3 to 3.3 (a misprint) no longer applies" in warning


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
    assert size_in(unit, other) == pytest.approx(size, nan_ok=True)


def test_converting_converted_money_changes_nothing():
    once = api.prepare(OLD, money="EUR2020")
    again = api.prepare(once[["year", "cost", "currency", "price_year"]], money="EUR2020")
    assert again["cost"].tolist() == once["cost"].tolist()


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"cost": [9, 0.8, 7]}, "cost of 2001"),
        ({"cost": [0.9, 8, 7]}, "cost of 2000"),
        ({"cost": [9, 8, 7000]}, "cost of 2002"),
        (
            {"cost": [9, 8, 7], "production": [1, 1, 5], "cumulative_production": [1, 2, 3]},
            "disagree in 2002",
        ),
    ],
)
def test_likely_slips_are_warned_of(columns, message):
    with pytest.warns(DoublingsWarning) as caught:
        api.prepare(pd.DataFrame({"year": [2000, 2001, 2002], **columns}))
    assert any(message in str(warning.message) for warning in caught)
