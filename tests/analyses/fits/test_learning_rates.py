"""The table `fits`: diagnostics, weights, floors and breaks."""

import numpy as np
import pytest
from scipy.optimize import curve_fit
from statsmodels.stats.stattools import durbin_watson
from statsmodels.tsa.stattools import coint

from doublings import api
from doublings.analyses.fits import learning_rates
from doublings.bundled import bundled
from doublings.errors import InputError
from doublings.settings.config import Settings
from doublings.tables.frames import messages_in
from doublings.tables.series import SKIPPED
from support.analysing import series_of
from support.messages import expect, refused, warned
from support.power_law import COST, EXPERIENCE, LINE, NOISE, X, data
from support.studies import walks


def tables_of(rows, method, **section):
    settings = Settings(fit={"methods": [method], **section})
    return learning_rates.analyse([series_of(rows)], settings)


def fit_row(cost, method, **section):
    return tables_of(data(cost), method, **section)["fits"].iloc[0]


def test_diagnostics_agree_with_statsmodels():
    row = fit_row(COST, "loglog")
    assert row["exponent_robust_error"] == pytest.approx(
        LINE.fit(cov_type="HAC", cov_kwds={"maxlags": 3}).bse[1]
    )
    assert row["durbin_watson"] == pytest.approx(durbin_watson(LINE.fit().resid))
    statistic, _, bounds = coint(np.log(COST), X, maxlag=1, autolag=None)
    assert (row["adf"], row["adf_critical"]) == pytest.approx((statistic, bounds[1]))
    assert not row["spurious"]
    assert fit_row(COST * np.exp(np.sin(X)), "loglog")["spurious"]


def test_weighted_errors_are_not_rescaled():
    row = fit_row(COST, "nonlinear", errors="relative:0.1")
    best, covariance = curve_fit(
        lambda z, a, m: a * z**m, EXPERIENCE, COST, [50, -0.3], 0.1 * COST, True
    )
    assert (row["exponent"], row["exponent_error"]) == pytest.approx(
        (best[1], covariance[1, 1] ** 0.5), rel=1e-4
    )


def test_a_floor_is_recovered_and_none_is_invented():
    row = fit_row(50 * (0.2 + 0.8 * EXPERIENCE**-0.4) * NOISE, "floor")
    assert (row["floor_share"], row["exponent"]) == pytest.approx((0.2, -0.4), abs=0.015)
    straight = tables_of(data(COST), "floor")
    assert straight["fits"].empty
    expect(messages_in(SKIPPED, straight["skipped"]), "floor-not-significant")


def test_breaks_are_recovered_and_none_is_invented():
    bent = data(COST * np.exp(0.2 * np.maximum(X - X[15], 0) - 0.4 * np.maximum(X - X[28], 0)))
    tables = tables_of(bent, "piecewise")
    segments = tables["segments"]
    assert segments["first_year"].tolist() == [1980, 1995, 2008]
    assert segments["exponent"].tolist() == pytest.approx([-0.3, -0.1, -0.5], abs=0.02)
    assert tables["fits"]["break_year"][0] == 2008
    straight = fit_row(COST, "piecewise")
    assert np.isnan(straight["break_year"])
    assert straight["break_p_value"] > 0.05


def test_a_bad_scheme_of_errors_stops_the_fit():
    with refused("bad-error-scheme", "constant:0", error=InputError):
        tables_of(data(COST), "loglog", errors="constant:0")


def test_the_differences_fit_warns_when_it_leaves_out_much_of_a_series():
    with warned("steps-left-out", "90%"):
        api.fit(walks("a", 21).iloc[[0, 10, 18, 19, 20]], method="differences")


@pytest.mark.slow
def test_the_starters_gallium_has_no_floor_above_its_price(cli):
    flags = ("--technology", "gallium", "--method", "floor", "--json")
    assert cli("fit", bundled("data/starter/series.csv"), *flags).json == []
