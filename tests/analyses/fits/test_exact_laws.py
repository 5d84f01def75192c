"""Chow's test, moving windows, noise and extrapolation on costs that follow one power law."""

import numpy as np
import pytest
import statsmodels.api as sm

from doublings.analyses.fits import learning_rates, stability
from doublings.settings.config import Settings
from support.analysing import series_of
from support.power_law import COST, EXPERIENCE, LINE, YEAR, X, data


def stability_table(rows, name):
    return stability.analyse([series_of(rows)], Settings(), [name])[name]


def test_chow_agrees_with_an_f_test_in_statsmodels():
    late = YEAR >= 2000
    both = sm.OLS(np.log(COST), np.column_stack([np.ones(40), X, late, late * X])).fit()
    row = stability_table(data(COST), "chow").set_index("year").loc[2000]
    assert (row["statistic"], row["p_value"]) == pytest.approx(both.compare_f_test(LINE.fit())[:2])


def test_an_exact_law_has_one_rate_in_every_window_and_noise_widens_its_error():
    exact = data(EXPERIENCE ** np.log2(0.8))
    assert stability_table(exact, "moving")["progress_ratio"].tolist() == pytest.approx(
        [0.8] * (31 + 26 + 21)
    )
    errors = stability_table(exact, "noise")["progress_ratio_error"]
    assert errors[1] / errors[0] == pytest.approx(5, rel=0.3)
    tables = learning_rates.analyse([series_of(exact)], Settings(fit={"methods": ["loglog"]}))
    further = tables["extrapolation"].set_index("doublings")["cost"]
    assert further[3] == pytest.approx(exact["cost"].iloc[-1] * 0.512)
