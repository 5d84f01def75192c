"""Grapher downloads in the layout that Our World in Data serves, with invented figures."""

import io
import json
import zipfile

import pytest

from doublings import api
from doublings.readers.formats.owid import metadata_beside
from doublings.readers.series import read_series
from doublings.settings.reading import ReadOptions
from doublings.settings.refresh import RefreshSettings
from doublings.study.downloads import Downloader

WIND = "entity,code,year,wind__total_gw,wind__total_gw__annotations,wind__total_gw__original_year\n"
WIND += "World,OWID_WRL,2010,10,Projected,2010\nWorld,OWID_WRL,2011,20,,2011\n"
COSTS = "entity,code,year,onshore_wind,solar_photovoltaic\n"
COSTS += "World,OWID_WRL,2010,0.1,0.4\nWorld,OWID_WRL,2011,0.08,0.3\n"


def metadata(day="2026-01-01", **columns):
    return json.dumps({"columns": columns, "dateDownloaded": day})


def rows_of(file, **options):
    return read_series(file, ReadOptions(**options), "a", file.name, metadata_beside(file)).rows


def archive(day):
    about = {"unit": "constant 2024 US$ per kilowatt-hour", "shortUnit": "$/kWh"}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as files:
        files.writestr("lcoe.csv", COSTS)
        files.writestr(
            "lcoe.metadata.json", metadata(day, onshore_wind=about, solar_photovoltaic=about)
        )
        files.writestr("readme.md", f"Downloaded on {day}")
    return packed.getvalue()


def test_short_names_annotations_and_the_zip_give_a_joined_series(tmp_path):
    (tmp_path / "lcoe.zip").write_bytes(archive("2026-01-01"))
    (tmp_path / "wind.csv").write_text(WIND)
    found = api.prepare(tmp_path / "lcoe.zip", tmp_path / "wind.csv", technology="onshore wind")
    columns = ["cost", "experience", "price_year", "cost_per", "production_unit"]
    assert found[columns].to_numpy().tolist() == [
        [0.1, 10, 2024, "kWh", "gw"],
        [0.08, 20, 2024, "kWh", "gw"],
    ]


@pytest.mark.parametrize(
    ("header", "options", "expected"),
    [
        ("capacity", {}, [2000, "MW"]),
        ("capacity", {"unit": "GW"}, [2, "GW"]),
        ("Capacity (GW)", {}, [2, "GW"]),
    ],
)
def test_converted_values_are_never_given_the_unconverted_unit(tmp_path, header, options, expected):
    (tmp_path / "pv.csv").write_text(f"entity,code,year,cost,{header}\nWorld,OWID_WRL,2010,5,2\n")
    columns = {
        header: {"unit": "megawatts", "shortUnit": "MW", "conversionFactor": 0.001},
        "cost": {"unit": "constant 2020 US$ per kilowatt-hour", "conversionFactor": 100},
    }
    (tmp_path / "pv.metadata.json").write_text(metadata(**columns))
    row = rows_of(tmp_path / "pv.csv", **options).iloc[0]
    assert row[["cost", "cumulative_production", "production_unit"]].tolist() == [0.05, *expected]


def test_the_metadatas_unit_rules_a_share_out(tmp_path):
    (tmp_path / "pv.csv").write_text("entity,code,year,cost,sales\nWorld,OWID_WRL,2010,5,2\n")
    (tmp_path / "pv.metadata.json").write_text(metadata(sales={"unit": "%"}))
    assert (
        rows_of(tmp_path / "pv.csv")[["production", "cumulative_production"]].isna().all(axis=None)
    )


def test_a_zip_by_url_is_the_same_vintage_on_another_day(server, tmp_path):
    url = server.serve("/grapher/lcoe.zip", archive("2026-01-01"), archive("2026-01-02"))
    download = Downloader(tmp_path, RefreshSettings()).download
    (first, about), (second, _) = download(url), download(url)
    assert first == second == COSTS.encode()
    assert "onshore_wind" in json.loads(about)["columns"]
    assert server.asked[0][0] == "/grapher/lcoe.zip?useColumnShortNames=true"


def test_a_unit_in_a_short_name_is_spelt_as_the_metadata_has_it(tmp_path):
    (tmp_path / "wind.csv").write_text("entity,code,year,cost,wind__total_gw\nWorld,,2010,9,10\n")
    about = {"unit": "gigawatts", "shortUnit": "GW"}
    (tmp_path / "wind.metadata.json").write_text(metadata(wind__total_gw=about))
    assert rows_of(tmp_path / "wind.csv")["production_unit"].tolist() == ["GW"]
