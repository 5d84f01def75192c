"""Surrogate hindcasts of 50 series with PIT, against a plain loop and against their noise alone."""

import tracemalloc

import numpy as np
import statsmodels.api as sm
from scipy import stats
from workloads import fifty, seconds

from doublings.analyses.hindcasts.surrogate_scores import surrogate_bands
from doublings.analyses.series import split_series
from doublings.api.inputs import load_frames
from doublings.curves.linear import wright_variance
from doublings.curves.models import MODELS
from doublings.curves.surrogates import surrogate_costs
from doublings.settings.config import Settings

COUNT, LOOPED, WINDOW, HORIZON, RHO = 10_000, 5, 5, 20, 0.19
SERIES = split_series(load_frames([fifty()], {}))


def ours(count: int = COUNT) -> None:
    settings = Settings.model_validate({"hindcast": {"surrogates": count}})
    surrogate_bands("wright", [(one, MODELS["wright"]) for one in SERIES], settings, RHO, RHO)


def loop() -> None:
    """One regression a window, with all its horizons at once."""
    random = np.random.default_rng(1)
    for one in SERIES:
        x = np.log(one.experience)
        for y in surrogate_costs(x, np.log(one.cost), RHO, LOOPED, random).T:
            for origin in range(WINDOW, len(x) - 1):
                past, later = (
                    slice(origin - WINDOW, origin + 1),
                    slice(origin + 1, origin + 1 + HORIZON),
                )
                fit, ahead = sm.OLS(np.diff(y[past]), np.diff(x[past])).fit(), x[later] - x[origin]
                variance = wright_variance(
                    np.diff(x[past]), ahead, np.arange(1, len(ahead) + 1), RHO
                )
                errors = y[later] - y[origin] - fit.params[0] * ahead
                stats.t.cdf(errors / np.sqrt(fit.scale * variance), WINDOW - 1)


def noise() -> None:
    random = np.random.default_rng(1)
    for one in SERIES:
        random.standard_normal((COUNT, len(one.year)))


def peak(count: int) -> int:
    tracemalloc.start()
    ours(count)
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


taken = seconds(ours, 3)
print(f"{COUNT:,} surrogates: {taken:.2f} s")
print(f"  {seconds(loop) / LOOPED * COUNT / taken:,.0f} times as fast as a statsmodels loop")
print(f"  {taken / seconds(noise, 3):.1f} times as long as drawing their noise")
print(f"  five times as many take {peak(5 * COUNT) / peak(COUNT):.2f} times the memory")
