"""The `trends` table."""

from collections.abc import Sequence

import numpy as np

from doublings.analyses.series import Remarks, Series
from doublings.curves.autocorrelation import moving_average
from doublings.curves.fits import enough, through_origin, yearly_steps
from doublings.settings.config import Settings
from doublings.tables.fits import TRENDS
from doublings.tables.frames import Frames, frame


def analyse(series: Sequence[Series], settings: Settings) -> Frames:
    remarks, rows = Remarks(), []
    for one in series:
        with remarks.attempt(one.technology, "trends"):
            enough(len(one.year), 3)
            yearly_steps(one.year)
            row, steps = one.span(), {}
            for name in ("cost", "production", "experience"):
                values = getattr(one, name)
                # Cumulative figures do not give the first year's production.
                values = values[1:] if np.isnan(values[0]) else values
                if len(values) > 2 and (values > 0).all():
                    steps[name] = np.diff(np.log(values))
                    row[f"{name}_drift"] = steps[name].mean()
                    row[f"{name}_volatility"] = steps[name].std(ddof=1)
            if "experience" in steps and steps["experience"].any():
                exponent, residual = through_origin(steps["experience"], steps["cost"])
                row |= {"exponent": exponent, "noise": np.sqrt(residual / (len(one.year) - 2))}
                row["autocorrelation"] = moving_average(steps["experience"], steps["cost"])
                row["sahal_exponent"] = steps["cost"].mean() / steps["experience"].mean()
            if "production" in steps and (drift := steps["production"].mean()) > 0:
                smoothed = steps["production"].std(ddof=1) * np.sqrt(np.tanh(drift / 2))
                row["predicted_experience_volatility"] = smoothed
            rows.append(row)
    return {"trends": frame(TRENDS, rows)} | remarks.frames()
