"""Publishers' indices and rates agree with pandas, and with each other."""

import pandas as pd
import pytest

from doublings import api
from doublings.readers.prices.detection import detect_kind, read_price_table
from doublings.settings.reading import ReadOptions


def yearly(path):
    kind = detect_kind(path, path.name, ReadOptions())
    return read_price_table(path, path.name, ReadOptions(), kind).rows.set_index(
        ["currency", "year"]
    )["value"]


@pytest.mark.slow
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


@pytest.mark.slow
def test_nominal_prices_and_the_cpi_give_the_usgs_own_1998_dollars(reference):
    file, cpi = reference / "usgs/ds140-alumi.2021.tsv", reference / "fred/CPIAUCNS.to2025-07.csv"
    ours = api.prepare(file, years="1913:", money="USD1998", indices=[cpi])["cost"]
    theirs = api.prepare(file, years="1913:", columns={"cost": "Unit value (98$/t)"})["cost"]
    assert (ours / theirs - 1).abs().median() < 0.002


@pytest.mark.slow
def test_every_fred_and_world_bank_index_reads_as_pandas_reads_it(reference):
    for path in sorted((reference / "fred").iterdir()):
        raw = pd.read_csv(path, index_col=0).iloc[:, 0]
        assert yearly(path)["USD", 2020] == pytest.approx(raw[raw.index.str[:4] == "2020"].mean())
    for path in sorted((reference / "worldbank").glob("API_*.csv")):
        raw = pd.read_csv(path, skiprows=4, index_col=1)
        assert yearly(path)["GBP", 2020] == pytest.approx(raw.loc["GBR", "2020"])
