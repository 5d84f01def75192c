"""Past forecasts summed up: by technology, by horizon and by decile."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from doublings.analyses.hindcasts.past_forecasts import PastForecasts
from doublings.analyses.series import Series
from doublings.curves.arrays import Floats, stream
from doublings.curves.forecast import Model
from doublings.curves.hindcast import Sums, whole_years
from doublings.curves.resampling import interval_over, resamples
from doublings.tables.declaration import ALL
from doublings.tables.frames import Piece
from doublings.tables.hindcasts import SCORES


@dataclass(frozen=True)
class SeriesScores:
    """The scores of one model's past forecasts of one series."""

    series: Series
    model: Model
    counts: Floats
    """The number of forecasts at each horizon."""
    totals: dict[str, Floats]
    """Each score's sum by horizon."""
    sums: Sums


def score_by_horizon(
    series: Series, model: Model, past: PastForecasts, horizon: int
) -> SeriesScores:
    """Sum up past forecasts by the years ahead, from 1 to `horizon`."""
    columns = past.columns
    pit, ahead = columns["pit"], whole_years(columns["year"] - columns["origin"]) - 1
    values = (columns["crps"], past.error**2, abs(pit - 0.5) <= 0.4, abs(pit - 0.5) <= 0.475, pit)
    totals = {
        n: np.bincount(ahead, v, horizon).astype(float) for n, v in zip(SCORES, values, strict=True)
    }
    counts = np.bincount(ahead, minlength=horizon).astype(float)
    return SeriesScores(series, model, counts, totals, past.sums)


def _log_ratios(scores: list[SeriesScores], reference: list[SeriesScores]) -> tuple[Floats, Floats]:
    """Give the log of each technology's CRPS over the reference's, and where there is one.

    Both must be of the same forecasts. The first column is over all horizons.
    """
    others = {other.series.technology: other for other in reference}
    logs, known = np.zeros((2, len(scores), len(scores[0].counts) + 1))
    for row, score in enumerate(scores):
        other = others.get(score.series.technology)
        if other and (other.counts == score.counts).all():
            mine, theirs = (np.r_[s.totals["crps"].sum(), s.totals["crps"]] for s in (score, other))
            # A perfect power law is forecast without error, and has no ratio.
            known[row] = usable = (mine > 1e-9) & (theirs > 1e-9)
            logs[row, usable] = np.log(mine[usable] / theirs[usable])
    return logs, known


@lru_cache(maxsize=2)
def _picks(size: int, seed: int) -> NDArray[np.uint16]:
    return resamples(size, stream(seed, "resampling"))


def _pooled(name: str, totals: Floats, counts: Floats, seed: int) -> dict[str, Floats]:
    """Give the mean over technologies for each column, with its interval."""
    low, high = interval_over(_picks(len(totals), seed), totals, counts)
    mean = totals.sum(0) / np.where(counts.sum(0) > 0, counts.sum(0), np.nan)
    return {name: mean, f"{name}_low": low, f"{name}_high": high}


def _band(name: str, bands: dict[str, Floats]) -> dict[str, Any]:
    ends = zip(("", "_low", "_high"), bands.get(name, ()), strict=False)
    return {f"surrogate_{name}{end}": values for end, values in ends}


def score_tables(
    scores: list[SeriesScores], reference: list[SeriesScores], bands: dict[str, Floats], seed: int
) -> Iterator[tuple[str, Piece]]:
    """Yield table names and rows: `hindcast` by technology and for all, `horizons` and `pit`.

    `reference` has the scores that CRPS is set against, and `bands` the surrogates' ranges.
    """

    def with_total(rows: list[Floats]) -> Floats:
        return np.column_stack([np.sum(rows, axis=1), rows])

    counts, (logs, known) = (
        with_total([score.counts for score in scores]),
        _log_ratios(scores, reference),
    )
    totals = {name: with_total([score.totals[name] for score in scores]) for name in SCORES}
    yield (
        "hindcast",
        {name: values[:, 0] / counts[:, 0] for name, values in totals.items()}
        | {"technology": np.array([score.series.technology for score in scores], dtype=object)}
        | {
            "forecasts": counts[:, 0],
            "crps_ratio": np.where(known[:, 0], np.exp(logs[:, 0]), np.nan),
        },
    )
    means = {"forecasts": counts.sum(0), "series": (counts > 0).sum(0)}
    for name, values in totals.items():
        means |= _pooled(name, values, counts, seed)
    means |= {name: np.exp(v) for name, v in _pooled("crps_ratio", logs, known, seed).items()}
    overall = {name: values[0] for name, values in means.items()}
    yield "hindcast", overall | {"technology": ALL, "all_technologies": True} | _band("mse", bands)

    normalised = reduce(
        Sums.add, (score.sums for score in scores[1:]), deepcopy(scores[0].sums)
    ).normalised_mse()
    by_horizon = {name: values[1:] for name, values in means.items()} | _band(
        "normalised_mse", bands
    )
    by_horizon |= {"horizon": np.arange(1, len(normalised) + 1), "normalised_mse": normalised}
    yield "horizons", {name: v[means["forecasts"][1:] > 0] for name, v in by_horizon.items()}

    deciles = np.array([score.sums.deciles for score in scores])
    shares = _pooled("share", deciles, np.repeat(counts[:, :1], 10, axis=1), seed)
    yield "pit", {"decile": np.arange(1, 11)} | shares | _band("share", bands)
