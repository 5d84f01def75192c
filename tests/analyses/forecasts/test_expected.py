"""The scenario `expected`, and the deployment that every forecast states."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.stats import t

from doublings import api
from doublings.bundled import bundled
from doublings.curves.deployment import Pace, course
from doublings.curves.lattice import experience_shocks, integrated
from doublings.curves.prior import Slowing
from doublings.curves.student import Student
from doublings.errors import DoublingsWarning, InputError
from doublings.tables.forecasts import QUANTILES
from support.studies import walks

STARTER = bundled("data/starter/series.csv")
NOISY = walks("a", 12)
DOUBLING = pd.DataFrame(
    {"year": range(2016, 2021), "cost": 0.8 ** np.arange(5), "production": 2.0 ** np.arange(5)}
)


def test_the_median_course_solves_its_differential_equation():
    prior, years = Slowing(slowing=0.6, mature_growth=0.04), np.arange(1.0, 21)
    solved = solve_ivp(
        lambda _, own: [-0.6 * own[0] * (own[0] - 0.04), own[0]],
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


def test_on_an_exact_curve_the_costs_interval_is_that_of_deployment():
    last = api.forecast(DOUBLING, scenario="expected").iloc[-1]
    experience = last[["experience_upper_95", "experience", "experience_lower_95"]].astype(float)
    assert last[["lower_95", "median", "upper_95"]].tolist() == pytest.approx(
        (0.8**4 * (experience / 16) ** np.log2(0.8)).tolist(), rel=0.002
    )


@pytest.mark.parametrize("model", ["wright", "pooled"])
def test_sample_paths_have_the_stated_quantiles_of_cost_and_experience(model):
    flags = {"model": model, "scenario": "expected", "to": 2035}
    stated = api.forecast(NOISY, **flags).iloc[-1]
    paths = api.forecast(NOISY, paths=20_000, **flags).query("year == 2035")
    for column, share in QUANTILES.items():
        assert (paths["cost"] < stated[column]).mean() == pytest.approx(share, abs=0.012)
    inside = paths["experience"].between(*stated[["experience_lower_95", "experience_upper_95"]])
    assert inside.mean() == pytest.approx(0.95, abs=0.006)


def test_it_starts_from_the_experience_that_is_already_known():
    first = api.forecast(DOUBLING, scenario="expected", initial=10).iloc[0]
    bounds = first[["experience_lower_95", "experience", "experience_upper_95"]]
    assert bounds.tolist() == pytest.approx([41] * 3)
    uncosted = DOUBLING.assign(cost=[9, 8, 7, None, None])
    rows = api.forecast(uncosted, scenario="expected", initial=10, timing="end", to=2021)
    assert rows["experience_upper_95"][:2].tolist() == pytest.approx([25, 41])
    assert rows["production"][:2].tolist() == pytest.approx([8, 16])
    assert rows["experience_upper_95"][2] > rows["experience"][2] > 41


@pytest.mark.parametrize(("timing", "today"), [("start", 16), ("end", 32)])
def test_every_forecast_states_its_production_and_its_multiple_of_today(timing, today):
    rows = api.forecast(DOUBLING, timing=timing, to=2022)
    assert rows["experience"].tolist() == pytest.approx([2 * today, 4 * today])
    assert rows["production"].tolist() == pytest.approx([32, 64])
    assert rows["experience_multiple"].tolist() == pytest.approx([2, 4])
    planned = api.forecast(DOUBLING, timing=timing, scenarios={"s": {"production": {2022: 20}}})
    assert planned.query("scenario == 's'")["production"].tolist() == pytest.approx([18, 20])


def test_a_scenario_far_outside_the_expected_one_gets_a_warning():
    solar = {"technology": "solar-pv-modules"}
    with pytest.warns(DoublingsWarning, match="past-growth assumes .* 1,100 TW in 2045, 450 times"):
        api.forecast(STARTER, **solar)
    with pytest.warns(DoublingsWarning, match="far below the scenario expected"):
        api.forecast(STARTER, growth=0.0, **solar)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        api.forecast(STARTER, growth=0.12, scenario="expected", **solar)
    assert not [own for own in caught if "scenario" in str(own.message)]


def test_the_flag_picks_the_scenario_and_a_studys_own_of_that_name_stays(cli):
    flags = [STARTER, "--technology", "gallium", "--json", "--scenario"]
    assert {row["scenario"] for row in cli("forecast", *flags, "expected").json} == {"expected"}
    assert 'Did you mean "expected"?' in cli("forecast", *flags, "expect").err
    [row, *_] = cli("forecast", *flags, "expected", "--table", "contrasts").json
    assert (row["scenario"], row["baseline"]) == ("expected", "past-growth")
    own = api.forecast(DOUBLING, scenarios={"expected": {"growth": 0.5}}, to=2021)
    assert own["experience_multiple"].tolist() == pytest.approx([2, 1.5])
    with pytest.raises(InputError, match="takes no ceiling"):
        api.forecast(DOUBLING, scenarios={"s": {"growth": "expected", "ceiling": 99}})


def test_the_chance_of_a_target_agrees_with_the_quantiles():
    stated = api.forecast(NOISY, scenario="expected").iloc[-1]
    under = api.forecast(NOISY, scenario="expected", target=stated["lower_80"]).iloc[-1]
    assert under["probability_under_target"] == pytest.approx(0.1)
    width = np.log(stated["upper_80"] / stated["lower_80"])
    assert stated["log_sd"] == pytest.approx(width / (2 * t.ppf(0.9, 10)))
