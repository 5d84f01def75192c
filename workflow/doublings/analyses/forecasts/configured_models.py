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
    """The mean of those that are not at the bounds (Lafond et al. 2018)."""
    inside = [value for value in estimates if abs(value) <= 0.99]
    if not inside:
        raise InputError(
            "No series gives an estimate of the MA(1) coefficient. Give a number.",
            kind="no-autocorrelation-estimate",
        )
    return float(np.mean(inside))


def autocorrelation(series: Sequence[Series], settings: ForecastSettings, model: str) -> float:
    given = settings.theta if model == "moore" else settings.rho
    if given != "estimated":
        return given
    if model in ("mixture", "no-change"):
        return 0.0
    estimates = []
    for one in series:
        with suppress(NotApplicable):
            yearly_steps(one.year)
            x = one.year if model == "moore" else np.log(one.known_experience())
            estimates.append(moving_average(np.diff(x), np.diff(np.log(one.cost))))
    return common_coefficient(estimates)


def unseeing(settings: Settings, remarks: Remarks) -> Settings:
    """Without the coefficients that are estimated from whole series, later years included."""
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


def mixture_of(settings: ForecastSettings, technology: str) -> Mixture:
    shipped = MODELS["mixture"]
    assert isinstance(shipped, Mixture)
    declared = settings.reference_classes.get(technology, settings.reference_class)
    return replace(shipped, prior=Classes(**dict(settings.mixture)), declared=declared)


def model_of(name: str, settings: ForecastSettings, technology: str = "") -> Model:
    model = MODELS[name]
    if isinstance(model, Mixture):
        return mixture_of(settings, technology)
    return (
        replace(model, prior=Prior(**dict(settings.prior))) if isinstance(model, Pooled) else model
    )
