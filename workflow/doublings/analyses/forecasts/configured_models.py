"""A model as the config sets it: its prior, and its MA(1) coefficient."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from doublings.analyses.series import Remarks, Series
from doublings.curves.autocorrelation import moving_average
from doublings.curves.fits import yearly_steps
from doublings.curves.forecast import Model
from doublings.curves.mixture import Mixture
from doublings.curves.models import MODELS
from doublings.curves.pooled import Pooled
from doublings.curves.prior import Classes, Prior
from doublings.errors import InputError, NotApplicable
from doublings.messages import Message
from doublings.settings.config import Settings
from doublings.settings.forecasts import ForecastSettings


def common_coefficient(estimates: Sequence[float]) -> float:
    """Average the MA(1) estimates that lie within ±0.99 (Lafond et al. 2018)."""
    inside = [value for value in estimates if abs(value) <= 0.99]
    if not inside:
        raise InputError(
            "No series gives an estimate of the MA(1) coefficient. Give a number.",
            kind="no-autocorrelation-estimate",
        )
    return float(np.mean(inside))


def autocorrelation(all_series: Sequence[Series], settings: ForecastSettings, model: str) -> float:
    """Give a model's MA(1) coefficient: as configured, or else estimated from the series.

    `moore` takes `theta`, and the other models take `rho`.
    """
    given = settings.theta if model == "moore" else settings.rho
    if given != "estimated":
        return given
    if model in ("mixture", "no-change"):
        return 0.0
    estimates = []
    for series in all_series:
        with suppress(NotApplicable):
            yearly_steps(series.year)
            x = series.year if model == "moore" else np.log(series.known_experience())
            estimates.append(moving_average(np.diff(x), np.diff(np.log(series.cost))))
    return common_coefficient(estimates)


def without_hindsight(settings: Settings, remarks: Remarks) -> Settings:
    """Put the published MA(1) coefficients in place of estimated ones, with a note.

    An estimate rests on whole series, so it would show later years to a past forecast.
    """
    published = {
        name: ForecastSettings.model_fields[name].default
        for name in ("rho", "theta")
        if getattr(settings.forecast, name) == "estimated"
    }
    for name, value in published.items():
        remarks.note(
            "",
            Message(
                f"Past forecasts that see nothing after their origin use the published {name} of "
                f"{value:g}, since the estimate rests on later years.",
                kind="published-autocorrelation",
            ),
        )
    return settings.model_copy(update={"forecast": settings.forecast.model_copy(update=published)})


def configured_mixture(settings: ForecastSettings, technology: str) -> Mixture:
    """Give the model `mixture` with the config's prior and the technology's declared class."""
    shipped = MODELS["mixture"]
    assert isinstance(shipped, Mixture)
    declared = settings.reference_classes.get(technology, settings.reference_class)
    return replace(shipped, prior=Classes(**dict(settings.mixture)), declared=declared)


def configured_model(name: str, settings: ForecastSettings, technology: str = "") -> Model:
    """Give the model of that name, with the prior that the config sets for it."""
    model = MODELS[name]
    if isinstance(model, Mixture):
        return configured_mixture(settings, technology)
    return (
        replace(model, prior=Prior(**dict(settings.prior))) if isinstance(model, Pooled) else model
    )
