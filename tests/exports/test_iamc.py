"""The IAMC time series of a built study."""

import pandas as pd
import pytest

from support.exports import PV, exported, forecast

pytestmark = pytest.mark.slow


def test_iamc_has_each_median_and_percentile_with_its_money(starter):
    rows = pd.read_csv(exported(starter, "iamc.csv"))
    assert rows.columns[:5].tolist() == ["Model", "Scenario", "Region", "Variable", "Unit"]
    rows, expected = (
        rows.set_index(["Scenario", "Variable"]).loc["expected"],
        forecast(starter, PV, 2030),
    )
    assert rows["Unit"][f"Cost|{PV}"] == "USD_2025/W"
    assert rows["2030"][[f"Cost|{PV}", f"Cost|{PV}|2.5th Percentile"]].tolist() == pytest.approx(
        [expected["median"], expected["lower_95"]]
    )
