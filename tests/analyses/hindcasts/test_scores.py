"""A hindcast's scores and their intervals against other libraries."""

import numpy as np
import pytest
import scoringrules
from scipy import stats

from doublings.analyses.hindcasts import hindcast_tables
from doublings.settings.config import Settings
from support.analysing import series_of
from support.studies import walks


def hindcast_of(data, model, each=False):
    series = [series_of(rows, name) for name, rows in data.groupby("technology")]
    settings = Settings(hindcast={"models": [model], "surrogates": 0})
    return hindcast_tables.analyse(series, settings, each)


def test_crps_agrees_with_scoringrules_on_the_stated_quantiles():
    rows = hindcast_of(walks("ab", 12), "pooled", each=True)["hindcast_each"]
    actual, median, upper = np.log(rows[["actual", "median", "upper_95"]].to_numpy().T)
    scale = (upper - median) / stats.t.ppf(0.975, 7)
    assert rows["crps"].tolist() == pytest.approx(scoringrules.crps_t(actual, 7.0, median, scale))


def test_the_interval_of_a_score_agrees_with_scipys_bootstrap():
    rows = hindcast_of(walks(map(str, range(30)), 12), "moore")["hindcast"]
    other = stats.bootstrap(
        [rows["crps"][:-1]], np.mean, method="percentile", rng=1
    ).confidence_interval
    assert rows[["crps_low", "crps_high"]].iloc[-1].tolist() == pytest.approx(other, rel=0.02)
