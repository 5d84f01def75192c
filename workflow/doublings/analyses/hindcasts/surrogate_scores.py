"""The range of hindcast scores over surrogate data sets."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial, reduce

import numpy as np
from numpy.random import Generator

from doublings.analyses.reuse import remembered
from doublings.analyses.series import Series
from doublings.cores import cores
from doublings.curves.arrays import Floats, reuse_freed_memory, stream
from doublings.curves.forecast import Model
from doublings.curves.hindcast import Sums, is_rolling
from doublings.curves.surrogates import surrogate_costs, surrogate_sums
from doublings.settings.config import Settings

_BATCH = 10_000
"""More surrogates are scored in equal batches whose bands are averaged, in constant memory."""
_AT_ONCE = 32


def surrogate_bands(
    name: str, used: Sequence[tuple[Series, Model]], settings: Settings, rho: float, common: float
) -> dict[str, Floats]:
    """The mean and the 95% band of each score, along the first axis.

    Every model meets the same costs, drawn with the `common` coefficient. Series are summed in
    their order, so the number of threads changes no digit.
    """
    window, horizon = settings.hindcast.changes, settings.hindcast.horizon
    streams = [stream(settings.seed, "surrogates", one.technology) for one, _ in used]

    def scored(count: int, pair: tuple[Series, Model], random: Generator) -> Sums:
        one, model = pair
        x = np.log(one.experience) if one.experience[-1] > one.experience[0] else one.year
        spans = None if is_rolling(one.year, 1) else np.diff(one.year)
        draw = partial(surrogate_costs, x, np.log(one.cost), common, random=random, spans=spans)
        work = partial(surrogate_sums, model, x, draw, count, window, horizon, rho, one.year)
        # A later batch goes on from where the one before left the stream.
        return (
            remembered(one, ("surrogates", name, model, rho, common, window), work)
            if batches == 1
            else work()
        )

    def batch(count: int) -> dict[str, Floats]:
        parts = (
            part
            for at in range(0, len(used), _AT_ONCE)
            for part in (pool.map if cores() > 1 else map)(
                partial(scored, count), used[at : at + _AT_ONCE], streams[at : at + _AT_ONCE]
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
            score: np.stack([own.mean(0), *np.quantile(own, [0.025, 0.975], axis=0)])
            for score, own in scores.items()
        }

    reuse_freed_memory()
    wanted = settings.hindcast.surrogates
    batches = -(-wanted // _BATCH)
    counts = [len(range(first, wanted, batches)) for first in range(batches)]
    with ThreadPoolExecutor(cores()) as pool:
        bands = [batch(count) for count in counts]
    return {score: np.average([own[score] for own in bands], 0, counts) for score in bands[0]}
