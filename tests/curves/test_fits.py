import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.optimize import curve_fit
from statsmodels.stats.stattools import durbin_watson
from statsmodels.tsa.stattools import coint

from doublings import api
from doublings.curves.weights import cost_errors
from doublings.errors import DoublingsWarning, InputError

YEAR = np.arange(1980, 2020)
EXPERIENCE = 1.3 ** np.arange(40.0)
X = np.log(EXPERIENCE)
NOISE = np.exp(np.random.default_rng(3).normal(0, 0.02, 40))
COST = 50 * EXPERIENCE**-0.3 * NOISE
LINE = sm.OLS(np.log(COST), sm.add_constant(X))


def data(cost):
    return pd.DataFrame({"year": YEAR, "cost": cost, "cumulative_production": EXPERIENCE})


def test_diagnostics_agree_with_statsmodels():
    row = api.fit(data(COST), method="loglog").iloc[0]
    assert row["exponent_robust_error"] == pytest.approx(
        LINE.fit(cov_type="HAC", cov_kwds={"maxlags": 3}).bse[1]
    )
    assert row["durbin_watson"] == pytest.approx(durbin_watson(LINE.fit().resid))
    statistic, _, bounds = coint(np.log(COST), X, maxlag=1, autolag=None)
    assert (row["adf"], row["adf_critical"]) == pytest.approx((statistic, bounds[1]))
    assert not row["spurious"]
    assert api.fit(data(COST * np.exp(np.sin(X))), method="loglog")["spurious"][0]


def test_weighted_errors_are_not_rescaled():
    row = api.fit(data(COST), method="nonlinear", errors="relative:0.1").iloc[0]
    best, covariance = curve_fit(
        lambda z, a, m: a * z**m, EXPERIENCE, COST, [50, -0.3], 0.1 * COST, True
    )
    assert (row["exponent"], row["exponent_error"]) == pytest.approx(
        (best[1], covariance[1, 1] ** 0.5), rel=1e-4
    )


@pytest.mark.parametrize(
    ("scheme", "expected"),
    [
        ("constant:2", [2, 2]),
        ("falling:0.5:0.1", [8, 0.4]),
        ("poisson", [0.25, 0.5]),
        ("column", [1, 3]),
    ],
)
def test_error_schemes(scheme, expected):
    assert cost_errors(
        scheme, np.array([0.0, 1]), np.array([16.0, 4]), np.array([1.0, 3])
    ) == pytest.approx(expected)


def test_an_error_of_zero_is_refused():
    with pytest.raises(InputError, match="above zero"):
        api.fit(data(COST), errors="constant:0")


def test_a_floor_is_recovered_and_none_is_invented():
    row = api.fit(data(50 * (0.2 + 0.8 * EXPERIENCE**-0.4) * NOISE), method="floor").iloc[0]
    assert (row["floor_share"], row["exponent"]) == pytest.approx((0.2, -0.4), abs=0.015)
    with pytest.warns(DoublingsWarning) as caught:
        assert api.fit(data(COST), method="floor").empty
    assert "cannot tell a floor from zero" in str(caught[-1].message)


def test_breaks_are_recovered_and_none_is_invented():
    bent = data(COST * np.exp(0.2 * np.maximum(X - X[15], 0) - 0.4 * np.maximum(X - X[28], 0)))
    segments = api.fit(bent, table="segments")
    assert segments["first_year"].tolist() == [1980, 1995, 2008]
    assert segments["exponent"].tolist() == pytest.approx([-0.3, -0.1, -0.5], abs=0.02)
    assert api.fit(bent, method="piecewise")["break_year"][0] == 2008
    straight = api.fit(data(COST), method="piecewise").iloc[0]
    assert np.isnan(straight["break_year"])
    assert straight["break_p_value"] > 0.05


def test_chow_agrees_with_an_f_test_in_statsmodels():
    late = YEAR >= 2000
    both = sm.OLS(np.log(COST), np.column_stack([np.ones(40), X, late, late * X])).fit()
    row = api.stability(data(COST), table="chow").set_index("year").loc[2000]
    assert (row["statistic"], row["p_value"]) == pytest.approx(both.compare_f_test(LINE.fit())[:2])


def test_an_exact_law_has_one_rate_in_every_window_and_noise_widens_its_error():
    exact = data(EXPERIENCE ** np.log2(0.8))
    assert api.stability(exact)["progress_ratio"].tolist() == pytest.approx([0.8] * (31 + 26 + 21))
    errors = api.stability(exact, table="noise")["progress_ratio_error"]
    assert errors[1] / errors[0] == pytest.approx(5, rel=0.3)
    further = api.fit(exact, method="loglog", table="extrapolation").set_index("doublings")["cost"]
    assert further[3] == pytest.approx(exact["cost"].iloc[-1] * 0.512)
