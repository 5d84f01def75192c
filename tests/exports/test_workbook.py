"""What a spreadsheet program sees of a built study."""

import csv

import openpyxl
import pandas as pd
import pytest

from support.exports import exported
from support.studies import AWKWARD, table

pytestmark = pytest.mark.slow


def test_the_workbook_has_the_numbers_and_credits_its_sources(starter):
    sheets = pd.read_excel(exported(starter, "results.xlsx"), sheet_name=None, engine="openpyxl")
    assert sheets["fits"]["learning_rate"].tolist() == pytest.approx(
        table(starter, "fits")["learning_rate"].tolist()
    )
    assert "© IRENA 2024" in sheets["sources"].set_index("part")["credit"]["onshore-wind"]


def test_no_text_is_a_formula_in_what_a_spreadsheet_opens(awkward):
    book = openpyxl.load_workbook(exported(awkward, "results.xlsx"))
    assert [cell.value for cell in book["headlines"]["A"][1:]] == sorted(AWKWARD)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    for name in ("iamc.csv", "custom_costs.csv"):
        cells = [
            cell
            for row in csv.reader(exported(awkward, name).read_text().splitlines())
            for cell in row
        ]
        assert any(cell.startswith("'=") for cell in cells)
        assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)
    assert "all" not in set(pd.read_csv(exported(awkward, "custom_costs.csv"))["technology"])
    assert "=1+1" in set(table(awkward, "fits")["technology"])
