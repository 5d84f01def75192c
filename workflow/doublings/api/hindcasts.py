"""Notebook functions for hindcasts."""

from collections.abc import Sequence
from typing import Unpack

import pandas as pd

from doublings.analyses.fits import trends as trend_analysis
from doublings.analyses.hindcasts import hindcast_tables, record
from doublings.api.inputs import Data, InputOptions
from doublings.api.looks import Names, as_names, read_and_analyse
from doublings.api.priors import GivenPrior, check_class_is_used, prior_settings
from doublings.errors import InputError, chosen
from doublings.settings.base import from_flags
from doublings.settings.config import Settings
from doublings.settings.forecasts import EXPECTED, PAST_GROWTH, ForecastSettings
from doublings.settings.hindcasts import HindcastSettings

_PUBLISHED = ("wright", "moore", "loglog")


def trends(*data: Data, **options: Unpack[InputOptions]) -> pd.DataFrame:
    """Drift and volatility of cost, production and experience (Lafond et al. 2018, Table 1).

    Args:
        data: Files or frames of costs and production.

    Returns:
        The table `trends`, in changes of natural logs a year.
    """
    return read_and_analyse(
        "trends", data, options, lambda series: trend_analysis.analyse(series, Settings())
    )


def _check_record(
    models: Sequence[str], window: int | str | None, production: str | None, others: bool
) -> None:
    if len(models) > 1 or window not in (None, "all") or production == "actual" or others:
        raise InputError(
            "The record is that of one --model, from whole histories, with --production forecast "
            "or past-growth. It takes no --each, --surrogates or leave-one-out.",
            kind="conflicting-options",
        )


def hindcast(
    *data: Data,
    model: Names = None,
    window: int | str | Sequence[int | str] | None = None,
    horizon: int | None = None,
    each: bool = False,
    surrogates: int = 0,
    prior: GivenPrior = None,
    seed: int | None = None,
    rho: float | str | None = None,
    theta: float | str | None = None,
    table: str = "hindcast",
    production: str | None = None,
    reference_class: str | None = None,
    **options: Unpack[InputOptions],
) -> pd.DataFrame:
    """Forecasts from every past year, scored against what came (Lafond et al. 2018, §2.2).

    Args:
        data: Files or frames of costs and production.
        model: One or several forecast models, as for `forecast`.
        window: How many yearly changes each forecast learns from: 5 by default, `all` for the
            whole history, or a list of those.
        horizon: The most years ahead; 20 by default.
        each: Whether to return every single forecast in place of the scores.
        surrogates: How many simulated histories give the bands of `horizons` and `pit`.
        prior: `shipped`, `leave-one-out`, or what `prior` gave.
        seed: Seeds the random draws; 1 by default.
        rho: The share of a year's shock that carries into the next, for `wright` and `pooled`.
        theta: The same for `moore`. Either may be `estimated`.
        table: `hindcast`, `horizons`, `pit` or `hindcast_windows`; or `record`, which sets one
            model against two baselines, as a study does with its headline.
        production: `actual` gives each forecast the production that came. With `forecast` (the
            scenario `expected`) or `past-growth`, it sees nothing after its origin.
        reference_class: For `mixture`, `technology` or `commodity`.

    Returns:
        That table. Scores are of the natural log of cost, and lower is better.
    """
    chosen([table], ("hindcast", "horizons", "pit", "hindcast_windows", "record"), "table")
    if isinstance(window, str):
        window = [part.strip() for part in window.split(",")]
    listed: Sequence[int | str | None] = window if isinstance(window, Sequence) else [window]
    first, *further = listed or [None]
    if table == "hindcast_windows" and not further:
        raise InputError(
            "The table hindcast_windows needs several, as in --window 5,10,15.", kind="needs-option"
        )
    unseen, whole = isinstance(prior, str) and prior == "leave-one-out", table == "record"
    priors = {} if unseen else prior_settings(prior)
    if whole:
        _check_record(
            as_names(model) or (), first, production, any((each, surrogates, unseen, further))
        )
    blind = whole or production not in (None, "actual")
    if blind and surrogates:
        raise InputError(
            "Surrogates keep the actual production. Leave out --surrogates.",
            kind="conflicting-options",
        )
    usual: Sequence[str] | None = _PUBLISHED if prior is None else None
    if (blind and not unseen and "prior" not in priors) or reference_class or "mixture" in priors:
        usual = ("mixture", *_PUBLISHED, "no-change")
    section = from_flags(
        HindcastSettings,
        models=as_names(model) or usual,
        production=production,
        window=first,
        further_windows=further,
        horizon=horizon,
        surrogates=surrogates,
        prior=prior if unseen else None,
    )
    check_class_is_used(reference_class, section.models)
    models = from_flags(
        ForecastSettings,
        models=section.models,
        scenario=PAST_GROWTH if production == PAST_GROWTH else EXPECTED,
        rho=rho,
        theta=theta,
        reference_class=reference_class,
        **priors,
    )
    settings = from_flags(Settings, hindcast=section, forecast=models, seed=seed)
    if whole:
        return read_and_analyse(
            table, data, options, lambda series: record.analyse(series, settings)
        )
    name = "hindcast_each" if each else table
    return read_and_analyse(
        name,
        data,
        options,
        lambda series: hindcast_tables.analyse(series, settings, each, every_window=True),
    )
