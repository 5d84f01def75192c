"""The `fits` table."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from doublings.analyses.series import Remarks, Series
from doublings.curves.fits import METHODS
from doublings.errors import NotApplicable, chosen
from doublings.settings.config import Settings
from doublings.tables.fits import FITS
from doublings.tables.frames import Frames, frame


def analyse(series: Sequence[Series], settings: Settings) -> Frames:
    methods = chosen(settings.fit.methods, METHODS, "method")
    remarks, rows = Remarks(), []
    for one in series:
        for method in methods:
            with remarks.attempt(one.technology, "fits", method):
                fit = METHODS[method](one.year, one.known_experience(), one.cost)
                margin = stdtrit(fit.degrees, 0.975) * fit.exponent_error
                if abs(fit.exponent) + margin > 1000:
                    raise NotApplicable("experience grows too little to tell an exponent")
                ratio = 2**fit.exponent
                rows.append(
                    one.span()
                    | {
                        "method": method,
                        "exponent": fit.exponent,
                        "exponent_error": fit.exponent_error,
                        "progress_ratio": ratio,
                        "progress_ratio_error": np.log(2) * ratio * fit.exponent_error,
                        "learning_rate": 1 - ratio,
                        "learning_rate_lower_95": 1 - 2 ** (fit.exponent + margin),
                        "learning_rate_upper_95": 1 - 2 ** (fit.exponent - margin),
                        "r_squared": fit.r_squared,
                        "last_fitted_cost": fit.last_fitted_cost,
                    }
                )
        if one.experience[-1] < 100 * one.experience[0]:
            remarks.warn(one.technology, "Experience spans less than two orders of magnitude.")
    return {"fits": frame(FITS, rows)} | remarks.frames()
