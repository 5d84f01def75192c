"""The quick scores of surrogates against plain loops, also where experience hardly grows."""

from functools import partial

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from doublings.curves.hindcast import roll, sums
from doublings.curves.models import MODELS
from doublings.curves.surrogates import surrogate_costs, surrogate_sums
from support.histories import histories


@pytest.mark.slow
@given(histories(), st.integers(3, 6), st.integers(1, 6), st.floats(-0.9, 0.9))
def test_wrights_surrogate_scores_agree_with_a_statsmodels_loop(history, window, horizon, rho):
    x, y = history
    costs = surrogate_costs(x, y, rho, 2, np.random.default_rng(1))
    found = surrogate_sums(MODELS["wright"], x, lambda count: costs, 2, window, horizon, rho)
    for index, y in enumerate(costs.T):
        squares, pits, normalised = 0, [], np.zeros(horizon)
        for origin in range(window, len(x) - 1):
            dx, dy = (np.diff(values[origin - window : origin + 1]) for values in (x, y))
            if not dx.any():
                continue
            fit = sm.OLS(dy, dx).fit()
            for years in range(1, min(horizon, len(x) - 1 - origin) + 1):
                ahead = x[origin + years] - x[origin]
                error = y[origin + years] - y[origin] - fit.params[0] * ahead
                weights = np.r_[-ahead * dx / (dx @ dx), np.ones(years)]
                variance = weights @ weights + 2 * rho / (1 + rho**2) * weights[1:] @ weights[:-1]
                pits.append(stats.t.cdf(error / np.sqrt(fit.scale * variance), window - 1))
                squares += error**2
                normalised[years - 1] += error**2 / dy.var(ddof=1)
        assert found.squares[index] == pytest.approx(squares)
        assert found.normalised[index] == pytest.approx(normalised)
        assert found.deciles[index].tolist() == np.histogram(pits, 10, (0, 1))[0].tolist()


@pytest.mark.parametrize("name", MODELS)
@given(histories(), st.integers(3, 6))
def test_every_models_surrogates_are_scored_as_each_alone_would_be(name, history, window):
    x, y = history
    draw = partial(surrogate_costs, x, y, 0.2, random=np.random.default_rng(1))
    found = surrogate_sums(MODELS[name], x, draw, 3, window, 5, 0.2)
    for index, costs in enumerate(surrogate_costs(x, y, 0.2, 3, np.random.default_rng(1)).T):
        for field, values in vars(sums(roll(MODELS[name], x, costs, window, 5, 0.2), 5)).items():
            assert getattr(found, field)[index] == pytest.approx(values, rel=1e-4)
