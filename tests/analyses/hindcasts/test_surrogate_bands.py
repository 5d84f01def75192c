"""The scores that surrogates give, against the paper and on any number of threads."""

import numpy as np
import pytest

from doublings import api
from doublings.analyses.hindcasts import hindcast_tables
from doublings.settings.config import Settings
from support.analysing import series_of
from support.simulated import moving_average_walk
from support.studies import walks


def test_surrogate_errors_follow_eq_8_and_their_pit_is_flat():
    data, horizon = moving_average_walk(30), np.arange(1, 4)
    section = {"models": ["wright"], "horizon": 3, "surrogates": 4000, "window": 10}
    settings = Settings(hindcast=section, forecast={"rho": 0})
    tables = hindcast_tables.analyse([series_of(data)], settings)
    expected = horizon + horizon**2 / 10
    # Dividing by an estimated variance with 9 degrees of freedom inflates the mean by 9/7.
    found = tables["horizons"]["surrogate_normalised_mse"]
    assert found.tolist() == pytest.approx(expected * 9 / 7, rel=0.04)
    assert tables["pit"]["surrogate_share"].tolist() == pytest.approx([0.1] * 10, abs=0.005)
    variance = np.diff(np.log(data["cost"])).var(ddof=1)
    assert tables["hindcast"].iloc[-1]["surrogate_mse"] == pytest.approx(
        variance * np.average(expected, weights=[19, 18, 17]), rel=0.03
    )


@pytest.mark.slow
def test_threads_change_no_digit_and_batches_keep_the_band(monkeypatch):
    data, found = walks("abcde", 9), []
    for threads, count in (("1", 10_000), ("2", 10_000), ("2", 25_000)):
        monkeypatch.setenv("DOUBLINGS_THREADS", threads)
        found.append(
            api.hindcast(data, model="wright", surrogates=count)
            .filter(like="surrogate")
            .iloc[-1]
            .tolist()
        )
    assert found[0] == found[1]
    assert found[2] == pytest.approx(found[0], rel=0.05)
