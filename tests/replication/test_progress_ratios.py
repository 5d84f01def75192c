"""Van Sark's ethanol and two vintages of solar prices, against an independent calculation."""

import pytest

from doublings import api

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("1980:2002", (0.833, 0.013)),
        ("1980:1985", (0.932, 0.012)),
        ("1985:2002", (0.708, 0.021)),
        ("1985:2002 --exclude 1999", (0.725, 0.015)),
    ],
)
def test_van_sarks_ethanol_progress_ratios(cli, reference, flags, expected):
    file = reference / "pcdb/Ethanol_(Brazil).csv"
    [row] = cli("fit", file, "--method", "nonlinear", "--json", "--years", *flags.split()).json
    assert (row["progress_ratio"], row["progress_ratio_error"]) == pytest.approx(
        expected, abs=0.00051
    )


def test_ethanol_in_logs_gives_another_ratio(cli, reference):
    [row] = cli(
        "fit",
        reference / "pcdb/Ethanol_(Brazil).csv",
        "--years",
        "1980:2002",
        "--method",
        "loglog",
        "--json",
    ).json
    assert row["progress_ratio"] == pytest.approx(0.799, abs=0.00051)


@pytest.mark.parametrize(
    ("vintage", "expected"), [(2022, [0.2364, 0.2560]), (2025, [0.2432, 0.2700])]
)
def test_two_vintages_of_solar_prices(cli, reference, vintage, expected):
    file = reference / f"owid/solar-pv-prices-vs-cumulative-capacity.{vintage}usd.csv"
    rows = cli("fit", file, "--method", "loglog", "--method", "differences", "--json").json
    assert [row["learning_rate"] for row in rows] == pytest.approx(expected, abs=0.000051)


def test_the_newer_solar_vintage_cut_to_2022(reference):
    file = reference / "owid/solar-pv-prices-vs-cumulative-capacity.2025usd.csv"
    rates = api.fit(file, years=":2022", method=["loglog", "differences"])["learning_rate"]
    assert rates.tolist() == pytest.approx([0.2334, 0.2501], abs=0.000051)
