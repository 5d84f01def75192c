"""Several rows in one year give the same results in any order."""

import numpy as np
import pandas as pd
import pytest

from doublings import api
from support.simulated import LINE, SHOCKS, table_of

ROWS = table_of(LINE * np.exp(SHOCKS[:3])).assign(technology="a").query("year > 2004")
SHUFFLED = [ROWS.sample(frac=1, random_state=seed) for seed in range(3)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("look", "flags"),
    [
        (api.fit, {"method": ["loglog", "nonlinear", "piecewise"]}),
        (api.breakeven, {"target": 0.05}),
        (api.windows, {"target": 0.05}),
        (api.monitor, {}),
        (api.stability, {"table": "noise"}),
        (api.forecast, {"model": "loglog", "target": 0.05, "table": "crossover"}),
    ],
)
def test_no_result_depends_on_the_order_of_one_years_rows(look, flags):
    expected = look(ROWS, repeats="keep", **flags)
    assert len(expected)
    for rows in SHUFFLED:
        pd.testing.assert_frame_equal(look(rows, repeats="keep", **flags), expected)


@pytest.mark.slow
def test_a_breakeven_starts_from_the_mean_of_the_last_years_rows():
    for rows in SHUFFLED:
        start = api.breakeven(rows, target=0.05, repeats="keep")["start_cost"][0]
        assert start == pytest.approx(ROWS.query("year == 2019")["cost"].mean())
