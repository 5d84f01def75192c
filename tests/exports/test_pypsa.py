"""PyPSA-Eur's names, and the merge into its own file."""

import pytest

from doublings.errors import InputError
from doublings.exports.pypsa_merge import merged
from doublings.exports.pypsa_names import doubts_about_name
from doublings.settings.outputs import PypsaName

HEADER = "planning_horizon,technology,parameter,value,unit,source,further description"
OURS = f"{HEADER}\n" + "".join(
    f"{year},onwind,investment,900,EUR/kW,doublings: A,\n" for year in (2030, 2050)
)


@pytest.mark.parametrize(
    ("technology", "parameter", "per", "doubt"),
    [
        ("solar", "investment", "kW", 'Name "solar-utility"'),
        ("CCGT", "fuel", "kWh", 'Name "gas"'),
        ("onwnd", "investment", "kW", 'Did you mean "onwind"'),
        ("battery storage", "investment", "kW", "is not per kW"),
        ("onwind", "capex", "kW", "no parameter"),
        ("onwind", "investment", "kW", ""),
        ("battery storage", "investment", "kWh", ""),
    ],
)
def test_a_name_that_would_not_take_effect_is_doubted(technology, parameter, per, doubt):
    found = list(doubts_about_name(PypsaName(technology=technology, parameter=parameter), per))
    assert [doubt in text for text in found] == [True] * bool(doubt)


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_the_models_rows_stay_to_the_byte_and_a_second_merge_replaces_ours(end):
    theirs = f'\ufeff{HEADER}{end}all,"H2",marginal_cost,0.0,EUR/MWh,"two{end}lines",'.encode()
    once = merged(theirs, "f", OURS).content
    assert once == theirs + OURS.removeprefix(HEADER).replace("\n", end).encode()
    renamed = OURS.replace("900", "800").replace(": A", ": B")
    assert merged(once, "f", renamed).content == merged(theirs, "f", renamed).content


@pytest.mark.parametrize(
    ("row", "added", "warning"),
    [
        ("2030,onwind,investment", 1, "which is kept"),
        ("all,onwind,investment", 0, "which is kept"),
        ("all,onwind,capital_cost", 2, "overrides"),
        ("2050,all,investment", 2, "overrides"),
    ],
)
def test_a_row_of_the_models_that_defeats_ours_is_kept_and_told_of(row, added, warning):
    found = merged(f"{HEADER}\n{row},1,EUR/kW,own,\n".encode(), "f", OURS)
    assert (found.kept, found.added) == (1, added)
    assert [warning in text for text in found.warnings] == [True]


def test_another_file_is_not_merged_into():
    with pytest.raises(InputError, match="f: it lacks the columns"):
        merged(b"technology,parameter,value\nonwind,FOM,1\n", "f", OURS)
