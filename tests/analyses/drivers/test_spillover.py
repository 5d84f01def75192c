"""Forgetting and spillover, against known shares."""

import numpy as np
import pandas as pd
import pytest

from doublings import api
from support.driver_data import estimate_of, term
from support.messages import warned

FROM_NOTHING = {"timing": "end", "initial": "zero", "method": "loglog", "own": "home_additions"}
TRUTHS = [{"forgetting": 0.15}, {"spillover": 0.2}, {"forgetting": 0.1, "spillover": 0.3}]


def shaped(seed, forgetting=0.0, spillover=1.0, noise=0.01):
    """Production that swings, so that both shares show."""
    random, year = np.random.default_rng(seed), np.arange(40)
    home = np.exp(0.1 * year + np.sin(year / 2) + random.normal(0, 0.3, 40))
    others = 5 * np.exp(0.05 * year + np.cos(year / 3) + random.normal(0, 0.3, 40))
    weights = np.tril((1 - forgetting) ** np.maximum(year[:, None] - year, 0))
    cost = (weights @ (home + spillover * others)) ** -0.3 * np.exp(random.normal(0, noise, 40))
    columns = {"cost": cost, "production": home + others, "home_additions": home}
    return pd.DataFrame({"technology": f"s{seed}", "year": 1981 + year, **columns})


@pytest.mark.slow
@pytest.mark.parametrize("truth", TRUTHS)
def test_shares_are_recovered_exactly_without_noise(truth):
    unknown, wanted = dict.fromkeys(truth, "estimated"), {"experience": -0.3} | truth
    for flags in (truth, unknown):
        rows = api.drivers(shaped(0, **truth, noise=0), **flags, **FROM_NOTHING)
        assert dict(zip(rows["term"], rows["estimate"], strict=True)) == pytest.approx(
            wanted, abs=1e-5
        )


@pytest.mark.slow
@pytest.mark.parametrize("truth", TRUTHS)
def test_the_intervals_of_shares_hold_with_noise(truth):
    unknown, wanted = dict.fromkeys(truth, "estimated"), {"experience": -0.3} | truth
    found = []
    for seed in range(40):
        data = shaped(seed, **truth)
        data["cumulative_production"] = data["production"].cumsum()
        found += estimate_of(data, "loglog", own="home_additions", **unknown).rows
    rows = pd.DataFrame(found)
    held = rows["term"].map(wanted).between(rows["lower_95"], rows["upper_95"])
    assert held.mean() >= 0.9
    assert (rows["upper_95"] - rows["lower_95"]).median() < 0.06


@pytest.mark.slow
def test_a_share_that_steady_growth_hides_is_reported_as_not_identified():
    year = np.arange(25)
    noise = np.exp(np.random.default_rng(1).normal(0, 0.02, 25))
    data = pd.DataFrame({"year": 1990 + year, "cost": 0.95**year * noise, "production": 1.2**year})
    flags = {"own": "home_additions", "spillover": "estimated", "forgetting": "estimated"}
    with warned("share-not-identified", "forgetting"):
        rows = api.drivers(
            data.assign(home_additions=0.1 * data["production"]),
            method="loglog",
            forgetting="estimated",
        )
    assert np.isnan(term(rows, "forgetting")["estimate"])
    assert term(rows)["estimate"] == pytest.approx(np.log(0.95) / np.log(1.2), abs=0.01)
    total = (1.2**year * 6).round(6)
    data = data.drop(columns="production").assign(
        cumulative_production=total, home_cumulative=total / 10
    )
    rows = api.drivers(data, **flags | {"own": "home_cumulative", "forgetting": None})
    assert term(rows, "spillover")["status"] == "not identified"
