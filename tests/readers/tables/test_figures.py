"""Codes for a missing figure, and production that is the sum of several columns or rows."""

import openpyxl
import pytest

from doublings.readers.grid import Grid
from doublings.readers.series import read_series
from doublings.readers.tables.figures import read_figures
from doublings.readers.tables.sums import sum_labelled_rows
from doublings.settings.reading import ReadOptions
from support import CASES
from support.messages import expect, of_kind, refused
from support.readings import column, read

BOTH = {"columns": {"production": ["North", "South"]}}


def regions(*rows, header="year,cost,North,South"):
    return "\n".join([header, *(f"{2016 + at},9,{row}" for at, row in enumerate(rows)), ""])


def test_a_declared_zero_is_missing_in_every_column_of_figures():
    reading = read(CASES / "zero-is-missing.csv", missing=[0])
    assert column(reading, "cost") == [None, 90, 70, 58, 47, None]
    assert column(reading, "production") == [None, 4, 9, 20, 41, 80]
    expect(reading.notes, "missing-code", "2012,2017")


@pytest.mark.parametrize(("cell", "code"), [("TBD", "tbd"), ("-999.0", -999), ('"9,999"', "9999")])
def test_a_code_is_known_however_it_is_typed(cell, code):
    assert column(read(f"year,cost\n2016,9.5\n2017,{cell}\n", missing=[code]), "cost") == [
        9.5,
        None,
    ]


def test_a_footers_code_is_that_of_the_cell_and_not_of_the_scaled_cost():
    text = "year,cost (thousand USD/t)\n2016,0.999\n2017,999\n999 = not available\n"
    assert column(read(text), "cost") == [999, None]


def test_a_sum_is_that_of_its_columns_and_leaves_none_of_them_unused():
    reading = read(CASES / "sales-by-region.csv", **BOTH)
    assert column(reading, "production") == [10, 20, 40, 80, 160]
    assert (reading.columns["production"], reading.left_out) == ("North + South", [])
    assert [part.number for part in reading.tables[0].roles["production"]] == [2, 3]


@pytest.mark.parametrize("cell", ["", "n/a", "-1"])
def test_a_sum_that_lacks_a_part_has_no_figure_and_is_warned_of(cell):
    reading = read(regions("1,2", f"3,{cell}", ",", "0,5"), missing=[-1], **BOTH)
    assert column(reading, "production") == [3, None, None, 5]
    assert "2018" not in expect(reading.warnings, "incomplete-sum", 2017, '"South"')


def test_the_parts_of_a_sum_are_brought_to_one_unit_unless_it_is_read_strictly():
    text = regions("1,2", header="year,cost,A (GW),B (MW)")
    columns = {"year": "#1", "cost": "#2", "production": ["#3", "#4"]}
    reading = read(text, columns=columns)
    assert (column(reading, "production"), column(reading, "production_unit")) == ([1.002], ["GW"])
    strictly = read(text, columns=columns, strict=True)
    assert column(strictly, "production") == [3]
    expect(strictly.warnings, "sum-of-different-units", "GW and MW")


def test_parts_in_units_of_different_kinds_are_added_only_under_a_declared_unit():
    text = regions("1,2", header="year,cost,Sales (cars),Sales (GW)")
    columns = {"production": ["#3", "#4"]}
    with refused("inconvertible-unit", "--unit", at="line 2"):
        read(text, columns=columns)
    assert column(read(text, columns=columns, unit="GW"), "production") == [3]


@pytest.mark.parametrize(
    ("row", "columns", "kind", "fact", "at"),
    [
        ("1,x", {"production": ["North", "South"]}, "bad-number", '"South"', "line 2"),
        ("1,2,3", {"production": ["North", "South"]}, "overlong-row", "", "line 2"),
        ("1,2", {"production": ["North", "Suoth"]}, "no-column", '"Suoth"', "a.csv"),
        ("1,2", {"production": ["North", "#3"]}, "column-in-two-roles", '"North"', "a.csv"),
        ("1,2", {"production": ["#3", "#4"], "cost": "#4"}, "column-in-two-roles", "", "a.csv"),
        ("1,2", {"cost": ["North", "South"]}, "sum-not-for-role", "", "columns.cost"),
    ],
)
def test_a_sum_that_cannot_be_right_is_refused(row, columns, kind, fact, at):
    with refused(kind, fact, at=at):
        read(regions(row), columns=columns)


def test_a_sum_is_traced_to_each_of_its_cells_and_a_bad_cost_spares_it(tmp_path):
    book = openpyxl.Workbook()
    for row in (["year", "North", "cost", "South"], [2016, 1, 9, 2], [2017, 3, "=C2-1", 4]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    rows = read_series(tmp_path / "a.xlsx", ReadOptions(**BOTH), "a", "a.xlsx").rows
    assert rows["production_cell"].tolist() == ["Sheet!B2+D2", "Sheet!B3+D3"]
    expect(rows["fault"], "uncached-formula", at="Sheet!C3")
    assert rows["only_cost_at_fault"].tolist() == [False, True]


def test_labelled_rows_are_added_by_their_keys():
    rows = [["who", "year", "value"], ["N", 2016, 1], ["N", 2017, 2], ["S", 2016, 4]]
    table = Grid("a.csv", rows, [1, 2, 3, 4]).below(0)
    parts = {"N": [0, 1], "S": [2]}
    summed, _ = sum_labelled_rows(table, 2, parts, table.column(1), [""] * 3, labelled=False)
    figures = read_figures(summed, {"production": 2}, ReadOptions())
    assert figures.values["production"] == pytest.approx([5, float("nan")], nan_ok=True)
    assert summed.trace(0, 2) == ("2,4", "")
    assert of_kind(figures.warnings, "incomplete-sum")


def test_sums_and_codes_are_stored_as_they_are_declared():
    options = ReadOptions(missing=["0", "tbd"], **BOTH)
    assert options.model_dump(mode="json", exclude_defaults=True) == BOTH | {"missing": [0, "tbd"]}
