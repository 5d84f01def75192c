"""A fit's error when shocks last."""

import numpy as np
import pytest

from doublings.curves.lasting import lasting
from doublings.curves.methods import METHODS


def test_the_error_of_a_levels_fit_is_that_of_its_covariance_matrix():
    year, x = np.array([0.0, 1, 2, 5, 6, 7]), np.array([0, 0.5, 0.8, 1.9, 2, 2.4])
    y = np.array([0, -0.1, -0.35, -0.6, -0.55, -0.8])
    yearly = np.eye(7) + 0.19 / (1 + 0.19**2) * (np.eye(7, k=1) + np.eye(7, k=-1))
    summing = (np.arange(1, 8) <= year[:, None]) * 1.0
    levels, weights = summing @ yearly @ summing.T, (x - x.mean()) / ((x - x.mean()) ** 2).sum()
    sizes = np.sqrt(np.diag(np.diff(np.diff(levels, axis=0), axis=1)))
    left = np.linalg.lstsq((np.diff(x) / sizes)[:, None], np.diff(y) / sizes)[1][0]
    found = lasting(METHODS["loglog"](year, np.exp(x), np.exp(y), None), year)
    assert found.error == pytest.approx(np.sqrt(left / 4 * weights @ levels @ weights))
