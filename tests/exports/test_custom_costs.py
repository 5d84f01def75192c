"""PyPSA-Eur's `custom_costs.csv` from a built study."""

import re

import pandas as pd
import pytest

from support.exports import PV, exported, forecast
from support.messages import expect
from support.studies import configure

pytestmark = pytest.mark.slow


def test_pypsa_gets_euros_per_kilowatt_and_no_cost_of_electricity_unasked(starter):
    rates = pd.read_csv(starter / "data/raw/starter-rates.csv").set_index(["currency", "year"])
    rows = pd.read_csv(exported(starter, "custom_costs.csv")).set_index("planning_horizon")
    assert rows.columns.tolist() == [
        "technology",
        "parameter",
        "value",
        "unit",
        "source",
        "further description",
    ]
    assert (set(rows["technology"]), set(rows["unit"])) == ({PV}, {"EUR/kW"})
    assert rows["value"][2030] == pytest.approx(
        forecast(starter, PV, 2030)["median"] * 1000 * rates["units_per_usd"]["EUR", 2025]
    )
    assert (
        "onshore-wind, as a cost per unit of energy"
        in exported(starter, "left-out.txt").read_text()
    )


def test_pypsa_names_come_from_the_config_and_unknown_money_is_left_out(study, tmp_path, doublings):
    (tmp_path / "cell.csv").write_text(
        "year,cost,cumulative_production\n2018,9e4,1\n2019,8e4,2\n2020,7e4,4\n"
    )
    for name, year in (("cell", 2025), ("vague", "unknown")):
        flags = [
            "--technology",
            name,
            "--currency",
            "USD",
            "--price-year",
            year,
            "--cost-per",
            "MWh",
        ]
        doublings(study, "add", tmp_path / "cell.csv", "--id", name, *flags)
    configure(
        study,
        money={"currency": "EUR"},
        report={"most": 0},
        exports={"pypsa": {"technologies": {"cell": {"technology": "battery storage"}}}},
    )
    doublings(study, "run")
    first = pd.read_csv(exported(study, "custom_costs.csv")).iloc[0]
    assert first[["technology", "parameter", "unit"]].tolist() == [
        "battery storage",
        "investment",
        "EUR/kWh",
    ]
    assert first["value"] == pytest.approx(forecast(study, "cell", 2021)["median"] / 1000)
    assert "vague" not in exported(study, "iamc.csv").read_text()
    configure(study, exports={"pypsa": {"technologies": {"vague": {"technology": "x"}}}})
    log = doublings(study, "run", code=2)
    expect(log.messages, "cannot-export", "vague", at="exports.pypsa")


def test_the_file_for_pypsa_names_the_deployment_that_it_assumes(starter):
    last = pd.read_csv(starter / "results/exports/custom_costs.csv", index_col=0).loc[2045]
    assert "forecasts/solar-pv-modules/mixture/expected/2045" in last["further description"]
    assert re.search(r"production of [\d.]+ TW, [\d.]+ times that of 2025", last.iloc[-1])
