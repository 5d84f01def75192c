"""The starter's record is what two quick hindcasts give."""

import numpy as np
import pytest
from scipy.stats import gmean

from doublings import api
from doublings.bundled import bundled
from support.studies import table

pytestmark = pytest.mark.slow


def test_the_record_is_the_blind_hindcast_against_wright_under_past_growth(starter):
    flags = {"money": "USD2025", "window": "all", "each": True, "technology": "gallium"}
    blind, steady = (
        api.hindcast(bundled("data/starter/series.csv"), model=model, production=made, **flags)
        for model, made in (("mixture", "forecast"), ("wright", "past-growth"))
    )
    record = table(starter, "record").query("headline").set_index("technology")
    inside = blind["actual_experience"].between(
        blind["experience_lower_95"], blind["experience_upper_95"]
    )
    misses = [abs(np.log(r["experience"] / r["actual_experience"])).mean() for r in (blind, steady)]
    found = record.loc[
        "gallium", ["crps_ratio", "experience_coverage_95", "experience_error_ratio"]
    ]
    assert found.tolist() == pytest.approx(
        [blind["crps"].mean() / steady["crps"].mean(), inside.mean(), misses[0] / misses[1]]
    )
    assert record["crps_ratio"]["all"] == pytest.approx(gmean(record["crps_ratio"].drop("all")))
