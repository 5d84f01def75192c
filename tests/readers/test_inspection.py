"""What `inspect` finds in a file: its tables, its columns, and the roles that a fit gives them."""

import gzip
import json

import pandas as pd
import pytest

from doublings.errors import InputError
from doublings.readers import grid, inspection
from doublings.readers.inspection import inspect_file
from doublings.readers.inspection_text import inspection_text
from doublings.settings.sources import Declarations
from support import CASES
from support.messages import expect, refused
from support.readings import PLAIN, read


@pytest.fixture
def sheets(tmp_path):
    def of(data, name="a.csv", **declared):
        if isinstance(data, str | bytes):
            (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
            data = tmp_path / name
        return inspect_file(data, Declarations(**declared), "a", name)

    return of


def roles(table):
    return {c.number: c.meaning.role for c in table.columns if c.meaning.role}


def workbook(path, frames):
    with pd.ExcelWriter(path) as writer:
        for name, rows in frames.items():
            pd.DataFrame(rows).to_excel(writer, sheet_name=name, header=False, index=False)
    return path


def test_a_column_has_its_number_values_role_and_money(sheets):
    [sheet] = sheets("Year,Note,Price (k€2015/kW),Sales (MW)\n2016,a,9,10\n2017,a,8,10\n")
    [table] = sheet.tables
    assert (table.range, table.size, sheet.fault) == ("A1:D3", 2, None)
    assert roles(table) == {1: "year", 3: "cost", 4: "production"}
    _, note, price, sales = table.columns
    assert (note.samples, sales.samples, sales.meaning.unit) == (["a"], ["10", "10"], "MW")
    money = price.meaning
    assert (money.currency, money.price_year, money.unit) == ("EUR", "2015", "kW")


def test_meaningless_headers_get_no_arbitrary_role(sheets):
    [sheet] = sheets(CASES / "terse-headers.csv")
    assert roles(sheet.tables[0]) == {1: "year"}
    expect([sheet.fault], "no-cost-or-production")


def test_columns_that_compete_for_a_role_are_only_candidates_and_keep_their_groups(sheets):
    [table] = sheets(CASES / "three-technologies-across.csv")[0].tables
    assert roles(table) == {1: "year"}
    assert [c.number for c in table.columns if c.meaning.could_be == "cost"] == [3, 5, 7]
    assert table.columns[2].header == "Tidal / Mean LCOE, 2020$/MWh"


@pytest.mark.parametrize("cells", [None, "B2:E5"])
def test_a_columns_number_is_the_one_that_names_it(sheets, cells):
    text = "Title\n,t,,p,q\n,2001,,7,1\n,2002,,6,2\n,2003,,5,4\n"
    [table] = sheets(text, range=cells)[0].tables
    number = {column.header: f"#{column.number}" for column in table.columns}
    named = {"year": number["t"], "cost": number["p"], "production": number["q"]}
    assert read(text, range=cells, columns=named).rows["cost"].tolist() == [7, 6, 5]


def test_tables_side_by_side_or_below_one_another_each_have_their_own_roles_and_money(sheets):
    left, right = sheets(CASES / "side-by-side.csv")[0].tables
    assert (roles(left), roles(right)) == ({1: "year", 2: "cost"}, {4: "year", 5: "production"})
    tables = sheets(CASES / "stacked.csv")[0].tables
    assert [(t.title, t.columns[1].meaning.currency) for t in tables] == [
        ("Solar", "USD"),
        ("Wind", "EUR"),
    ]


@pytest.mark.parametrize(
    ("text", "ranges"),
    [
        ("1,2\n3,4\n", ["A1:B2"]),
        ("only,words\nhere,too\n", ["A1:B2"]),
        ("cell\n", ["A1:A1"]),
        ("a,b,,c,d\n1,2,,3,4\n5,6,,7,8\n", ["A1:B3", "D1:E3"]),
        ("Title\n\na,b\n1,2\n3,4\n\nOther\nc,d\n5,6\n7,8\n", ["A3:B5", "A8:B10"]),
        (f"{PLAIN}\nsize,mass\n1,2\n3,4\n", ["A1:C4", "A6:B8"]),
    ],
)
def test_tables_are_found_without_years_or_headers(sheets, text, ranges):
    assert [table.range for table in sheets(text)[0].tables] == ranges


def test_a_wide_tables_labels_have_the_numbers_that_name_them(sheets):
    text = "what,2016,2017,2018\nTotal,9,9,9\nqq,1,2,4\nzz,9,8,7\n"
    [table] = sheets(text, columns={"cost": "zz", "production": "qq"})[0].tables
    found = {label.meaning.role: f"#{label.number}" for label in table.labels}
    assert read(text, columns=found).rows["cost"].tolist() == [9, 8, 7]


def test_a_long_tables_parameters_have_their_roles(sheets):
    [table] = sheets(CASES / "parameters.csv")[0].tables
    assert [(x.label, x.meaning.role) for x in table.labels] == [
        ("investment (EUR/kW)", "cost"),
        ("lifetime (years)", ""),
    ]
    assert (roles(table)[2], roles(table)[4]) == ("parameter", "value")


def test_every_part_of_a_sum_has_its_role_and_strict_reading_guesses_none(sheets):
    text = "Year,Price,North,South\n2016,9,1,2\n2017,8,3,4\n"
    named = {"year": "Year", "production": ["North", "South"]}
    [table] = sheets(text, columns=named, strict=True)[0].tables
    assert roles(table) == {1: "year", 3: "production", 4: "production"}


@pytest.mark.parametrize(
    ("name", "kind", "role"),
    [
        ("units-with-missing-code.csv", "lots", "cost"),
        ("no-years.csv", "projects", "cost"),
        ("plain-index.csv", "indices", "index"),
    ],
)
def test_other_kinds_of_table_are_told(sheets, name, kind, role):
    [sheet] = sheets(CASES / name)
    assert (sheet.declared.kind, roles(sheet.tables[0])[2]) == (kind, role)


def test_every_container_shows_the_same_table(sheets, tmp_path):
    frame = pd.DataFrame({"year": [2016, 2017], "cost": [9, 8]})
    frame.to_parquet(tmp_path / "a.parquet")
    packed = gzip.compress(frame.to_csv(index=False).encode())
    for data in (frame, tmp_path / "a.parquet", packed, json.dumps(frame.to_dict("records"))):
        [table] = sheets(data)[0].tables
        assert (roles(table), table.columns[1].samples) == ({1: "year", 2: "cost"}, ["9", "8"])


def test_a_long_file_is_parsed_only_at_its_start_unless_rows_are_picked(sheets, monkeypatch):
    monkeypatch.setattr(inspection, "MOST_LINES", 40)
    text = "year,cost,site\n" + "".join(f"{1900 + n},9,s{n // 90}\n" for n in range(100))
    broken = text + '2000,"never closed\n2001,5,x\n2002,5,x\n'
    [sheet] = sheets(broken)
    assert (sheet.cut, sheet.fault, sheet.tables[0].size) == (True, None, 39)
    [sheet] = sheets(text, where={"site": "s1"})
    assert (sheet.cut, sheet.fault) == (False, None)


def test_the_limits_of_size_hold_for_the_whole_file(sheets, monkeypatch):
    monkeypatch.setattr(inspection, "MOST_LINES", 2)
    monkeypatch.setattr(grid, "MAX_ROWS", 3)
    with refused("too-large", at="a.csv", error=InputError):
        sheets(PLAIN)


@pytest.mark.slow
def test_a_workbook_of_many_sheets_gets_a_line_a_sheet(sheets, tmp_path):
    rows = [["a", "b", "c"], [1, 2, 3], [4, 5, 6]]
    views = sheets(workbook(tmp_path / "a.xlsx", {f"S{n}": rows for n in range(130)}))
    lines = inspection_text([("", views)], "a.xlsx").splitlines()
    assert len(views) == 130 and len(lines) < 140 and "--sheet" in "".join(lines[-3:])


def test_the_view_fits_a_terminal_and_a_users_text_stays_text(sheets):
    header = "\x1b[2J\u202e[bold]" + "漢字 long " * 20
    text = ",".join(["Year", *(f"{header}{n}" for n in range(200))]) + "\n"
    text += "".join(f"{year}" + ",\x07" + ",1.5" * 199 + "\n" for year in (2016, 2017))
    view = inspection_text([("", sheets(text))], "a.csv")
    assert all(line.isprintable() and len(line) <= 100 for line in view.splitlines())
    assert "\\x1b[2J\\u202e[bold]" in view and view.count("\n  #") < 30
