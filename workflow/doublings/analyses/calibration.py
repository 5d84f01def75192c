"""The MA(1) coefficient that a model uses: given, or the mean of the series' own."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from doublings.analyses.series import Series
from doublings.curves.autocorrelation import moving_average
from doublings.curves.fits import yearly_steps
from doublings.errors import InputError, NotApplicable
from doublings.settings.forecasts import ForecastSettings


def common_coefficient(estimates: Sequence[float]) -> float:
    """The mean of those that are not at the bounds (Lafond et al. 2018)."""
    inside = [value for value in estimates if abs(value) <= 0.99]
    if not inside:
        raise InputError("No series gives an estimate of the MA(1) coefficient. Give a number.")
    return float(np.mean(inside))


def autocorrelation(series: Sequence[Series], settings: ForecastSettings, model: str) -> float:
    given = settings.theta if model == "moore" else settings.rho
    if given != "estimated":
        return given
    estimates = []
    for one in series:
        with suppress(NotApplicable):
            yearly_steps(one.year)
            x = one.year if model == "moore" else np.log(one.known_experience())
            estimates.append(moving_average(np.diff(x), np.diff(np.log(one.cost))))
    return common_coefficient(estimates)
