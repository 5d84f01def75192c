"""What every forecast model must do."""

import numpy as np
import pytest

from doublings.curves.models import MODELS
from doublings.tables.forecasts import QUANTILES
from support.simulated import logs_of
from support.studies import walks


@pytest.mark.parametrize("name", MODELS)
def test_every_models_paths_agree_with_its_quantiles_across_gaps(name):
    uneven = walks("a", 21).iloc[[0, 5, 10, 12, 15, 20]]
    model, (x, y) = MODELS[name].over(uneven["year"].to_numpy(float)), logs_of(uneven)
    horizon = np.arange(1.0, 11)
    ahead = (x[-1] - x[0]) / 20 * horizon
    forecast = model.predict(x, y, ahead, horizon, 0.19)
    paths = model.simulate(x, y, (20_000, 10), 0.19, np.random.default_rng(1)).log_costs(ahead)
    for share in QUANTILES.values():
        below = paths[:, -1] < forecast.quantile(share)[-1]
        assert below.mean() == pytest.approx(share, abs=0.013)
