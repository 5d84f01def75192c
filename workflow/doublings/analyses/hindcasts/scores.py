"""Past forecasts summed up: by technology, by horizon and by decile."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from doublings.analyses.hindcasts.past_forecasts import Trials
from doublings.analyses.series import Series
from doublings.curves.arrays import Floats, stream
from doublings.curves.forecast import Model
from doublings.curves.hindcast import Sums, whole_years
from doublings.curves.resampling import interval_over, resamples
from doublings.tables.declaration import ALL
from doublings.tables.frames import Piece
from doublings.tables.hindcasts import SCORES


@dataclass(frozen=True)
class Scored:
    one: Series
    model: Model
    counts: Floats
    """The forecasts by horizon."""
    totals: dict[str, Floats]
    """Each score's sum by horizon."""
    sums: Sums


def scored(one: Series, model: Model, trials: Trials, horizon: int) -> Scored:
    own = trials.columns
    pit, ahead = own["pit"], whole_years(own["year"] - own["origin"]) - 1
    values = (own["crps"], trials.error**2, abs(pit - 0.5) <= 0.4, abs(pit - 0.5) <= 0.475, pit)
    totals = {
        n: np.bincount(ahead, v, horizon).astype(float) for n, v in zip(SCORES, values, strict=True)
    }
    counts = np.bincount(ahead, minlength=horizon).astype(float)
    return Scored(one, model, counts, totals, trials.sums)


def _log_ratios(scores: list[Scored], reference: list[Scored]) -> tuple[Floats, Floats]:
    """Of each technology's CRPS to the reference's on the same forecasts, and where there is one.

    The first column is over all horizons.
    """
    others = {other.one.technology: other for other in reference}
    logs, known = np.zeros((2, len(scores), len(scores[0].counts) + 1))
    for row, own in enumerate(scores):
        other = others.get(own.one.technology)
        if other and (other.counts == own.counts).all():
            mine, theirs = (np.r_[s.totals["crps"].sum(), s.totals["crps"]] for s in (own, other))
            # A perfect power law is forecast without error, and has no ratio.
            known[row] = usable = (mine > 1e-9) & (theirs > 1e-9)
            logs[row, usable] = np.log(mine[usable] / theirs[usable])
    return logs, known


@lru_cache(maxsize=2)
def _picks(size: int, seed: int) -> NDArray[np.uint16]:
    return resamples(size, stream(seed, "resampling"))


def _pooled(name: str, totals: Floats, counts: Floats, seed: int) -> dict[str, Floats]:
    """A mean over technologies for each column, with its interval."""
    low, high = interval_over(_picks(len(totals), seed), totals, counts)
    mean = totals.sum(0) / np.where(counts.sum(0) > 0, counts.sum(0), np.nan)
    return {name: mean, f"{name}_low": low, f"{name}_high": high}


def _band(name: str, bands: dict[str, Floats]) -> dict[str, Any]:
    ends = zip(("", "_low", "_high"), bands.get(name, ()), strict=False)
    return {f"surrogate_{name}{end}": values for end, values in ends}


def score_tables(
    scores: list[Scored], reference: list[Scored], bands: dict[str, Floats], seed: int
) -> Iterator[tuple[str, Piece]]:
    """Pieces by table: `hindcast` for each technology and then for all, `horizons` and `pit`."""

    def with_total(rows: list[Floats]) -> Floats:
        return np.column_stack([np.sum(rows, axis=1), rows])

    counts, (logs, known) = (
        with_total([own.counts for own in scores]),
        _log_ratios(scores, reference),
    )
    totals = {name: with_total([own.totals[name] for own in scores]) for name in SCORES}
    yield (
        "hindcast",
        {name: values[:, 0] / counts[:, 0] for name, values in totals.items()}
        | {"technology": np.array([own.one.technology for own in scores], dtype=object)}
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
        Sums.add, (own.sums for own in scores[1:]), deepcopy(scores[0].sums)
    ).normalised_mse()
    by_horizon = {name: values[1:] for name, values in means.items()} | _band(
        "normalised_mse", bands
    )
    by_horizon |= {"horizon": np.arange(1, len(normalised) + 1), "normalised_mse": normalised}
    yield "horizons", {name: v[means["forecasts"][1:] > 0] for name, v in by_horizon.items()}

    deciles = np.array([own.sums.deciles for own in scores])
    shares = _pooled("share", deciles, np.repeat(counts[:, :1], 10, axis=1), seed)
    yield "pit", {"decile": np.arange(1, 11)} | shares | _band("share", bands)
