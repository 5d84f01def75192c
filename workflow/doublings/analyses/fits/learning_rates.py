"""The fits, and the tables that follow from them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.special import stdtrit

from doublings.analyses.series import Remarks, Series
from doublings.curves.arrays import Floats
from doublings.curves.diagnostics import dickey_fuller, durbin_watson
from doublings.curves.fits import Fit, steps_used
from doublings.curves.lasting import lasting, periods_of
from doublings.curves.methods import METHODS
from doublings.curves.piecewise import Pieces, pieces
from doublings.curves.weights import cost_errors
from doublings.errors import NotApplicable, chosen
from doublings.messages import Message
from doublings.settings.config import Settings
from doublings.tables.fits import EXTRAPOLATION, FITS, SEGMENTS
from doublings.tables.frames import Frames, frame

LARGEST_EXPONENT = 50
_FURTHER_DOUBLINGS = (1, 3, 5, 10)


def ratio_columns(fit: Fit) -> dict[str, float]:
    """The progress ratio and its error (van Sark 2008, Eq 2, 4)."""
    if abs(fit.exponent) + fit.exponent_error > LARGEST_EXPONENT:
        raise NotApplicable(
            "experience grows too little to tell an exponent", kind="extreme-exponent"
        )
    ratio = 2**fit.exponent
    return {"progress_ratio": ratio, "progress_ratio_error": np.log(2) * ratio * fit.exponent_error}


def _lasting_columns(fit: Fit, year: Floats) -> dict[str, float]:
    own = lasting(fit, year)
    low, high = (min(fit.exponent + side * own.reach * own.error, 1000) for side in (-1, 1))
    return {
        "exponent_lasting_error": own.error,
        "learning_rate_lasting_lower_95": 1 - 2**high,
        "learning_rate_lasting_upper_95": 1 - 2**low,
    }


def _row(fit: Fit, method: str, year: Floats) -> dict[str, Any]:
    row: dict[str, Any] = ratio_columns(fit) | _lasting_columns(fit, year)
    ratio, margin = row["progress_ratio"], stdtrit(fit.degrees, 0.975) * fit.exponent_error
    row |= {
        "method": method,
        "exponent": fit.exponent,
        "exponent_error": fit.exponent_error,
        "learning_rate": 1 - ratio,
        "learning_rate_lower_95": 1 - 2 ** (fit.exponent + margin),
        "learning_rate_upper_95": 1 - 2 ** (fit.exponent - margin),
        "r_squared": fit.r_squared,
        "last_fitted_cost": fit.last_fitted_cost,
        "exponent_robust_error": fit.robust_error,
        "reduced_chi_squared": fit.reduced_chi_squared,
        "floor_share": fit.floor_share,
        "floor_share_error": fit.floor_share_error,
        "floor_cost": fit.floor_cost or np.nan,
    }
    # The residuals of a perfect fit are rounding.
    residuals = fit.residuals
    if len(np.unique(year)) < len(residuals) == len(year):
        # The rows of one year have no order.
        residuals = periods_of(year).means(residuals)
    if fit.r_squared < 1 - 1e-12 and residuals.any():
        row["durbin_watson"] = durbin_watson(residuals)
        if method != "differences":
            row["spurious"] = row["durbin_watson"] < fit.r_squared
        if method == "loglog" and len(residuals) > 5:
            row["adf"], row["adf_critical"] = dickey_fuller(residuals)
    return row


def _segments(one: Series, found: Pieces) -> list[dict[str, Any]]:
    return [
        {
            "technology": one.technology,
            "segment": number,
            "first_year": one.year[first],
            "last_year": one.year[last],
            "learning_rate": 1 - ratio_columns(fit)["progress_ratio"],
            "exponent": fit.exponent,
            "exponent_error": fit.exponent_error,
            "exponent_lasting_error": lasting(fit, one.year).error,
        }
        for number, ((first, last), fit) in enumerate(
            zip(pairwise(found.ends), found.fits, strict=True), 1
        )
    ]


def _tell_of_gaps(one: Series, remarks: Remarks) -> None:
    left_out = ~steps_used(one.year, one.experience)
    if left_out.any():
        share = np.diff(one.year)[left_out].sum() / np.ptp(one.year)
        say = remarks.warn if share > 0.25 else remarks.note
        say(
            one.technology,
            Message(
                f"The differences fit uses one-year steps only, and leaves out {share:.0%} of the "
                f"years, first those from {one.year[:-1][left_out][0]:g} to "
                f"{one.year[1:][left_out][0]:g}.",
                kind="steps-left-out",
            ),
        )


def analyse(series: Sequence[Series], settings: Settings) -> Frames:
    methods = chosen(settings.fit.methods, METHODS, "method")
    remarks, rows, segments, further = Remarks(), [], [], []
    for one in series:
        for method in methods:
            with remarks.attempt(one.technology, "fits", method):
                sigma = cost_errors(settings.fit.errors, one.year, one.cost, one.cost_error)
                data = one.year, one.known_experience(), one.cost, sigma
                found = pieces(*data) if method == "piecewise" else None
                fit = found.fits[-1] if found else METHODS[method](*data)
                row = one.span() | _row(fit, method, one.year) | {"errors": settings.fit.errors}
                if found:
                    segments += (own := _segments(one, found))
                    row["break_year"] = own[-1]["first_year"] if len(own) > 1 else np.nan
                    row["break_p_value"] = found.p_value
                if not lasting(fit, one.year).measured:
                    remarks.note(
                        one.technology,
                        Message(
                            f"The interval of {method} does not allow for shocks that last.",
                            kind="no-lasting-interval",
                        ),
                    )
                if fit.floor_cost >= one.latest_cost:
                    remarks.warn(
                        one.technology,
                        Message(
                            "The latest cost is under the fitted floor.",
                            kind="latest-cost-under-floor",
                        ),
                    )
                if method == "differences":
                    _tell_of_gaps(one, remarks)
                rows.append(row)
                learning = fit.last_fitted_cost - fit.floor_cost
                further += [
                    {
                        "technology": one.technology,
                        "method": method,
                        "doublings": count,
                        "cost": fit.floor_cost + learning * 2 ** (fit.exponent * count),
                    }
                    for count in _FURTHER_DOUBLINGS
                ]
        if one.experience[-1] < 100 * one.experience[0]:
            remarks.warn(
                one.technology,
                Message(
                    "Experience spans less than two orders of magnitude.", kind="narrow-experience"
                ),
            )
    return remarks.frames() | {
        "fits": frame(FITS, rows),
        "segments": frame(SEGMENTS, segments),
        "extrapolation": frame(EXTRAPOLATION, further),
    }
