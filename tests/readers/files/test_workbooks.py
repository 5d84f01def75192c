"""Workbooks: their formats, ranges, stray cells and formulas without a value."""

import zipfile

import openpyxl
import xlsxwriter

from doublings import api
from doublings.readers.series import read_series
from doublings.settings.reading import ReadOptions
from support import CASES
from support.messages import expect, refused


def read(path, **options):
    return read_series(path, ReadOptions(**options), "x", path.name)


def test_a_stray_cell_is_named_and_takes_no_memory():
    reading = read(CASES / "stray-cell.xlsx")
    assert reading.rows["cost"].tolist() == [100, 91, 82, 73, 64]
    expect(reading.warnings, "stray-cells", "Sheet1!XFD1048576")


def test_a_sheet_with_many_far_cells_is_refused_naming_one(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        book.add_worksheet("Far").write_column("XFD1000000", range(30))
    with refused("too-large", "30 million", at="Far!XFD1000029"):
        read(tmp_path / "book.xlsx")


def test_repeated_ods_rows_are_counted_before_they_are_made(tmp_path):
    cell = '<table:table-cell table:number-columns-repeated="999" office:value="1"/>'
    row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    with zipfile.ZipFile(tmp_path / "file", "w") as book:
        book.writestr("content.xml", f'<table:table table:name="A">{row}</table:table>')
    with refused("too-large", "30 million", at="ALK1000000"):
        read(tmp_path / "file")


def test_an_ods_sheet_is_read(tmp_path):
    def cell(text):
        content = f"<text:p>{text}</text:p>"
        return f'<table:table-cell office:value-type="string">{content}</table:table-cell>'

    text = "year,cost,cumulative_production 2000,1200.5,10 2001,900,2500 2002,700.25,4000"
    rows = "".join(
        f"<table:table-row>{''.join(map(cell, line.split(',')))}</table:table-row>"
        for line in text.split()
    )
    with zipfile.ZipFile(tmp_path / "file", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr("content.xml", f'<table:table table:name="A">{rows}</table:table>')
    assert read(tmp_path / "file").rows["cost"].tolist() == [1200.5, 900, 700.25]


def test_a_formula_without_its_value_is_refused_only_where_it_is_used(tmp_path):
    with refused("uncached-formula", at="Sheet1!B4"):
        api.prepare(CASES / "uncached-formulas.xlsx")
    book = openpyxl.Workbook()
    for row in (["year", "cost", "check"], [2000, 9, "=B2"], [2001, 8, "=B3"]):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    rows = read(tmp_path / "book.xlsx").rows
    assert rows[["cost", "fault"]].to_numpy().tolist() == [[9, ""], [8, ""]]


def test_the_zero_that_a_program_writes_for_a_formula_is_no_production(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for line, row in enumerate([["year", "cost", "production"], [2000, 9, "=1+1"]]):
            sheet.write_row(line, 0, row)
    with refused("uncached-formula", at="C2"):
        api.prepare(tmp_path / "book.xlsx")


def test_a_range_picks_its_cells(reference):
    found = read(next((reference / "irena").iterdir()), sheet="Fig 1.11", range="C9:F11").rows
    assert found[["year", "cost", "cumulative_production"]].to_numpy().tolist() == [
        [2010, 10082, 1266],
        [2011, 11879, 1705],
    ]
