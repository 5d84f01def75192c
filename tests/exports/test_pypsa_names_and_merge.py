"""PyPSA-Eur's names, and the merge into its own file."""

import pytest

from doublings.exports.pypsa_merge import merge_custom_costs
from doublings.exports.pypsa_names import doubts_about_name
from doublings.settings.outputs import PypsaName
from support.messages import expect, refused

HEADER = "planning_horizon,technology,parameter,value,unit,source,further description"
OURS = f"{HEADER}\n" + "".join(
    f"{year},onwind,investment,900,EUR/kW,doublings: A,\n" for year in (2030, 2050)
)


@pytest.mark.parametrize(
    ("technology", "parameter", "per", "kind", "fact"),
    [
        ("solar", "investment", "kW", "pypsa-overwrites", '"solar-utility"'),
        ("CCGT", "fuel", "kWh", "pypsa-overwrites", '"gas"'),
        ("onwnd", "investment", "kW", "unknown-pypsa-technology", '"onwind"'),
        ("battery storage", "investment", "kW", "pypsa-investment-unit", "per kW"),
        ("onwind", "capex", "kW", "unknown-pypsa-parameter", '"capex"'),
    ],
)
def test_a_name_that_would_not_take_effect_is_doubted(technology, parameter, per, kind, fact):
    [doubt] = doubts_about_name(PypsaName(technology=technology, parameter=parameter), per)
    expect([doubt], kind, fact)


@pytest.mark.parametrize(("technology", "per"), [("onwind", "kW"), ("battery storage", "kWh")])
def test_a_name_that_takes_effect_is_not_doubted(technology, per):
    name = PypsaName(technology=technology, parameter="investment")
    assert not list(doubts_about_name(name, per))


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_the_models_rows_stay_to_the_byte_and_a_second_merge_replaces_ours(end):
    theirs = f'\ufeff{HEADER}{end}all,"H2",marginal_cost,0.0,EUR/MWh,"two{end}lines",'.encode()
    once = merge_custom_costs(theirs, "f", OURS).content
    assert once == theirs + OURS.removeprefix(HEADER).replace("\n", end).encode()
    renamed = OURS.replace("900", "800").replace(": A", ": B")
    assert (
        merge_custom_costs(once, "f", renamed).content
        == merge_custom_costs(theirs, "f", renamed).content
    )


@pytest.mark.parametrize(
    ("row", "added", "kind"),
    [
        ("2030,onwind,investment", 1, "pypsa-row-exists"),
        ("all,onwind,investment", 0, "pypsa-row-exists"),
        ("all,onwind,capital_cost", 2, "pypsa-row-overridden"),
        ("2050,all,investment", 2, "pypsa-row-overridden"),
    ],
)
def test_a_row_of_the_models_that_defeats_ours_is_kept_and_told_of(row, added, kind):
    found = merge_custom_costs(f"{HEADER}\n{row},1,EUR/kW,own,\n".encode(), "f", OURS)
    assert (found.kept, found.added) == (1, added)
    assert [warning.kind for warning in found.warnings] == [kind]


def test_another_file_is_not_merged_into():
    with refused("no-column", "planning_horizon", at="f"):
        merge_custom_costs(b"technology,parameter,value\nonwind,FOM,1\n", "f", OURS)
