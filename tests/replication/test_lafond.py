"""Lafond et al. 2018 on the 50 public series of its Table 1, and the priors that rest on them."""

import math
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import gmean

from doublings import api
from doublings.analyses.forecasts.configured_models import common_coefficient
from doublings.analyses.hindcasts import priors
from doublings.bundled import bundled
from doublings.curves.pooling import fit_prior
from doublings.curves.prior import Prior
from doublings.curves.stated import OfClass
from doublings.replication.lafond import table_1_rows
from support.corpus import TABLE_1, table_1


@pytest.fixture(scope="module")
def fifty(reference):
    """The 50 series, each cut to its years."""
    return table_1(reference)


@pytest.fixture(scope="module")
def trends(fifty):
    return api.trends(fifty).set_index("technology")


@pytest.fixture(scope="module")
def fit_prior_once():
    """`fit_prior` with a memory, since hindcasts at every window ask for the same priors."""
    known = {}

    def remembered(histories, rho):
        key = (rho, *(logs.tobytes() for history in histories for logs in history))
        if key not in known:
            known[key] = fit_prior(histories, rho)
        return known[key]

    return remembered


def test_the_mean_of_the_published_coefficients_is_lafonds():
    published = [float(row["autocorrelation"]) for row in table_1_rows()]
    assert common_coefficient(published) == pytest.approx(0.194, abs=0.0005)


@pytest.mark.slow
def test_all_fifty_public_rows_of_lafonds_table_1_match(trends):
    assert len(trends) == 50
    for row in TABLE_1:
        published = {name: float(value) for name, value in list(row.items())[3:]}
        if row["name"] in ("TitaniumDioxide", "Vinyl Chloride"):
            published["autocorrelation"] = -1  # The printed value is a local optimum.
        ours = {name: trends.loc[Path(row["file"]).stem, name] for name in published}
        assert ours == pytest.approx(published, abs=0.00051), row["name"]


@pytest.mark.slow
def test_sahals_identity_and_the_smoothing_of_experience_follow_from_table_1(trends):
    dram = trends.loc["DRAM"]
    assert dram["sahal_exponent"] == pytest.approx(-0.446 / 0.634, abs=0.002)
    assert dram["predicted_experience_volatility"] == pytest.approx(
        0.253 * math.tanh(0.313) ** 0.5, abs=0.001
    )


@pytest.mark.slow
def test_the_hindcast_of_the_fifty_matches_an_independent_calculation(fifty):
    rows = api.hindcast(fifty, surrogates=0).query("all_technologies").set_index("model")
    for model, expected in {
        "wright": (0.2299, 0.3369, 0.795, 0.921),
        "moore": (0.3053, 0.6944, 0.717, 0.897),
        "loglog": (0.2535, 0.3757, 0.456, 0.692),
    }.items():
        row = rows.loc[model]
        assert row["forecasts"] == 5470
        assert (row["crps"], row["mse"]) == pytest.approx(expected[:2], abs=0.000051)
        assert (row["coverage_80"], row["coverage_95"]) == pytest.approx(expected[2:], abs=0.00051)


@pytest.mark.slow
def test_the_shipped_prior_is_the_one_that_table_1_gives(cli, reference):
    [found] = cli("prior", "--table-1", reference / "pcdb", "--json").json
    assert found == pytest.approx(asdict(Prior()) | {"technologies": 50}, rel=0.005)


@pytest.mark.slow
@pytest.mark.parametrize(("window", "most"), [(5, 0.85), (10, 1), (15, 1)])
def test_pooled_beats_wright_under_priors_that_never_saw_the_technology(
    fifty, fit_prior_once, monkeypatch, window, most
):
    monkeypatch.setattr(priors, "fit_prior", fit_prior_once)
    rows = api.hindcast(
        fifty, model=["pooled", "wright"], prior="leave-one-out", window=window, surrogates=0
    )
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


@pytest.mark.slow
def test_a_reference_class_without_a_history_holds_as_often_as_the_docs_say(fifty):
    inside, model = [], OfClass(declared="technology")
    for _, rows in api.prepare(fifty).groupby("technology"):
        x, y = (np.log(rows[name].to_numpy()) for name in ("experience", "cost"))
        for at in range(1, len(x)):
            ahead = x[at : at + 20] - x[at - 1]
            forecast = model.predict(x[:at], y[:at], ahead, np.arange(1.0, len(ahead) + 1), 0)
            inside += list(abs(forecast.cdf(y[at : at + 20]) - 0.5) < 0.475)
    assert f"held {np.mean(inside):.0%} of" in (bundled("") / "docs/scenarios.md").read_text()
