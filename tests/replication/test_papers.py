import math
import re
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import gmean

from doublings import api
from doublings.analyses.forecasts.configured_models import common_coefficient
from doublings.bundled import bundled
from doublings.curves.prior import Prior
from doublings.curves.stated import OfClass
from doublings.replication.lafond import table_1_rows
from support.corpus import TABLE_1, table_1
from support.studies import walks


@pytest.fixture(scope="module")
def fifty(reference, tmp_path_factory):
    """The arguments for the 50 series, each cut to its years."""
    file = tmp_path_factory.mktemp("lafond") / "fifty.csv"
    table_1(reference).to_csv(file, index=False)
    return [file, "--json"]


def test_all_fifty_public_rows_of_lafonds_table_1_match(cli, fifty):
    found = {row["technology"]: row for row in cli("trends", *fifty).json}
    assert len(found) == 50
    for row in TABLE_1:
        published = {name: float(value) for name, value in list(row.items())[3:]}
        if row["name"] in ("TitaniumDioxide", "Vinyl Chloride"):
            published["autocorrelation"] = -1  # The printed value is a local optimum.
        ours = {name: found[Path(row["file"]).stem][name] for name in published}
        assert ours == pytest.approx(published, abs=0.00051), row["name"]


def test_the_hindcast_of_the_fifty_matches_an_independent_calculation(cli, fifty):
    rows = {row["model"]: row for row in cli("hindcast", *fifty).json if row["all_technologies"]}
    for model, expected in {
        "wright": (0.2299, 0.3369, 0.795, 0.921),
        "moore": (0.3053, 0.6944, 0.717, 0.897),
        "loglog": (0.2535, 0.3757, 0.456, 0.692),
    }.items():
        row = rows[model]
        assert row["forecasts"] == 5470
        assert (row["crps"], row["mse"]) == pytest.approx(expected[:2], abs=0.000051)
        assert (row["coverage_80"], row["coverage_95"]) == pytest.approx(expected[2:], abs=0.00051)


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


@pytest.mark.parametrize(
    ("vintage", "expected"), [(2022, [0.2364, 0.2560]), (2025, [0.2432, 0.2700])]
)
def test_two_vintages_of_solar_prices(cli, reference, vintage, expected):
    file = reference / f"owid/solar-pv-prices-vs-cumulative-capacity.{vintage}usd.csv"
    rows = cli("fit", file, "--method", "loglog", "--method", "differences", "--json").json
    assert [row["learning_rate"] for row in rows] == pytest.approx(expected, abs=0.000051)


def test_the_mean_of_the_published_coefficients_is_lafonds():
    published = [float(row["autocorrelation"]) for row in table_1_rows()]
    assert common_coefficient(published) == pytest.approx(0.194, abs=0.0005)


def test_sahals_identity_and_the_smoothing_of_experience_follow_from_table_1(cli, fifty):
    [dram] = [row for row in cli("trends", *fifty).json if row["technology"] == "DRAM"]
    assert dram["sahal_exponent"] == pytest.approx(-0.446 / 0.634, abs=0.002)
    assert dram["predicted_experience_volatility"] == pytest.approx(
        0.253 * math.tanh(0.313) ** 0.5, abs=0.001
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


def test_the_newer_solar_vintage_cut_to_2022(reference):
    file = reference / "owid/solar-pv-prices-vs-cumulative-capacity.2025usd.csv"
    rates = api.fit(file, years=":2022", method=["loglog", "differences"])["learning_rate"]
    assert rates.tolist() == pytest.approx([0.2334, 0.2501], abs=0.000051)


def test_the_shipped_prior_is_the_one_that_table_1_gives(cli, reference):
    [found] = cli("prior", "--table-1", reference / "pcdb", "--json").json
    assert found == pytest.approx(asdict(Prior()) | {"technologies": 50}, rel=0.005)


@pytest.mark.parametrize(("window", "most"), [(5, 0.85), (10, 1), (15, 1)])
def test_pooled_beats_wright_under_priors_that_never_saw_the_technology(cli, fifty, window, most):
    flags = (
        "--model",
        "pooled",
        "--model",
        "wright",
        "--prior",
        "leave-one-out",
        "--window",
        window,
    )
    rows = pd.DataFrame(cli("hindcast", *fifty, *flags).json)
    scores = rows[~rows["all_technologies"]].pivot(
        index="technology", columns="model", values="crps"
    )
    ratio, overall = (
        gmean(scores["pooled"] / scores["wright"]),
        rows.query("all_technologies").iloc[0],
    )
    assert overall["crps_ratio"] == pytest.approx(ratio)
    assert ratio <= most
    if window == 5:
        assert 0.93 <= overall["coverage_95"] <= 0.97
        assert 0.76 <= overall["coverage_80"] <= 0.84


def test_every_command_on_the_page_of_the_papers_prints_a_table(cli, tmp_path):
    walks("a", 30).assign(year=range(1977, 2007)).to_csv(file := tmp_path / "own.csv", index=False)
    page = (bundled("") / "docs/papers.md").read_text().replace("\\\n", "")
    commands = re.findall(r"`(\w+ FILE[^`]*|(?:breakeven|components) [^`]+)`", page)
    commands += re.findall(r"(?m)^doublings (breakeven .*)", page)
    assert len(commands) > 25
    for command in set(commands):
        outcome = cli(*[file if word == "FILE" else word for word in command.split()], "--json")
        assert outcome.json or "cannot tell a floor" in outcome.err, command


def test_a_reference_class_without_a_history_holds_as_often_as_the_docs_say(fifty):
    inside, model = [], OfClass(declared="technology")
    for _, rows in api.prepare(fifty[0]).groupby("technology"):
        x, y = (np.log(rows[name].to_numpy()) for name in ("experience", "cost"))
        for at in range(1, len(x)):
            ahead = x[at : at + 20] - x[at - 1]
            forecast = model.predict(x[:at], y[:at], ahead, np.arange(1.0, len(ahead) + 1), 0)
            inside += list(abs(forecast.cdf(y[at : at + 20]) - 0.5) < 0.475)
    assert f"held {np.mean(inside):.0%} of" in (bundled("") / "docs/scenarios.md").read_text()
