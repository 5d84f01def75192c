"""Windows of years, their percentiles and the monitor, against Nemet's tables."""

import numpy as np
import pandas as pd
import pytest

from doublings import api


@pytest.fixture
def nemet(reference):
    return [
        reference / "pcdb/Fotovoltaica.csv",
        "--years",
        "1976:2006",
        "--cost-per",
        "W",
        "--json",
    ]


def percentiles(values):
    return np.percentile(values, [5, 50, 95], method="hazen")


@pytest.mark.slow
def test_nemets_windows(cli, nemet):
    flags = ["--target", 1, "--cost", 3.74]
    rows = pd.DataFrame(cli("windows", *nemet, *flags).json)
    latest = rows[rows["last_year"] == 2006]
    assert (len(rows), len(latest)) == (253, 22)
    assert percentiles(rows["learning_rate"]) == pytest.approx([0.141, 0.206, 0.254], abs=0.00051)
    assert percentiles(rows["crossover_year"]) == pytest.approx([2028.3, 2034.3, 2049.1], abs=0.051)
    assert percentiles(latest["learning_rate"]) == pytest.approx([0.081, 0.144, 0.209], abs=0.00051)
    assert percentiles(latest["crossover_year"]) == pytest.approx(
        [2033.8, 2048.1, 2084.2], abs=0.051
    )
    assert percentiles(rows["subsidy"]) / 1e9 == pytest.approx([39, 63, 182], abs=0.51)
    actual = pd.DataFrame(cli("windows", *nemet, *flags, "--production", 2521).json)
    assert percentiles(actual["subsidy"]) / 1e9 == pytest.approx([126, 201, 582], abs=0.51)


@pytest.mark.slow
def test_nemets_tables_1_and_3(cli, nemet, tmp_path):
    flags = ["--target", 1, "--cost", 3.74, "--table", "percentiles", "--plot", tmp_path / "6.png"]
    rows = pd.DataFrame(cli("windows", *nemet, *flags).json).set_index(["windows", "statistic"])
    assert rows.index.tolist() == [
        (w, s) for w in ("all", "latest") for s in ("5", "50", "95", "sd")
    ]
    # As published, from a series that differs a little from the public one.
    assert rows["learning_rate"].tolist() == pytest.approx(
        [0.25, 0.21, 0.14, 0.03, 0.21, 0.15, 0.08, 0.04], abs=0.0065
    )
    assert rows["crossover_year"].tolist() == pytest.approx(
        [2028, 2034, 2049, 8, 2034, 2048, 2082, 15], abs=2.5
    )
    every = rows.loc["all"]
    assert (every["subsidy"][:3] / 1e9).tolist() == pytest.approx([39, 63, 182], abs=0.51)
    assert (every["subsidy_after_niches"][1:3] / 1e9).tolist() == pytest.approx([46, 124], rel=0.1)
    assert every["niche_share"][1:3].tolist() == pytest.approx([0.25, 0.29], abs=0.02)


def test_windows_that_never_arrive_rank_last():
    made = 2.0 ** np.arange(6)
    data = pd.DataFrame(
        {"year": range(2000, 2006), "cost": [9, 7, 5, 4, 4.5, 5], "cumulative": made}
    )
    rows = api.windows(data, min_years=3, target=1, table="percentiles").query("windows == 'all'")
    assert rows["never"].tolist() == [2] * 4
    assert rows["crossover_year"].isna().tolist() == [False, False, True, True]


@pytest.mark.slow
def test_nemets_monitoring_of_2006(cli, nemet):
    row = cli("monitor", *nemet, "--since", 2004).json[-1]
    assert (row["lower_95"], row["upper_95"]) == pytest.approx((1.52, 2.41), abs=0.0051)
    assert row["outside_interval"]
    assert row["envelope_high"] < 3.74
    [fit] = cli("fit", *nemet, "--years", "1976:2003", "--method", "loglog").json
    assert fit["learning_rate"] == pytest.approx(0.230, abs=0.00051)
