"""The course of expected deployment, and the lattice over its shocks."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from doublings.curves.deployment import Pace, course
from doublings.curves.lattice import experience_shocks, integrated
from doublings.curves.prior import Slowing
from doublings.curves.student import Student
from doublings.tables.forecasts import QUANTILES


def test_the_median_course_solves_its_differential_equation():
    prior, years = Slowing(slowing=0.6, mature_growth=0.04), np.arange(1.0, 21)
    solved = solve_ivp(
        lambda _, state: [-0.6 * state[0] * (state[0] - 0.04), state[0]],
        (0, 20),
        [0.3, 0],
        t_eval=years,
        rtol=1e-9,
    )
    found = course(Pace(np.array(0.3), np.array(0.2)), prior, years, np.zeros(()))
    assert found == pytest.approx(solved.y[1], rel=1e-4)


@given(st.floats(1e-4, 3), st.floats(0.01, 2))
def test_experience_rises_with_the_years_and_with_the_shock(growth, unsteadiness):
    shocks = np.array([-1e3, -30, -3, -1, 0, 1, 3, 30, 1e3])[:, None]
    pace = Pace(np.array(growth), np.array(unsteadiness))
    found = course(pace, Slowing(), np.arange(0.0, 300), shocks)
    assert np.isfinite(found).all() and not found[:, 0].any()
    assert (np.diff(found, axis=0) >= 0).all() and (np.diff(found, axis=1) >= 0).all()


def test_the_lattice_agrees_with_a_million_draws():
    random = np.random.default_rng(1)
    drawn = -np.exp(0.2 * random.standard_t(4, 10**6)) + 0.3 * random.standard_t(5, 10**6)
    means = -np.exp(0.2 * experience_shocks())
    found = integrated(Student(means, np.full_like(means, 0.3), 5))
    for share in (0.5, *QUANTILES.values()):
        assert (drawn < found.quantile(share)).mean() == pytest.approx(share, abs=0.002)
    assert found.cdf(np.array(-1.5)) == pytest.approx((drawn < -1.5).mean(), abs=0.002)
    crps = abs(drawn + 1.5).mean() - abs(drawn - drawn[::-1]).mean() / 2
    assert found.crps(np.array([-1.5])) == pytest.approx(crps, rel=0.01)
