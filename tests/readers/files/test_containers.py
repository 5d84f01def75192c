"""A file is opened by its content, cropped to a range, and refused if damaged or too large."""

import gzip
import random
import zipfile
from contextlib import suppress

import pandas as pd
import pytest

from doublings import api
from doublings.errors import InputError
from doublings.readers.series import read_series
from doublings.settings.reading import ReadOptions
from support.messages import expect, refused

CLEAN = "year,cost,cumulative_production\n2000,1200.5,10\n2001,900,2500\n2002,700.25,4000\n"


FORMS = {
    "utf-16": CLEAN.encode("utf-16"),
    "german": "sep=;\nJahr;Preis (€/kW);Cumulative\n"
    "2000;1.200,5;10\n2001;900;2.500\n2002;700,25;4.000\n".encode("cp1252"),
    "dressed": b'Prices\n\nDate,Price ($/kW),Capacity (MW)\n2002-12-31,$700.25,"4,000"\n'
    b'2001-12-31,$900,"2,500"\n2000-12-31,"$1,200.50",10\n\nSource: us\n',
    "wide": b"item,2000,2001,2002\nprice,1200.5,900,700.25\ncumulative production,10,2500,4000\n",
    "parquet": pd.DataFrame(
        {
            "year": [2000, 2001, 2002],
            "cost": [1200.5, 900, 700.25],
            "cumulative_production": [10, 2500, 4000],
        }
    ).to_parquet(),
}


def read(path, **options):
    return read_series(path, ReadOptions(**options), "x", path.name)


@pytest.mark.parametrize("form", FORMS)
def test_a_file_as_people_save_it_reads_like_a_clean_one(tmp_path, form):
    (tmp_path / "prices").write_bytes(FORMS[form])
    found = read(tmp_path / "prices").rows.sort_values("year")
    assert found[["year", "cost", "cumulative_production"]].to_numpy().tolist() == [
        [2000, 1200.5, 10],
        [2001, 900, 2500],
        [2002, 700.25, 4000],
    ]


@pytest.mark.parametrize(
    ("text", "kind", "fact", "place"),
    [
        ('year,cost\n2000,"1,234"\n2001,"1,100"\n', "ambiguous-decimal", "--decimal", "line 2"),
        ("year,cost,price\n2000,1,2\n", "rival-columns", "--column", "prices.csv"),
        ("year,cost\n2000,1\n\n2001,n/a*\n", "bad-number", '"n/a*"', "line 4"),
        ("year,cost\n2000,inf\n", "bad-number", '"inf"', "line 2"),
        ("year,cost\n2000,1,5\n", "overlong-row", "", "line 2"),
        ("<html>Not found</html>", "web-page", "", "prices.csv"),
    ],
)
def test_an_unclear_file_is_refused_with_its_cause(tmp_path, text, kind, fact, place):
    (tmp_path / "prices.csv").write_text(text)
    with refused(kind, fact, at=place, error=InputError):
        api.prepare(tmp_path / "prices.csv")


@pytest.mark.slow
def test_damaged_files_give_a_table_or_an_input_error(tmp_path):
    """Through `prepare`, since a misread figure must not crash the steps after the reader."""
    chance, readable = random.Random(1), 0
    for _ in range(300):
        content = bytearray(chance.choice([CLEAN.encode(), *FORMS.values()]))
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(content))
            content[at : at + chance.randint(0, 3)] = chance.choice(
                [b"", b",", b'"', b"\n", b"\xff", b"-", b"9", b";"]
            )
        (tmp_path / "file").write_bytes(content)
        with suppress(InputError):
            readable += (api.prepare(tmp_path / "file")["cost"] > 0).any()
    assert 20 < readable < 300


def test_a_gzipped_file_is_read_whatever_its_name_and_refused_when_cut_off(tmp_path):
    packed = gzip.compress(CLEAN.encode())
    (tmp_path / "whole.csv").write_bytes(packed)
    (tmp_path / "cut.gz").write_bytes(packed[:-9])
    assert read(tmp_path / "whole.csv").rows["cost"].tolist() == [1200.5, 900, 700.25]
    with refused("damaged-file", at="cut.gz"):
        read(tmp_path / "cut.gz")


@pytest.mark.slow
def test_a_gzipped_file_is_not_unpacked_beyond_the_limit(tmp_path):
    (tmp_path / "file").write_bytes(gzip.compress(bytes(2**24)) * 17)
    with refused("too-large", "256 MB", at="file"):
        read(tmp_path / "file")


@pytest.mark.slow
def test_a_file_beyond_the_limit_of_bytes_is_refused_packed_or_not(tmp_path):
    with (tmp_path / "large").open("wb") as large:
        large.truncate(256 * 2**20 + 1)
    with zipfile.ZipFile(tmp_path / "packed", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        packed.write(tmp_path / "large", "prices.csv")
    for name in ("large", "packed"):
        with refused("too-large", "256 MB", at=name):
            read(tmp_path / name)


def test_a_file_beyond_the_limit_of_rows_or_of_years_is_refused(tmp_path):
    (tmp_path / "long").write_bytes(b"1\n" * 5_000_001)
    with refused("too-large", "5 million", at="long"):
        read(tmp_path / "long")
    pd.DataFrame({"year": range(1000, 2001), "cost": 1}).to_csv(tmp_path / "old", index=False)
    with refused("too-many-years", "1,000"):
        api.prepare(tmp_path / "old")


@pytest.mark.parametrize("cells", ["B3:C5", "$b$3:$c$5", "B3:C"])
def test_a_range_picks_lines_and_fields_of_a_text_file(tmp_path, cells):
    (tmp_path / "file").write_text(
        "year,cost,x,y\n\n1990,year,cost,price\n1,2000,9,1\n2,2001,8,1\n"
    )
    found = read(tmp_path / "file", range=cells).rows[["year", "cost", "cost_lines"]]
    assert found.to_numpy().tolist() == [[2000, 9, "4"], [2001, 8, "5"]]


def test_json_rows_are_a_table(tmp_path):
    (tmp_path / "file").write_text('[\n{"year": 2000, "cost": 9},\n{"cost": 8, "year": 2001}\n]')
    found = read(tmp_path / "file").rows
    assert found[["cost", "cost_lines"]].to_numpy().tolist() == [[9, "2"], [8, "3"]]


def test_one_stray_byte_does_not_garble_a_utf8_file(tmp_path):
    text = "technology,year,cost,remark\n光伏发电,2000,５,\n光伏发电,2001,4,"
    (tmp_path / "file").write_bytes(text.encode() + b"\xe9\n")
    reading = read(tmp_path / "file")
    expect(reading.notes, "stray-bytes")
    found = reading.rows[["technology", "cost"]]
    assert found.to_numpy().tolist() == [["光伏发电", 5], ["光伏发电", 4]]
