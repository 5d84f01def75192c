"""The range of hindcast scores over surrogate data sets."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial, reduce

import numpy as np
from numpy.random import Generator

from doublings.analyses.reuse import reuse_or_compute
from doublings.analyses.series import Series
from doublings.cores import usable_cores
from doublings.curves.arrays import Floats, reuse_freed_memory, stream
from doublings.curves.forecast import Model
from doublings.curves.hindcast import Sums, is_rolling
from doublings.curves.surrogates import surrogate_costs, surrogate_sums
from doublings.settings.config import Settings

_BATCH = 10_000
"""More surrogates are scored in equal batches whose bands are averaged, in constant memory."""
_AT_ONCE = 32
"""How many series are handed to the threads at a time."""


def surrogate_bands(
    name: str, used: Sequence[tuple[Series, Model]], settings: Settings, rho: float, common: float
) -> dict[str, Floats]:
    """Give the mean and the 95% band of each score over surrogates, along the first axis.

    `used` pairs each series with the model `name`, which forecasts with the MA(1) coefficient
    `rho`. Every model meets the same costs, drawn with the `common` coefficient. Series are summed
    in their order, so the number of threads changes no digit.
    """
    window, horizon = settings.hindcast.changes, settings.hindcast.horizon
    streams = [stream(settings.seed, "surrogates", series.technology) for series, _ in used]

    def score_series(count: int, pair: tuple[Series, Model], random: Generator) -> Sums:
        series, model = pair
        x = (
            np.log(series.experience)
            if series.experience[-1] > series.experience[0]
            else series.year
        )
        spans = None if is_rolling(series.year, 1) else np.diff(series.year)
        draw = partial(surrogate_costs, x, np.log(series.cost), common, random=random, spans=spans)
        work = partial(surrogate_sums, model, x, draw, count, window, horizon, rho, series.year)
        # A later batch goes on from where the one before left the stream.
        return (
            reuse_or_compute(series, ("surrogates", name, model, rho, common, window), work)
            if batches == 1
            else work()
        )

    def batch(count: int) -> dict[str, Floats]:
        parts = (
            part
            for at in range(0, len(used), _AT_ONCE)
            for part in (pool.map if usable_cores() > 1 else map)(
                partial(score_series, count), used[at : at + _AT_ONCE], streams[at : at + _AT_ONCE]
            )
        )
        total = reduce(Sums.add, parts)
        forecasts = total.deciles[0].sum()
        scores = {
            "mse": total.squares / forecasts,
            "share": total.deciles / forecasts,
            "normalised_mse": total.normalised_mse(),
        }
        return {
            score: np.stack([values.mean(0), *np.quantile(values, [0.025, 0.975], axis=0)])
            for score, values in scores.items()
        }

    reuse_freed_memory()
    wanted = settings.hindcast.surrogates
    batches = -(-wanted // _BATCH)
    counts = [len(range(first, wanted, batches)) for first in range(batches)]
    with ThreadPoolExecutor(usable_cores()) as pool:
        bands = [batch(count) for count in counts]
    return {score: np.average([band[score] for band in bands], 0, counts) for score in bands[0]}
