"""A workbook's number formats can scale a figure and mark a year."""

import openpyxl
import pytest

from support.messages import of_kind
from support.readings import read, values


@pytest.mark.parametrize(
    ("code", "cost"),
    [
        ("#,##0,", 9000),
        ('"$"#,##0.0,,_);[Red]\\(0.0,,\\)', 9),
        ('#,##0,"k"', 9e6),
        ("#,##0", 9e6),
        ("0.00E+00", 9e6),
    ],
)
def test_a_workbook_is_read_as_its_number_formats_show_it(tmp_path, code, cost):
    sheet = openpyxl.Workbook().active
    for row in (["Year", "Cost"], [2016, 9e6], [2017, 8e6]):
        sheet.append(row)
    for cell, number_format in (("A2", '0"A"'), ("A3", '0"F"'), ("B2", code)):
        sheet[cell].number_format = number_format
    sheet.parent.save(tmp_path / "a.xlsx")
    reading = read(tmp_path / "a.xlsx")
    assert values(reading, "year", "cost") == [(2016, cost)]
    assert bool(of_kind(reading.notes + reading.warnings, "scaled-by-format")) == (cost != 9e6)
