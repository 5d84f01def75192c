"""The starter's file for PyPSA."""

import re

import pandas as pd
import pytest

pytestmark = pytest.mark.slow


def test_the_file_for_pypsa_names_the_deployment_that_it_assumes(starter):
    last = pd.read_csv(starter / "results/exports/custom_costs.csv", index_col=0).loc[2045]
    assert "forecasts/solar-pv-modules/mixture/expected/2045" in last["further description"]
    assert re.search(r"production of [\d.]+ TW, [\d.]+ times that of 2025", last.iloc[-1])
