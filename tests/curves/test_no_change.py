"""The baseline forecast, in which the cost stays where it is."""

import numpy as np
import pytest
from scipy.stats import t

from doublings.curves.models import MODELS


def test_no_change_keeps_the_last_cost_and_widens_with_the_root_of_the_years():
    model, y = MODELS["no-change"].over(np.array([2000.0, 2001, 2005])), np.array([1, 1.3, 0.5])
    forecast = model.predict(np.full(3, np.nan), y, np.array(np.nan), np.array(4.0), 0)
    scale = np.sqrt((0.3**2 + 0.8**2 / 4) / 2 * 4)
    assert (forecast.quantile(0.5), forecast.quantile(0.975)) == pytest.approx(
        (0.5, t.ppf(0.975, 2, 0.5, scale))
    )
