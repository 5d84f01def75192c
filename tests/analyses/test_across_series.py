"""The tables that need all series or none: the spread of rates, and components."""

import numpy as np
import pytest
from scipy import stats

from doublings import api
from doublings.analyses.across_series import summarise
from doublings.settings.config import Settings
from doublings.tables.fits import FITS
from doublings.tables.frames import frame
from support.studies import walks


@pytest.mark.slow
def test_the_normal_fit_of_the_rates_agrees_with_scipy():
    data = walks([f"t{index}" for index in range(25)], 8)
    rates = api.fit(data, method="loglog")["learning_rate"]
    [row] = api.fit(data, method="loglog", table="distribution").to_dict("records")
    normal = stats.norm(rates.mean(), rates.std())
    assert (row["lower_95"], row["upper_95"]) == pytest.approx(normal.interval(0.95))
    assert row["inside_95"] == rates.between(*normal.interval(0.95)).mean()
    assert row["skewness"] == pytest.approx(stats.skew(rates))
    heights, edges = np.histogram(rates, 10)
    left = heights - 25 * np.diff(normal.cdf(edges))
    assert row["r_squared"] == pytest.approx(1 - left @ left / 10 / heights.var())
    samples = np.random.default_rng(1).normal(size=(20_000, 25))
    assert row["skewness_error"] == pytest.approx(stats.skew(samples, axis=1).std(), rel=0.02)


def test_components_sum_and_two_doublings_are_one_quadrupling():
    parts = {"cell": {"cost": 1, "learning_rate": 0.235}, "frame": {"cost": 2, "learning_rate": 0}}
    settings = Settings(outlook={"components": {"module": parts}})
    assert summarise(frame(FITS, []), settings)["components"]["cost"][2] == pytest.approx(2.585225)
