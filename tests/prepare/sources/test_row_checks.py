"""Rows whose values cannot be right."""

import pytest

from support.messages import expect, refused
from support.preparing import converted


@pytest.mark.parametrize(
    ("row", "kind"),
    [
        ("t{0},2000,-{0}", "cost-not-positive"),
        ("t{0},2000,x{0}", "bad-number"),
        ("t{0},z{0},1", "bad-year"),
        ("t{0},2000,1\nt{0},2000,2", "repeated-year"),
    ],
)
@pytest.mark.parametrize("count", [20, pytest.param(2000, marks=pytest.mark.slow)])
def test_faults_of_one_kind_are_counted_and_hide_no_other(tmp_path, row, kind, count):
    rows = [row.format(index) for index in range(1, count + 1)]
    text = "\n".join(["technology,year,cost,production", *rows, "z,2000,1,-1"])
    (tmp_path / "file").write_text(text)
    with refused("negative-production", -1, at=f"line {len(text.splitlines())}") as caught:
        converted(tmp_path / "file")
    faults = caught.value.faults
    assert [fault.kind for fault in faults] == [kind] * 6 + ["negative-production"]
    expect(faults[5:6], kind, f" {count - 5:,} ")
