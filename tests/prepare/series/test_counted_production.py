"""Which production counts towards a series' experience, and from which start."""

import pandas as pd
import pytest

from doublings import api
from support.messages import expect
from support.preparing import notes_in, prepared


def known(cost, production, **options):
    rows = pd.DataFrame({"year": range(2000, 2000 + len(cost)), "cost": cost})
    return prepared(rows.assign(production=production), **options)["production"]


def test_production_is_kept_for_excluded_years_and_after_the_last_cost():
    rows = known([9, 8, 7, None, None, None], [1, 2, 4, 8, None, 5], initial=10, exclude=[2001])
    assert rows["year"].tolist() == [2000, 2001, 2002, 2003]
    assert rows["cumulative_production"].tolist() == [11, 13, 17, 25]


def test_production_is_kept_where_no_initial_experience_can_be_inferred():
    rows = known([9, 8, 7], [4, 8, 2])
    assert rows["production"].tolist() == [4, 8, 2]
    assert rows["cumulative_production"].isna().all()
    assert set(rows["initial"]) == {"inferred"}


def counted(cost, production, **options):
    rows = pd.DataFrame({"year": range(2000, 2000 + len(cost)), "cost": cost})
    frames = prepared(rows.assign(production=production), currency="none", **options)
    return frames["series"]["experience"].tolist(), notes_in(frames, "warning")


LATE, DOUBLING = [None, None, 9, 8, 7], [1, 2, 4, 8, 16]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, [4, 8, 16]),
        ({"initial": "inferred"}, [4, 8, 16]),
        ({"initial": "zero"}, [3, 7, 15]),
        ({"initial": "zero", "years": ":2003"}, [3, 7]),
        ({"initial": 5}, [5, 9, 17]),
        ({"years": "2003:"}, [8, 16]),
    ],
)
def test_production_before_the_first_cost_counts(options, expected):
    assert counted(LATE, DOUBLING, **options) == (pytest.approx(expected), [])


def test_years_pick_from_the_experience_that_the_whole_file_gives():
    # Growth from 1 to 16 in four years is 100% a year, so the initial experience is 1.
    cost, production = [9, 8, 7, 6, 5], [1, 5, 6, 7, 16]
    assert counted(cost, production, years="2002:2003")[0] == pytest.approx([7, 13])
    rows = known(cost, production, years="2002:2003")
    assert rows["year"].tolist() == [2000, 2001, 2002, 2003]
    assert rows["cumulative_production"].tolist() == pytest.approx([2, 7, 13, 20])


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"initial": "zero", "years": "2001:"}, [5, 11, 18]),
        ({"initial": 2}, [2, 8, 15]),
        # From 6 to 7 is a sixth more, which takes 36 before; the file has 6 and starts at 1.
        ({"initial": "inferred", "years": "2002:2003"}, [36, 42]),
    ],
)
def test_a_stated_initial_holds_at_the_first_year_kept_and_warns_if_contradicted(options, expected):
    experience, [warning] = counted(LATE, [1, 5, 6, 7, 16], **options)
    assert experience == pytest.approx(expected)
    expect([warning], "initial-contradicts-file")


def test_production_before_a_gap_is_not_summed_and_is_warned_of():
    experience, [warning] = counted([None, None, None, 9, 8], [50, None, 2, 4, 8])
    assert experience == pytest.approx([4, 8])
    expect([warning], "production-before-gap", 2002, " 50 ")


def test_years_of_no_production_do_not_stop_the_inference():
    assert counted([None, 9, 8, None], [0, 2, 4, 0])[0] == pytest.approx([2, 4])


def test_a_fault_outside_the_years_stops_nothing():
    experience, [warning] = counted([0, 0, 9, 8], [-1, 2, 4, 8], years="2002:")
    assert experience == pytest.approx([4, 8])
    expect([warning], "bad-production-outside-years", "lines 2 ")


def test_the_total_of_the_year_before_the_first_is_its_opening_experience():
    rows = pd.DataFrame({"year": range(2000, 2004), "cost": 1, "cumulative": [900, 10, 20, 40]})
    assert prepared(rows, years="2002:", timing="start")["series"]["experience"].tolist() == [
        10,
        20,
    ]
    assert prepared(rows, years="2001:")["series"]["experience"].tolist() == [10, 20, 40]


def test_the_audit_of_selected_years_starts_from_what_fit_gives():
    rows = pd.DataFrame({"year": range(2000, 2005), "production": [1, 5, 6, 7, 16]})
    rows["cost"] = [experience**-1 for experience in (1, 2, 7, 13, 20)]
    best = api.audit(rows, progress_ratio=0.5, years="2002:", method="loglog").iloc[0]
    assert best[["departures", "initial"]].tolist() == [0, "all production"]
    assert best["progress_ratio"] == pytest.approx(0.5)
