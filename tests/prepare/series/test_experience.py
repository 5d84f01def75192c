"""The experience that goes with each cost, under each timing and initial experience."""

import pandas as pd
import pytest

from doublings import api
from support.messages import refused, warned
from support.preparing import prepared


def series(**columns):
    return pd.DataFrame({"year": [2000, 2001, 2002], "cost": [9.0, 8.0, 6.0], **columns})


def experience(data, **options):
    return prepared(data, **options)["series"]["experience"].tolist()


@pytest.mark.parametrize(
    ("timing", "initial", "expected"),
    [
        ("end", "reported", [15, 35, 75]),
        ("start", "reported", [5, 15, 35]),
        ("end", "inferred", [20, 40, 80]),
        ("start", "inferred", [10, 20, 40]),
        ("end", "zero", [10, 30, 70]),
        ("start", "zero", [10, 30]),
        ("end", 100, [110, 130, 170]),
        ("start", 100, [100, 110, 130]),
    ],
)
def test_experience_under_each_timing_and_initial(timing, initial, expected):
    data = series(production=[10, 20, 40], cumulative_production=[15, 35, 75])
    assert experience(data, timing=timing, initial=initial) == pytest.approx(expected)


def test_excluding_a_year_keeps_its_production():
    assert experience(series(production=[10, 20, 40]), exclude=[2000]) == pytest.approx([20, 40])


def test_a_small_fall_holds_the_peak_and_a_large_one_is_refused():
    assert experience(series(cumulative_production=[50, 100, 95])) == [50, 100, 100]
    with refused("cumulative-falls", 80, at="line 4"):
        experience(series(cumulative_production=[50, 100, 80]))


def test_yearly_and_cumulative_production_that_disagree_are_warned_of():
    with warned("yearly-disagrees-with-cumulative", 2002):
        api.prepare(series(production=[1, 1, 5], cumulative_production=[1, 2, 3]))


@pytest.mark.parametrize(
    ("production", "kind"),
    [([5, 4, 3], "initial-not-inferable"), ([1, None, 3], "gap-in-production")],
)
def test_a_series_without_experience_is_left_to_moores_law(production, kind):
    with warned(kind):
        found = api.forecast(series(production=production), model=["wright", "moore"], to=2004)
    assert found["median"].tolist() == pytest.approx([6 * (6 / 9) ** 0.5, 4])
