"""Publishers' files of costs and production read as pandas reads them, or as they are printed."""

import re

import pandas as pd
import pytest

from doublings import api
from doublings.readers.series import read_series
from doublings.settings.reading import ReadOptions
from support.messages import refused, warned


@pytest.mark.slow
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


@pytest.mark.slow
def test_every_owid_file_reads_as_pandas_reads_it(reference):
    for path in sorted((reference / "owid").glob("*.csv")):
        if "EMPTY" in path.name:
            with refused("no-rows", at=path.name):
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


@pytest.mark.slow
def test_the_other_usgs_table_and_irenas_misprint(reference):
    magnesium = api.prepare(reference / "usgs/ds140-mgmet.2021.tsv", money="USD2017", years="1937:")
    assert magnesium.iloc[-1][["cost", "production"]].tolist() == [4740, 1_050_000]
    with warned("cost-spike", 2010, at="Concentrating solar power"):
        api.prepare(next((reference / "irena").iterdir()), sheet="Fig 1.12")


def test_a_world_bank_metadata_file_is_no_series(reference):
    path = next((reference / "worldbank").glob("Metadata_*"))
    with refused("no-year-column", at=path.name):
        read_series(path, ReadOptions(), "x", path.name)


@pytest.mark.parametrize("header", ["onshore_wind", "Onshore wind"])
def test_a_technology_picks_its_grapher_column_by_long_or_short_name_in_any_order(tmp_path, header):
    file = tmp_path / "costs.csv"
    file.write_text(
        f"offshore_wind,{header},hydropower,year,code,entity\n3,2,1,2010,OWID_WRL,World\n"
    )
    rows = read_series(file, ReadOptions(technology="onshore-wind"), "x", file.name).rows
    assert rows["cost"].tolist() == [2]


def test_cents_in_a_wide_table_become_whole_currency(tmp_path):
    (tmp_path / "file").write_text("item,2000,2001,2002\nPrice (US cents/kWh),50,25,10\n")
    rows = read_series(tmp_path / "file", ReadOptions(), "x", "file").rows
    assert rows["cost"].tolist() == pytest.approx([0.5, 0.25, 0.1])
