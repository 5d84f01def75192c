"""Intervals of rates, breakevens and monitored years hold when shocks last."""

import numpy as np
import pytest

from doublings import api
from support.simulated import EXPERIENCE, LINE, SHOCKS, has_floor, table_of


@pytest.mark.slow
@pytest.mark.parametrize("method", ["loglog", "nonlinear", "differences", "piecewise"])
def test_rates_and_breakevens_hold_the_truth_when_shocks_last(method):
    data = table_of(LINE * np.exp(SHOCKS[:120].cumsum(1)))
    fits, rate = api.fit(data, method=method), 1 - 2**-0.32
    low, high = (fits[f"learning_rate_lasting_{end}_95"] for end in ("lower", "upper"))
    assert ((low < rate) & (rate < high)).mean() >= 0.92
    rows = api.breakeven(data, method=method, cost=1, target=0.5, experience=1)
    truth = 0.5 ** (1 / -0.32)
    held = (rows["experience_lower_95"] < truth) & ~(truth > rows["experience_upper_95"])
    assert held.mean() >= 0.92


@pytest.mark.slow
def test_the_bounds_of_a_breakeven_allow_for_a_lower_floor():
    curve, noise = 0.1 + 0.9 * EXPERIENCE**-0.45, SHOCKS[:60].cumsum(1)
    # Every series ends on the curve, so that all have one target.
    costs = np.array(list(filter(has_floor, curve * np.exp(noise - noise[:, -1:]))))
    rows = api.breakeven(table_of(costs), method="floor", target=0.1 + (curve[-1] - 0.1) * 2 / 3)
    truth = EXPERIENCE[-1] * (2 / 3) ** (1 / -0.45)
    held = (rows["experience_lower_95"] < truth) & ~(truth > rows["experience_upper_95"])
    assert len(held) == len(costs) > 15
    assert held.mean() >= 0.92


@pytest.mark.slow
@pytest.mark.parametrize("noise", [SHOCKS, SHOCKS.cumsum(1)], ids=["independent", "lasting"])
def test_one_year_in_twenty_is_a_surprise(noise):
    assert 0.025 < api.monitor(table_of(LINE * np.exp(noise[:60])))["surprising"].mean() < 0.075
