"""Which sheet of a workbook is read, and that no other table is dropped in silence."""

import openpyxl
import pytest

from support.messages import expect, refused
from support.readings import column, prepared, read

COVER = [["Prices and volumes"], ["Date", "unknown"]]
PRICES = [["Year", "Price"], [2016, 9], [2017, 8]]
BARE = [["x", "y"], [2016, 1], [2017, 2]]


@pytest.fixture
def workbook(tmp_path):
    def write(**sheets):
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "a.xlsx")
        return tmp_path / "a.xlsx"

    return write


def test_a_table_on_another_sheet_is_warned_of_until_a_sheet_is_chosen(workbook):
    file = workbook(Notes=[["From the annual report"]], Prices=PRICES, Volumes=BARE)
    warning = expect(read(file).warnings, "unused-sheets", '"Prices"', '"Volumes"', "--sheet NAME")
    assert "Notes" not in warning
    assert read(file, sheet="Prices").warnings == []


def test_a_chosen_sheet_that_is_not_enough_leads_to_the_others(workbook):
    file = workbook(Prices=PRICES, Volumes=[["Year", "Shipments"], *BARE[1:]])
    expect(prepared(file, sheet="Prices").notes, "sheet-of-costs-only", '"Volumes"', "recipe")
    with refused("no-costs", '"Prices"', "recipe", at="a.xlsx"):
        prepared(file, sheet="Volumes")


def test_a_cover_sheet_is_not_taken_for_the_table(workbook):
    reading = read(workbook(Cover=COVER, Data=BARE), columns={"cost": "y"})
    assert column(reading, "cost") == [1, 2]
    assert reading.warnings == []


def test_of_sheets_that_hold_a_table_each_none_is_chosen_for_the_user(workbook):
    with refused("several-sheets", '"One"', '"Two"', "--sheet NAME", at="a.xlsx"):
        read(workbook(One=BARE, Two=BARE), columns={"cost": "#2"})


@pytest.mark.slow
def test_the_battery_workbook_is_refused_until_a_sheet_and_a_column_for_each_role_are_named(
    reference,
):
    file = reference / "batteries/ziegler-trancik-2021.xlsx"
    with refused("several-sheets", "RepreSeries_Price_All_Cells", at=file.name):
        read(file, columns={"cost": "#2"})
    with refused("column-in-two-roles", "DependentAxisData", at=file.name):
        read(file, sheet="RepreSeries_Price_cy", columns={"cost": "#2", "production": "#2"})
