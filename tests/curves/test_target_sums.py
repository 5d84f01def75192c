"""The investment and the subsidy up to a target cost, against sums by hand."""

import numpy as np
import pytest
from scipy.integrate import quad

from doublings.curves.breakeven import investment, subsidy


@pytest.mark.parametrize("exponent", [-0.3, -1, -1.7])
def test_investment_is_the_area_above_the_target(exponent):
    area, _ = quad(lambda x: x**exponent - 0.4, 1, 0.4 ** (1 / exponent))
    assert investment(np.array(exponent), 0.4) == pytest.approx(area)


def test_the_subsidy_is_a_sum_over_whole_years():
    # Experience doubles and cost halves each year; a fifth of the cost is passed after year 2.
    assert subsidy(np.array(-1.0), 0.2, 1.0, 0.25) == pytest.approx(
        0.8 + 2 * 0.3 / 1.25 + 4 * 0.05 / 1.25**2
    )
    assert subsidy(np.array(-1.0), 0.2, 1.0, 0.25, share=0.1) == pytest.approx(0.8)
