"""The fits of projects, and the quick looks that need years."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import linregress, t

from doublings import api
from doublings.analyses.across_series import distribution_table
from support import CASES
from support.messages import expect, heard, of_kind, refused, warned

PLANTS = CASES / "plants.csv"


def test_cost_against_cumulative_volume_needs_no_years():
    with warned("taken-as-projects", at="no-years.csv") as messages:
        found = api.fit(CASES / "no-years.csv")
    assert found["method"].tolist() == ["loglog", "nonlinear"]
    assert found["learning_rate"].tolist() == pytest.approx([0.1, 0.1])
    assert not of_kind(messages, "projects-without-years")
    assert distribution_table(found).empty


def test_plants_have_the_textbook_interval_and_no_lasting_one():
    data = pd.read_csv(PLANTS)
    line = linregress(np.log(data["cumulative_plants"]), np.log(data["cost"]))
    with warned("textbook-errors"):
        [fit] = api.fit(PLANTS, method="loglog").to_dict("records")
    assert fit["learning_rate"] == pytest.approx(0.104, abs=0.0005)
    least = 1 - 2 ** (line.slope + t.ppf(0.975, 4) * line.stderr)
    assert fit["learning_rate_lower_95"] == pytest.approx(least)
    assert all(pd.isna(value) for name, value in fit.items() if "lasting" in name)


def test_the_terminal_shows_the_textbook_interval(cli):
    assert "learning_rate_lower_95" in cli("fit", PLANTS).out


def test_methods_that_need_years_are_left_out_with_one_reason():
    with heard() as messages:
        found = api.fit(PLANTS, method=["differences", "loglog", "piecewise"])
    assert found["method"].tolist() == ["loglog"]
    assert len(of_kind(messages, "projects-without-years")) == 1
    expect(messages, "projects-without-years", "differences", "piecewise", at="plants")


@pytest.mark.parametrize("errors", ["column", "falling:0.2:0.1"])
def test_weights_that_projects_lack_leave_them_out(errors):
    assert api.fit(PLANTS, errors=errors).empty


def test_rows_that_each_name_a_series_get_the_flag_that_joins_them():
    data = pd.read_csv(PLANTS).drop(columns="date").rename(columns={"plant": "name"})
    with warned("projects-named-apart", "--column technology="):
        api.fit(data)
    found = api.fit(data, columns={"technology": ""})
    assert found["learning_rate"].iloc[0] == pytest.approx(0.104, abs=0.0005)


def test_prepare_lists_the_projects():
    assert api.prepare(PLANTS)["experience"].tolist() == [1, 1, 2, 4, 4, 8]


@pytest.mark.parametrize("look", [api.forecast, api.windows, api.stability])
def test_other_quick_looks_say_that_they_need_years(look):
    with refused("projects-without-years", at="plants.csv"):
        look(PLANTS)


@pytest.mark.slow
def test_the_figure_has_the_projects_and_both_curves():
    from matplotlib.figure import Figure

    api.fit(PLANTS, plot=(figure := Figure()))
    assert [len(line.get_xdata()) for line in figure.axes[0].lines] == [6, 2, 2]
