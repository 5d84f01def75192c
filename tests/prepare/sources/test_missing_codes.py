"""Figures that are all nines, and may stand for no value."""

import re

import pytest

from doublings.bundled import PACKAGE
from support.messages import expect, of_kind, refused
from support.preparing import converted, written
from support.readings import column, read

KIND = "possible-missing-code"
COSTS = [1000, 860, 770, 660, 600, 520]
YEARLY = [100, 150, 220, 330, 480, 700]
TOTALS = [100, 250, 470, 800, 1280, 1980]


def table(costs=COSTS, amounts=YEARLY, header="Price (2020 USD/kW),Production (MW)"):
    rows = zip(range(2015, 2021), costs, amounts, strict=True)
    return f"Year,{header}\n" + "".join("{},{},{}\n".format(*row) for row in rows)


def totals(amounts):
    return table(amounts=amounts, header="Price (2020 USD/kW),Cumulative production (MW)")


@pytest.mark.parametrize(
    ("text", "years", "code", "role", "left"),
    [
        (
            table(amounts=[100, 150, 220, 9999, 480, 700]),
            2018,
            9999,
            "production",
            [100, 150, 220, 480, 700],
        ),
        (totals([*TOTALS[:5], 99999]), 2020, 99999, "cumulative_production", TOTALS[:5]),
        (table([*COSTS[:5], 999]), 2020, 999, "cost", COSTS[:5]),
        (table([9999, 9999, *COSTS[2:]]), "2015-2016", 9999, "cost", COSTS[2:]),
        (table([*COSTS[:5], 999.9]), 2020, 999.9, "cost", COSTS[:5]),
        (
            table([*COSTS[:5], 999], header="Price (thousand USD),Production"),
            2020,
            999,
            "cost",
            [1000 * cost for cost in COSTS[:5]],
        ),
    ],
    ids=["production", "last total", "last cost", "two at the start", "decimal", "scaled"],
)
def test_nines_far_off_their_course_are_warned_of_until_declared(text, years, code, role, left):
    expect(read(text).warnings, KIND, years, f"--missing {code}.")
    declared = read(text, missing=[code])
    assert not of_kind(declared.warnings, KIND)
    assert [figure for figure in column(declared, role) if figure] == left


@pytest.mark.parametrize(
    "text",
    [
        table([999, *COSTS[1:]]),
        table([1499, 1299, 999, 999, 799, 699]),
        table([*COSTS[:5], 9990]),
        table([*COSTS[:5], 99]),
        table(amounts=[140, 210, 310, 460, 680, 999]),
        table(amounts=[100, 150, 0, 330, 480, 700]),
        table(amounts=[300, 700, 250, 999, 600, 280]),
    ],
    ids=["first", "list prices", "a zero after", "two nines", "growth", "zero", "rough"],
)
def test_other_figures_are_left_alone(text):
    assert not of_kind(read(text).warnings, KIND)


def test_an_excluded_cost_is_not_warned_of():
    assert not of_kind(read(table([*COSTS[:5], 999]), exclude=[2020]).warnings, KIND)


@pytest.mark.parametrize(
    ("text", "kind", "code"),
    [
        (table([*COSTS[:5], -99]), "cost-not-positive", -99),
        (
            table([*COSTS[:5], -99], header="Price (thousand USD),Production"),
            "cost-not-positive",
            -99,
        ),
        (table(amounts=[*YEARLY[:5], -999]), "negative-production", -999),
        (totals([*TOTALS[:5], -99.9]), "negative-cumulative-production", -99.9),
        (totals([*TOTALS[:4], 99999, 1980]), "cumulative-falls", 99999),
    ],
    ids=["cost", "scaled", "production", "total", "peak"],
)
def test_the_refusal_of_a_code_names_it(tmp_path, text, kind, code):
    with refused(kind, f"--missing {code}.", at="line 7"):
        converted(*written(tmp_path, text))


@pytest.mark.slow
def test_no_published_series_has_a_stray_code(reference):
    for file in (PACKAGE.parents[1] / "data/starter/series.csv", *reference.glob("pcdb/*.csv")):
        if re.search(rb"(?<![1-8])9\.?9\.?9", file.read_bytes()):
            assert not of_kind(read(file).warnings, KIND), file
