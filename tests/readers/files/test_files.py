import random
import re
import zipfile
from contextlib import suppress

import pandas as pd
import pytest

from doublings import api
from doublings.errors import DoublingsWarning, InputError
from doublings.readers.prices.detection import detect_kind, read_money
from doublings.readers.series import read_series
from doublings.settings.reading import ReadOptions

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


@pytest.mark.parametrize("form", FORMS)
def test_a_file_as_people_save_it_reads_like_a_clean_one(tmp_path, form):
    (tmp_path / "prices").write_bytes(FORMS[form])
    found = api.prepare(tmp_path / "prices")[["year", "cost", "experience"]]
    assert found.to_numpy().tolist() == [
        [2000, 1200.5, 10],
        [2001, 900, 2500],
        [2002, 700.25, 4000],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('year,cost\n2000,"1,234"\n2001,"1,100"\n', "--decimal"),
        ("year,cost,price\n2000,1,2\n", "--column"),
        ("year,cost\n2000,1\n\n2001,n/a*\n", 'line 4: cost is "n/a*"'),
        ("year,cost\n2000,inf\n", "line 2: cost is"),
        ("year,cost\n2000,1,5\n", "more cells than the header"),
        ("<html>Not found</html>", "web page"),
    ],
)
def test_an_unclear_file_is_refused_with_its_cause(cli, tmp_path, text, message):
    (tmp_path / "prices.csv").write_text(text)
    outcome = cli("prepare", tmp_path / "prices.csv")
    assert outcome.code == 2
    assert message in outcome.err


def test_damaged_files_give_a_table_or_an_input_error(tmp_path):
    chance, read = random.Random(1), 0
    for _ in range(300):
        content = bytearray(chance.choice([CLEAN.encode(), *FORMS.values()]))
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(content))
            content[at : at + chance.randint(0, 3)] = chance.choice(
                [b"", b",", b'"', b"\n", b"\xff", b"-", b"9", b";"]
            )
        (tmp_path / "file").write_bytes(content)
        with suppress(InputError):
            read += (api.prepare(tmp_path / "file")["cost"] > 0).any()
    assert 20 < read < 300


def test_every_pcdb_file_reads_as_its_first_two_columns(reference):
    for path in sorted((reference / "pcdb").iterdir()):
        raw = pd.read_csv(path, encoding="latin-1").iloc[:, :2].dropna()
        scale = 0.01 if "cent" in raw.columns[0] else 1
        rows = read_series(path, ReadOptions(), "x", path.name).rows.dropna(subset="cost")
        assert rows["cost"].tolist() == pytest.approx((raw.iloc[:, 0] * scale).tolist()), path.name


@pytest.mark.parametrize(
    ("file", "options", "year", "expected"),
    [
        (
            "usgs/ds140-alumi.2014.tsv",
            {},
            2012,
            {"cost": 2230, "production": 45.9e6, "price_year": "nominal"},
        ),
        (
            "usgs/usgs_ds140_rare_earths_2020.xlsx",
            {},
            1900,
            {"production": 1040, "production_cell": "Rare earths!H6"},
        ),
        (
            "irena/IRENA_Costs_in_2022_rawdatafile.XLSx",
            {"sheet": "Fig 1.11", "technology": "Concentrating solar power"},
            2010,
            {"cost": 10082, "cumulative_production": 1266, "price_year": "2022", "cost_per": "kW"},
        ),
        (
            "nhgri/sequencing_costs_2022.xls",
            {"columns": {"cost": "Cost per Mb"}},
            2001,
            {"cost": 5292.39288459743},
        ),
        (
            "owid/levelized-cost-of-energy.to2024.csv",
            {"technology": "Onshore wind"},
            2024,
            {"cost": 0.033980936},
        ),
        ("owid/solar-pv-prices.2024usd.semicolon-resaved.csv", {}, 2024, {"cost": 0.2579602}),
    ],
)
def test_publishers_series(reference, file, options, year, expected):
    rows = read_series(reference / file, ReadOptions(**options), "x", file).rows
    assert rows[rows["year"] == year].iloc[0][list(expected)].to_dict() == pytest.approx(expected)


def test_owids_metadata_gives_the_price_year(reference):
    found = api.prepare(reference / "owid/solar-pv-prices-vs-cumulative-capacity.2025usd.csv").iloc[
        0
    ]
    assert found[["currency", "price_year", "cost_per", "production_unit"]].tolist() == [
        "USD",
        2025,
        "W",
        "MW",
    ]


def yearly(path):
    kind = detect_kind(path, path.name, ReadOptions())
    return read_money(path, path.name, ReadOptions(), kind).rows.set_index(["currency", "year"])[
        "value"
    ]


def test_the_ecb_and_the_world_bank_give_the_same_rates(reference):
    ecb, bank = (
        yearly(reference / "ecb/eurofxref-hist.zip"),
        yearly(reference / "worldbank/API_PA.NUS.FCRF_DS2_en_csv_v2_13510.csv"),
    )
    for currency in ("EUR", "GBP", "JPY", "DKK", "CNY"):
        assert ecb[currency].loc[2006:2023].tolist() == pytest.approx(
            bank[currency].loc[2006:2023].tolist(), rel=0.01
        )
    assert bank["ITL", 1998] == pytest.approx(1736, abs=1)
    assert bank["ITL", 1999] == pytest.approx(0.938 * 1936.27, rel=0.002)


def test_publishers_indices(reference):
    assert yearly(reference / "fred/CPIAUCNS.to2025-07.csv")["USD"].index.max() == 2024
    assert yearly(reference / "worldbank/PA.NUS.FCRF.KAZ.2026-07-13.json")["KZT", 2025] == 521.035
    hicp = yearly(next((reference / "eurostat").iterdir()))["EUR"]
    assert hicp[1998] / hicp[1996] == pytest.approx(1.016 * 1.011)


def test_nominal_prices_and_the_cpi_give_the_usgs_own_1998_dollars(reference):
    file, cpi = reference / "usgs/ds140-alumi.2021.tsv", reference / "fred/CPIAUCNS.to2025-07.csv"
    ours = api.prepare(file, years="1913:", money="USD1998", indices=[cpi])["cost"]
    theirs = api.prepare(file, years="1913:", columns={"cost": "Unit value (98$/t)"})["cost"]
    assert (ours / theirs - 1).abs().median() < 0.002


def test_every_owid_file_reads_as_pandas_reads_it(reference):
    for path in sorted((reference / "owid").glob("*.csv")):
        if "EMPTY" in path.name:
            with pytest.raises(InputError, match="a header and no rows"):
                read_series(path, ReadOptions(), "x", path.name)
            continue
        raw = pd.read_csv(path, sep=";" if "semicolon" in path.name else ",", encoding="utf-8-sig")
        entity, last = raw.iloc[-1, 0], raw.columns[-1]
        several = len(raw.columns) > 5
        options = ReadOptions(entity=entity, columns={"cost": last} if several else {})
        reading = read_series(path, options, "x", path.name)
        role = next(role for role, header in reading.columns.items() if header == last.strip())
        assert role == (
            "cumulative_production" if re.search("(?i)capacity|megawatt", last) else "cost"
        )
        expected = raw[raw.iloc[:, 0] == entity][last].tolist()
        assert reading.rows[role].tolist() == pytest.approx(expected, nan_ok=True), path.name


def test_every_fred_and_world_bank_index_reads_as_pandas_reads_it(reference):
    for path in sorted((reference / "fred").iterdir()):
        raw = pd.read_csv(path, index_col=0).iloc[:, 0]
        assert yearly(path)["USD", 2020] == pytest.approx(raw[raw.index.str[:4] == "2020"].mean())
    for path in sorted((reference / "worldbank").glob("API_*.csv")):
        raw = pd.read_csv(path, skiprows=4, index_col=1)
        assert yearly(path)["GBP", 2020] == pytest.approx(raw.loc["GBR", "2020"])
    with pytest.raises(InputError, match="no row of headers names a year"):
        api.prepare(next((reference / "worldbank").glob("Metadata_*")))


def test_the_other_usgs_table_and_irenas_misprint(reference):
    magnesium = api.prepare(reference / "usgs/ds140-mgmet.2021.tsv", money="USD2017", years="1937:")
    assert magnesium.iloc[-1][["cost", "production"]].tolist() == [4740, 1_050_000]
    with pytest.warns(DoublingsWarning, match="Concentrating solar power: The cost of 2010"):
        api.prepare(next((reference / "irena").iterdir()), sheet="Fig 1.12")


@pytest.mark.parametrize("spelling", ["Café\xa0solar", "CAFÉ SOLAR", "Café solar.", "Ｃafé solar"])
def test_a_slip_in_a_name_does_not_split_its_series(spelling):
    names = [spelling, "Café solar", "Café solar"]
    found = api.prepare(pd.DataFrame({"technology": names, "year": [2000, 2001, 2002], "cost": 1}))
    assert found["technology"].tolist() == ["Café solar"] * 3


def test_names_that_differ_in_case_and_share_years_stay_apart():
    found = api.prepare(pd.DataFrame({"technology": ["CO", "Co"], "year": 2000, "cost": 1}))
    assert found["technology"].tolist() == ["CO", "Co"]


def test_one_stray_byte_does_not_garble_a_utf8_file(tmp_path):
    text = "technology,year,cost,remark\n光伏发电,2000,５,\n光伏发电,2001,4,"
    (tmp_path / "file").write_bytes(text.encode() + b"\xe9\n")
    found = api.prepare(tmp_path / "file")[["technology", "cost"]]
    assert found.to_numpy().tolist() == [["光伏发电", 5], ["光伏发电", 4]]


def test_cents_in_a_wide_table_become_whole_currency(tmp_path):
    (tmp_path / "file").write_text("item,2000,2001,2002\nPrice (US cents/kWh),50,25,10\n")
    assert api.prepare(tmp_path / "file")["cost"].tolist() == pytest.approx([0.5, 0.25, 0.1])


def test_a_range_picks_its_cells(reference):
    found = api.prepare(next((reference / "irena").iterdir()), sheet="Fig 1.11", range="C9:F11")
    assert found[["year", "cost", "experience"]].to_numpy().tolist() == [
        [2010, 10082, 1266],
        [2011, 11879, 1705],
    ]


def test_an_ods_sheet_is_read(tmp_path):
    def cell(text):
        content = f"<text:p>{text}</text:p>"
        return f'<table:table-cell office:value-type="string">{content}</table:table-cell>'

    rows = "".join(
        f"<table:table-row>{''.join(map(cell, line.split(',')))}</table:table-row>"
        for line in CLEAN.split()
    )
    with zipfile.ZipFile(tmp_path / "file", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr("content.xml", f'<table:table table:name="A">{rows}</table:table>')
    assert api.prepare(tmp_path / "file")["cost"].tolist() == [1200.5, 900, 700.25]


def test_files_beyond_the_limits_are_refused(tmp_path):
    with (tmp_path / "large").open("wb") as large:
        large.truncate(256 * 2**20 + 1)
    with zipfile.ZipFile(tmp_path / "packed", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        packed.write(tmp_path / "large", "prices.csv")
    (tmp_path / "long").write_bytes(b"1\n" * 5_000_001)
    pd.DataFrame({"year": range(1000, 2001), "cost": 1}).to_csv(tmp_path / "old", index=False)
    for name, limit in {
        "large": "256 MB",
        "packed": "256 MB",
        "long": "5 million",
        "old": "1,000",
    }.items():
        with pytest.raises(InputError, match=f"limit of {limit}"):
            api.prepare(tmp_path / name)


@pytest.mark.parametrize("header", ["onshore_wind", "Onshore wind"])
def test_a_technology_picks_its_grapher_column_by_long_or_short_name_in_any_order(tmp_path, header):
    file = tmp_path / "costs.csv"
    file.write_text(
        f"offshore_wind,{header},hydropower,year,code,entity\n3,2,1,2010,OWID_WRL,World\n"
    )
    assert api.prepare(file, technology="onshore-wind")["cost"].tolist() == [2]
