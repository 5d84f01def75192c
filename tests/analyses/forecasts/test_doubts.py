"""A forecast keeps to what is known, and says where it may mislead."""

import warnings

import numpy as np
import pandas as pd
import pytest

from doublings import api
from doublings.errors import InputError

HEADLINE = {"model": "mixture", "scenario": "expected"}
COSTS = [100, 92, 85, 78, 72, 66]
TOTALS = [100, 150, 220, 320, 450, 620]


def series(cost, **amounts):
    columns = {"cost": cost, **amounts}
    rows = pd.DataFrame({name: pd.Series(values) for name, values in columns.items()})
    return rows.assign(year=2016 + rows.index)


def forecast(data, **flags):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        rows = api.forecast(data, **flags)
    return rows.set_index("year"), " ".join(str(warning.message) for warning in caught)


def test_costs_after_the_last_production_are_named():
    _, said = forecast(series([*COSTS, 95, 105], cumulative_production=TOTALS), **HEADLINE)
    assert "set out from 66 in 2021, although the cost of 2023 is 105" in said
    assert "although" not in forecast(series(COSTS, cumulative_production=TOTALS), **HEADLINE)[1]


@pytest.mark.parametrize(
    ("course", "in_2022"),
    [
        ({"growth": 0.1}, 682),
        ({"experience": {2023: 620 * 16}}, 620 * 4),
        ({"production": {2023: 370}}, 620 + 270),
    ],
)
def test_a_scenario_follows_known_production_and_then_sets_out(course, in_2022):
    data = series(COSTS[:4], cumulative_production=TOTALS)
    rows = forecast(data, scenarios={"own": course}, to=2023)[0].query("scenario == 'own'")
    assert rows["experience"][[2020, 2021]].tolist() == pytest.approx([450, 620])
    assert rows["production"][2021] == pytest.approx(170)
    assert rows["experience"][2022] == pytest.approx(in_2022)


def test_a_plan_under_known_production_is_left_out_and_past_growth_warns():
    data = series(COSTS[:4], cumulative_production=[*TOTALS[:4], 330, 340])
    rows, said = forecast(data, scenarios={"own": {"experience": {2030: 335}}})
    assert set(rows["scenario"]) == {"past-growth"}
    assert "its table starts under the experience of 2021, 340" in said
    assert "in 2021, where the data have 340" in said


def test_a_leap_on_the_way_is_told():
    data = series(COSTS, cumulative_production=TOTALS)
    plan = {"experience": {2023: 6000, 2041: 8000}}
    assert (
        "The scenario leap assumes a cumulative production of 6,000 in 2023"
        in (forecast(data, scenarios={"leap": plan})[1])
    )


@pytest.mark.parametrize(("change", "warned"), [(0.85, True), (1.0, False), (1.2, False)])
def test_a_recovery_from_decline_is_told(change, warned):
    totals = 5000 + np.cumsum(1000 * change ** np.arange(10))
    data = series(100 * 0.97 ** np.arange(10), cumulative_production=totals)
    assert ("production recovers" in forecast(data, **HEADLINE)[1]) == warned


def test_a_short_or_exact_history_is_told():
    said = forecast(series([100, 100], cumulative_production=[10, 25]), model="no-change")[1]
    assert "only 2 observations" in said
    assert "its interval has no width" in said


def test_a_series_without_production_is_pointed_to_moore_and_has_no_contrasts():
    assert "The model moore needs no production" in forecast(series(COSTS))[1]
    assert forecast(series(COSTS), model="moore", table="contrasts", scenario="expected")[0].empty


def test_the_record_leaves_out_a_series_that_the_headline_cannot_forecast():
    shrinking = series(100 * 0.97 ** np.arange(10), production=1000 * 0.85 ** np.arange(10))
    assert forecast(shrinking, **HEADLINE)[0].empty
    assert api.hindcast(shrinking, table="record").empty


def test_a_scenario_spelt_as_a_flag_is_pointed_to_its_keyword():
    with pytest.raises(InputError, match="scenarios="):
        api.forecast(series(COSTS), scenario="plan=2030:30000")
