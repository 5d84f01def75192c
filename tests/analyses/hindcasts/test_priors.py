"""No hindcast sees what it forecasts, not even through its prior."""

import numpy as np
import pytest

from doublings import api
from doublings.curves.models import MODELS
from support.studies import walks


@pytest.mark.slow
@pytest.mark.parametrize("prior", ["shipped", "leave-one-out"])
def test_costs_after_a_forecasts_origin_do_not_reach_it(prior):
    data = walks("abcd", 14)
    later = (data["technology"] == "b") & (data["year"] > 2014)
    changed = data.assign(cost=data["cost"] * np.where(later, np.linspace(0.3, 3, len(data)), 1))
    before, after = (
        api.hindcast(rows, model=list(MODELS), prior=prior, each=True)
        .query("technology == 'b'")
        .drop(columns=["actual", "pit", "crps", "normalised_error", "scaled_error"])
        for rows in (data, changed)
    )
    early = before["origin"] <= 2014
    assert before[early].equals(after[early])
    assert (before["median"] != after["median"])[~early].all()


@pytest.mark.slow
def test_leave_one_out_is_the_prior_of_the_others(cli, tmp_path):
    data = walks("abcd", 12)
    data.query("technology != 'a'").to_csv(tmp_path / "others.csv", index=False)
    (tmp_path / "prior.json").write_text(cli("prior", tmp_path / "others.csv", "--json").out)
    given = api.hindcast(data, technology="a", model="pooled", prior=tmp_path / "prior.json")
    assert api.hindcast(data, model="pooled", prior="leave-one-out")["crps"][0] == given["crps"][0]
    assert api.hindcast(data, model="pooled")["crps"][0] != given["crps"][0]
    assert api.hindcast(data, technology="a", model="pooled", prior="leave-one-out").empty
