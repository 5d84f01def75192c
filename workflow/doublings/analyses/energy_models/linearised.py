"""The table `linearised`: a technology's curve as an optimiser takes it."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from doublings.analyses.fits import learning_rates
from doublings.analyses.fits.components import exponent_of
from doublings.analyses.forecasts.stated import doubt_about_rate, floor_of
from doublings.analyses.money_factor import worth_of
from doublings.analyses.series import Remarks, Series
from doublings.curves.segments import segments
from doublings.errors import InputError
from doublings.messages import Message
from doublings.settings.config import Settings
from doublings.settings.fits import CurveSettings
from doublings.settings.modelling import Linearisation
from doublings.settings.stated import Stated
from doublings.tables.display import cost_unit, rate_bounds
from doublings.tables.frames import Piece, messages_in
from doublings.tables.series import SKIPPED

_RATES = ("central", "lower_95", "upper_95")
_STEEPEST = 5


def _stated(name: str, stated: Stated) -> list[float]:
    if stated.learning_rate is None:
        raise InputError(
            f"{name} cannot be linearised, as it has no single learning rate.",
            kind="no-single-rate",
        )
    exponent, error = exponent_of(name, stated.learning_rate, stated.learning_rate_error)
    reach = float(ndtri(0.975)) * error
    return [exponent, exponent + reach, exponent - reach] if error else [exponent]


def _fitted(one: Series, method: str, seed: int) -> list[float]:
    made = learning_rates.analyse([one], Settings(fit=CurveSettings(methods=(method,)), seed=seed))
    if made["fits"].empty:
        reason = messages_in(SKIPPED, made["skipped"])[0]
        raise InputError(f"{one.technology} cannot be linearised: {reason}.", kind=reason.kind)
    fit = made["fits"].iloc[0]
    rates = fit[["learning_rate", *rate_bounds(fit)]].astype(float).dropna()
    return [float(np.log2(max(1 - rate, 1e-300))) for rate in rates]


def linearised(
    one: Series, wanted: Linearisation, settings: Settings, remarks: Remarks
) -> Iterator[Piece]:
    """From the series' last cost and experience, for its rate and then that rate's bounds."""
    name, stated, today = one.technology, settings.stated.get(one.technology), one.experience[-1]
    if np.isnan(today):
        reason = one.lacks_experience
        raise InputError(f"{name} cannot be linearised: {reason}.", kind=reason.kind)
    if not 1 + 1e-6 < wanted.to_experience / today < 1e12:
        raise InputError(
            f"the segments are to end at an experience of {wanted.to_experience:g}. That "
            f"must be above today's {today:g} {one.production_unit}".rstrip()
            + ", in that unit.",
            kind="bad-segment-end",
            at=name,
        )
    exponents = _stated(name, stated) if stated else _fitted(one, wanted.method, settings.seed)
    if stated and (doubt := doubt_about_rate(stated.learning_rate)):
        remarks.warn(name, doubt)
    about: dict[str, object] = {
        "technology": name,
        "point": np.arange(wanted.segments + 1),
        "cost_unit": cost_unit(vars(one))
        if one.currency not in ("", "none") or one.cost_per
        else "",
        "production_unit": one.production_unit,
    }
    if one.cost_per and one.production_unit:
        about["money_factor"] = worth_of(one, settings.outlook).factor
    floor = floor_of(one, stated) if stated else 0
    for rate, exponent in zip(_RATES, exponents, strict=False):
        if abs(exponent) > _STEEPEST:
            remarks.warn(
                name,
                Message(
                    f"The rate {rate} is too extreme to have segments.", kind="extreme-exponent"
                ),
            )
            continue
        if exponent <= -1:
            remarks.note(
                name,
                Message(
                    f"At the rate {rate}, cumulative cost counts from today and not zero.",
                    kind="cumulative-cost-from-today",
                ),
            )
        made = segments(
            exponent, one.latest_cost, today, wanted.to_experience, wanted.segments, floor
        )
        columns = dict(vars(made))
        columns["largest_error"] = columns.pop("error")
        yield about | columns | {"rate": rate, "learning_rate": 1 - 2**exponent}
