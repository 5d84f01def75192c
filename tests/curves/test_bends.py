"""Floors and breaks are found where they are true, and seldom in noise."""

import numpy as np
import pytest

from doublings.curves.piecewise import break_p_value, pieces
from support.simulated import EXPERIENCE, LINE, SHOCKS, YEAR, has_floor


@pytest.mark.slow
@pytest.mark.parametrize("noise", [SHOCKS, SHOCKS.cumsum(1)], ids=["independent", "lasting"])
def test_noise_seldom_makes_a_floor_or_a_break(noise):
    costs = LINE * np.exp(noise)
    assert np.mean([has_floor(cost) for cost in costs]) < 0.085
    assert np.mean([len(pieces(YEAR, EXPERIENCE, cost).fits) > 1 for cost in costs]) < 0.085


@pytest.mark.slow
def test_a_true_floor_and_a_true_break_are_still_found():
    assert np.mean([has_floor((0.1 + EXPERIENCE**-0.5) * np.exp(e)) for e in SHOCKS[:40]]) > 0.9
    kink = 0.3 * np.maximum(np.log(EXPERIENCE / EXPERIENCE[15]), 0) + SHOCKS[0]
    assert break_p_value(EXPERIENCE, kink, np.random.default_rng(0)) < 0.01
