"""The scores of past forecasts: by technology, by horizon and by decile."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from doublings.analyses.bands import surrogate_bands
from doublings.analyses.calibration import autocorrelation, model_of
from doublings.analyses.priors import unseen_priors
from doublings.analyses.questions import cost_quantiles
from doublings.analyses.series import Remarks, Series
from doublings.curves.arrays import Floats, stream
from doublings.curves.fits import enough, yearly_steps
from doublings.curves.forecast import Model
from doublings.curves.hindcast import Sums, roll, sums
from doublings.curves.models import MODELS
from doublings.curves.pooled import Pooled
from doublings.curves.resampling import ratio_interval
from doublings.errors import NotApplicable, chosen
from doublings.settings.config import Settings
from doublings.tables.declaration import ALL
from doublings.tables.frames import Frames, Piece, stacked
from doublings.tables.hindcasts import EACH, HINDCAST, HORIZONS, PIT, REFERENCE, SCORES


@dataclass(frozen=True)
class _Scored:
    one: Series
    model: Model
    counts: Floats
    """The forecasts by horizon."""
    totals: dict[str, Floats]
    """Each score's sum by horizon."""
    sums: Sums
    each: Piece


def _score(one: Series, model: Model, settings: Settings, rho: float, each: bool) -> _Scored:
    window, horizon = settings.hindcast.window, settings.hindcast.horizon
    x = np.log(one.known_experience() if model.needs_experience else one.experience)
    # Student's t has no CRPS under two degrees of freedom, which `pooled` always has.
    if window < 3 and not isinstance(model, Pooled):
        raise NotApplicable("it needs a window of three years or more")
    enough(len(x), window + 2)
    yearly_steps(one.year)
    y = np.log(one.cost)
    found = roll(model, x, y, window, horizon, rho)
    if not len(found.origin):
        raise NotApplicable("experience does not grow in any window")
    pit, crps = found.forecast.cdf(y[found.target]), found.forecast.crps(y[found.target])
    values = (crps, found.error**2, abs(pit - 0.5) <= 0.4, abs(pit - 0.5) <= 0.475, pit)
    ahead = found.target - found.origin - 1
    totals = {
        n: np.bincount(ahead, v, horizon).astype(float) for n, v in zip(SCORES, values, strict=True)
    }
    listed: dict[str, Any] = {}
    if each:
        listed |= cost_quantiles(found.forecast) | {"pit": pit, "crps": crps}
        listed |= {"origin": one.year[found.origin], "year": one.year[found.target]}
        listed |= {"technology": one.technology, "actual": one.cost[found.target]}
    counts = np.bincount(ahead, minlength=horizon).astype(float)
    return _Scored(one, model, counts, totals, sums(found, horizon), listed)


def _score_all(
    series: Sequence[Series], name: str, settings: Settings, remarks: Remarks, each: bool
) -> list[_Scored]:
    model, rho = model_of(name, settings.forecast), autocorrelation(series, settings.forecast, name)
    unseen = isinstance(model, Pooled) and settings.hindcast.prior == "leave-one-out"
    priors, scored = unseen_priors(series, rho) if unseen else {}, []
    for one in series:
        with remarks.attempt(one.technology, "hindcast", name):
            if isinstance(model, Pooled) and one.technology in priors:
                model = replace(model, prior=priors[one.technology])
            found = _score(one, model, settings, rho, each)
            if unseen and one.technology not in priors:
                raise NotApplicable("there is no other series to fit its prior to")
            scored.append(found)
    return scored


def _log_ratios(scored: list[_Scored], reference: list[_Scored]) -> tuple[Floats, Floats]:
    """Of each technology's CRPS to the reference's on the same forecasts, and where there is one.

    The first column is over all horizons.
    """
    others = {other.one.technology: other for other in reference}
    logs, known = np.zeros((2, len(scored), len(scored[0].counts) + 1))
    for row, own in enumerate(scored):
        other = others.get(own.one.technology)
        if other and (other.counts == own.counts).all():
            mine, theirs = (np.r_[s.totals["crps"].sum(), s.totals["crps"]] for s in (own, other))
            # A perfect power law is forecast without error, and has no ratio.
            known[row] = usable = (mine > 1e-9) & (theirs > 1e-9)
            logs[row, usable] = np.log(mine[usable] / theirs[usable])
    return logs, known


def _pooled(name: str, totals: Floats, counts: Floats, seed: int) -> dict[str, Floats]:
    """A mean over technologies for each column, with its interval."""
    low, high = ratio_interval(totals, counts, stream(seed, "resampling"))
    mean = totals.sum(0) / np.where(counts.sum(0) > 0, counts.sum(0), np.nan)
    return {name: mean, f"{name}_low": low, f"{name}_high": high}


def _band(name: str, bands: dict[str, Floats]) -> dict[str, Any]:
    ends = zip(("", "_low", "_high"), bands.get(name, ()), strict=False)
    return {f"surrogate_{name}{end}": values for end, values in ends}


def _tables(
    scored: list[_Scored], reference: list[_Scored], bands: dict[str, Floats], seed: int
) -> Iterator[tuple[str, Piece]]:
    def with_total(rows: list[Floats]) -> Floats:
        return np.column_stack([np.sum(rows, axis=1), rows])

    counts, (logs, known) = (
        with_total([own.counts for own in scored]),
        _log_ratios(scored, reference),
    )
    totals = {name: with_total([own.totals[name] for own in scored]) for name in SCORES}
    yield (
        "hindcast",
        {name: values[:, 0] / counts[:, 0] for name, values in totals.items()}
        | {"technology": np.array([own.one.technology for own in scored], dtype=object)}
        | {
            "forecasts": counts[:, 0],
            "crps_ratio": np.where(known[:, 0], np.exp(logs[:, 0]), np.nan),
        },
    )
    means = {"forecasts": counts.sum(0)}
    for name, values in totals.items():
        means |= _pooled(name, values, counts, seed)
    means |= {name: np.exp(v) for name, v in _pooled("crps_ratio", logs, known, seed).items()}
    overall = {name: values[0] for name, values in means.items()}
    yield "hindcast", overall | {"technology": ALL, "all_technologies": True} | _band("mse", bands)

    normalised = reduce(
        Sums.add, (own.sums for own in scored[1:]), deepcopy(scored[0].sums)
    ).normalised_mse()
    by_horizon = {name: values[1:] for name, values in means.items()} | _band(
        "normalised_mse", bands
    )
    by_horizon |= {"horizon": np.arange(1, len(normalised) + 1), "normalised_mse": normalised}
    yield "horizons", {name: v[means["forecasts"][1:] > 0] for name, v in by_horizon.items()}

    deciles = np.array([own.sums.deciles for own in scored])
    shares = _pooled("share", deciles, np.repeat(counts[:, :1], 10, axis=1), seed)
    yield "pit", {"decile": np.arange(1, 11)} | shares | _band("share", bands)


def analyse(series: Sequence[Series], settings: Settings, each: bool = False) -> Frames:
    remarks, names = Remarks(), chosen(settings.hindcast.models, MODELS, "model")
    scores = {name: _score_all(series, name, settings, remarks, each) for name in names}
    reference = scores.get(REFERENCE) or _score_all(series, REFERENCE, settings, Remarks(), False)
    pieces: dict[str, list[Piece]] = defaultdict(list)
    for name, scored in scores.items():
        if not scored:
            continue
        bands = {}
        if settings.hindcast.surrogates:
            rho, common = (autocorrelation(series, settings.forecast, n) for n in (name, REFERENCE))
            bands = surrogate_bands([(s.one, s.model) for s in scored], settings, rho, common)
        for table, piece in _tables(scored, reference, bands, settings.seed):
            pieces[table].append({"model": name, **piece})
        pieces[EACH.name] += [{"model": name, **own.each} for own in scored if each]
    made = {
        table.name: stacked(table, pieces[table.name]) for table in (HINDCAST, EACH, PIT, HORIZONS)
    }
    made["hindcast"] = made["hindcast"].sort_values(
        ["all_technologies", "technology"], kind="stable"
    )
    return made | remarks.frames()
