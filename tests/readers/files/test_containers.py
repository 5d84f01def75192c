import gzip
import zipfile

import openpyxl
import pytest
import xlsxwriter

from doublings import api
from doublings.errors import DoublingsWarning, InputError
from support import CASES

CLEAN = "year,cost,cumulative\n2000,9,1\n2001,8,2\n"


def test_a_gzipped_file_is_read_whatever_its_name_and_refused_when_cut_off(tmp_path):
    packed = gzip.compress(CLEAN.encode())
    (tmp_path / "whole.csv").write_bytes(packed)
    (tmp_path / "cut.gz").write_bytes(packed[:-9])
    assert api.prepare(tmp_path / "whole.csv")["cost"].tolist() == [9, 8]
    with pytest.raises(InputError, match="cut off"):
        api.prepare(tmp_path / "cut.gz")


def test_a_gzipped_file_is_not_unpacked_beyond_the_limit(tmp_path):
    (tmp_path / "file").write_bytes(gzip.compress(bytes(2**24)) * 17)
    with pytest.raises(InputError, match="limit of 256 MB"):
        api.prepare(tmp_path / "file")


@pytest.mark.parametrize("cells", ["B3:C5", "$b$3:$c$5", "B3:C"])
def test_a_range_picks_lines_and_fields_of_a_text_file(tmp_path, cells):
    (tmp_path / "file").write_text(
        "year,cost,x,y\n\n1990,year,cost,price\n1,2000,9,1\n2,2001,8,1\n"
    )
    found = api.prepare(tmp_path / "file", range=cells)
    assert found[["year", "cost", "lines"]].to_numpy().tolist() == [[2000, 9, "4"], [2001, 8, "5"]]


def test_json_rows_are_a_table(tmp_path):
    (tmp_path / "file").write_text('[\n{"year": 2000, "cost": 9},\n{"cost": 8, "year": 2001}\n]')
    found = api.prepare(tmp_path / "file")
    assert found[["cost", "lines"]].to_numpy().tolist() == [[9, "2"], [8, "3"]]


def test_a_stray_cell_is_named_and_takes_no_memory():
    with pytest.warns(DoublingsWarning) as caught:
        assert api.prepare(CASES / "stray-cell.xlsx")["cost"].tolist() == [100, 91, 82, 73, 64]
    assert any("Sheet1!XFD1048576" in str(warning.message) for warning in caught)


def test_a_sheet_with_many_far_cells_is_refused_naming_one(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        book.add_worksheet("Far").write_column("XFD1000000", range(30))
    with pytest.raises(InputError, match=r"Far!XFD1000029: .* limit of 30 million"):
        api.prepare(tmp_path / "book.xlsx")


def test_repeated_ods_rows_are_counted_before_they_are_made(tmp_path):
    cell = '<table:table-cell table:number-columns-repeated="999" office:value="1"/>'
    row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    with zipfile.ZipFile(tmp_path / "file", "w") as book:
        book.writestr("content.xml", f'<table:table table:name="A">{row}</table:table>')
    with pytest.raises(InputError, match=r"ALK1000000: .* limit of 30 million"):
        api.prepare(tmp_path / "file")


def test_a_formula_without_its_value_is_refused_only_where_it_is_used(tmp_path):
    with pytest.raises(InputError, match=r"Sheet1!B4: .* recalculate and save"):
        api.prepare(CASES / "uncached-formulas.xlsx")
    book = openpyxl.Workbook()
    for row in (["year", "cost", "check"], [2000, 9, "=B2"], [2001, 8, "=B3"]):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    assert api.prepare(tmp_path / "book.xlsx")["cost"].tolist() == [9, 8]


def test_the_zero_that_a_program_writes_for_a_formula_is_no_production(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for line, row in enumerate([["year", "cost", "production"], [2000, 9, "=1+1"]]):
            sheet.write_row(line, 0, row)
    with pytest.raises(InputError, match=r"C2: .* recalculate and save"):
        api.prepare(tmp_path / "book.xlsx")
