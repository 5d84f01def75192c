"""Reading a study's sources: joins, corrections, and the shipped indices and rates."""

import pandas as pd

from doublings.prepare.money.conversion import normalise
from doublings.prepare.series.experience import build_experience
from doublings.prepare.series.validation import validate
from doublings.prepare.sources.ingest import Input, ingest, read_input
from doublings.settings.money import MoneySettings
from doublings.settings.selection import Join
from doublings.settings.sources import Declarations
from support.messages import expect, refused
from support.preparing import notes_in, prepared

OLD = pd.DataFrame({"year": [2000, 2001, 2002], "Price (2025 USD/W)": [4, 3, 2.5]})
NEW = pd.DataFrame({"year": [2002, 2003], "Price (2025 USD/kW)": [2400, 2000]})
BUILT = pd.DataFrame({"year": [1999, 2000, 2001, 2002, 2003], "Capacity (GW)": [1, 2, 4, 8, 16]})


def from_sources(sources, join=None, units=(), **declared):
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
    found = from_sources({"old": OLD, "new": NEW, "built": BUILT}, join, units=["kW"])
    assert found["series"]["cost"].tolist() == [4000, 3000, 2400, 2000]
    assert found["series"]["experience"].tolist() == [2e6, 4e6, 8e6, 16e6]
    expect(notes_in(found, "note"), "cost-joint", 2002, "old", "new", "-20.0%")
    rows = found["lineage"].query("year == 2002")[["quantity", "source", "lines"]]
    assert rows.to_numpy().tolist() == [["cost", "new", "2"], ["experience", "built", "5"]]


def test_parts_that_overlap_or_differ_in_kind_are_refused():
    with refused("overlapping-parts", "old", "new", 2002, at="config/sources.yaml, series.pv.cost"):
        from_sources({"old": OLD, "new": NEW}, {"cost": [{"source": "old"}, {"source": "new"}]})
    energy = NEW.set_axis(["year", "Price (2025 USD/kWh)"], axis=1)
    with refused("inconvertible-unit", "cost_per", "kWh", at="new, line 3"):
        from_sources(
            {"old": OLD, "new": energy},
            {"cost": [{"source": "old"}, {"source": "new", "years": "2003:"}]},
        )


def test_a_quick_look_joins_a_file_of_costs_to_one_of_production():
    rows = prepared(OLD, BUILT)["series"]
    assert rows[["cost", "experience"]].to_numpy().tolist() == [[4, 2], [3, 4], [2.5, 8]]


def test_a_correction_is_made_while_it_applies_and_reported_when_it_does_not():
    made = {"year": 2001, "was": 3, "value": 3.3, "reason": "a misprint"}
    found = from_sources({"old": OLD}, corrections=[made, made | {"year": 2002}])
    assert found["series"]["cost"].tolist() == [4, 3.3, 2.5]
    assert found["steps"].query("year == 2001")["value"].tolist() == [3, 3.3]
    [warning] = notes_in(found, "warning")
    expect([warning], "outdated-correction", "2002 from 3 to 3.3", "a misprint", at="old")


def test_a_readers_fault_keeps_its_kind_through_a_join():
    with refused("bad-number", "lots", at="frame 2, line 3"):
        prepared(OLD, BUILT.assign(**{"Capacity (GW)": [1, "lots", 4, 8, 16]}))


def test_a_shipped_table_is_read_anew_when_it_changes_and_no_caller_can_change_it(tmp_path):
    file = tmp_path / "indices.csv"
    item = Input(file, "starter-indices", "starter-indices", Declarations(kind="indices"))
    file.write_text("currency,year,index\nUSD,2000,100\n")
    first = read_input(item, item.name)
    first.rows.loc[:, "value"] = 0.0
    first.columns.clear()
    again = read_input(item, item.name)
    assert (again.rows["value"].tolist(), again.columns) == ([100], {"index": "index"})
    file.write_text("currency,year,index\nUSD,2000,101\n")
    assert read_input(item, item.name).rows["value"].tolist() == [101]
