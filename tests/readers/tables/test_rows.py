"""A row that cannot be read stays, with a fault that has its kind and its place."""

import pytest

from doublings.readers.series import read_series
from doublings.settings.reading import ReadOptions
from support.messages import expect, refused
from support.readings import read


def rows_of(tmp_path, text):
    (tmp_path / "a.csv").write_text(text)
    return read_series(tmp_path / "a.csv", ReadOptions(), "a", "a.csv").rows


@pytest.mark.parametrize(
    ("row", "kind", "only_cost"),
    [
        ("2017,x,2,USD", "bad-number", True),
        ("2017,8,x,USD", "bad-number", False),
        ("2017,x,x,USD", "bad-number", False),
        ("soon,x,2,USD", "bad-year", False),
        ("2017,x,2,USD,5", "overlong-row", False),
        ("2017,8,2,bananas", "unknown-money", False),
    ],
)
def test_a_fault_spares_the_production_only_if_it_lies_in_the_cost(tmp_path, row, kind, only_cost):
    rows = rows_of(tmp_path, f"year,cost,production,currency\n2016,9,1,USD\n{row}\n2018,7,3,USD\n")
    expect(rows["fault"], kind, at="a.csv, line 3")
    assert rows["fault"].tolist()[::2] == ["", ""]
    assert rows["only_cost_at_fault"].tolist() == [False, only_cost, False]


def test_faults_keep_their_kinds_when_costs_and_production_are_joined(tmp_path):
    text = "item,year,value\ncost,2016,x\nsales,2015,y\ncost,2017,8\nsales,2018,3\n"
    rows = rows_of(tmp_path, text).sort_values("year")
    assert [fault and (fault.kind, fault.place) for fault in rows["fault"]] == [
        ("bad-number", "a.csv, line 3"),
        ("bad-number", "a.csv, line 2"),
        "",
        "",
    ]
    assert rows["only_cost_at_fault"].tolist() == [False, True, False, False]


def test_a_header_without_rows_is_refused():
    with refused("no-rows", at="a.csv"):
        read("year,cost,production\n")
