"""Segments for optimisers, against FINE's and a fit's."""

import pytest

from doublings import api
from support.messages import refused
from support.studies import walks

FINE = {"learning_rate": 0.15, "cost": 1, "experience": 9.569184, "to_experience": 58.52369}


def test_the_segments_are_those_of_fine():
    rows = api.linearise(segments=4, **FINE)
    assert rows["point"].tolist() == [0, 1, 2, 3, 4]
    assert rows["experience"].tolist() == pytest.approx(
        [9.569184, 12.142483, 17.681212, 30.028657, 58.52369], rel=1e-6
    )
    assert rows["cumulative_cost"].tolist() == pytest.approx([12.5, 15, 20, 30, 50], rel=1e-6)
    assert rows["slope"][1:].tolist() == pytest.approx(
        [0.971516, 0.902734, 0.809884, 0.701877], abs=1e-6
    )


@pytest.mark.slow
def test_a_files_segments_have_the_fits_rate_and_bounds():
    data = walks("a", 15)
    fit = api.fit(data, method="differences").iloc[0]
    rows = api.linearise(data, to_experience=1e5).query("point == 0")
    ends = [f"learning_rate_lasting_{end}_95" for end in ("lower", "upper")]
    assert rows["learning_rate"].tolist() == pytest.approx(fit[["learning_rate", *ends]].tolist())
    assert set(rows["experience"]) == {data["cumulative_production"].iloc[-1]}
    with refused("bad-segment-end", at="a"):
        api.linearise(data, to_experience=1)
