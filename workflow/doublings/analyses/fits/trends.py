"""The table `trends`: the yearly drift and volatility of log cost, production and experience."""

from collections.abc import Sequence

import numpy as np

from doublings.analyses.series import Remarks, Series
from doublings.curves.autocorrelation import moving_average
from doublings.curves.fits import enough, through_origin, yearly_steps
from doublings.settings.config import Settings
from doublings.tables.fits import TRENDS
from doublings.tables.frames import Frames, frame


def analyse(all_series: Sequence[Series], settings: Settings) -> Frames:
    """Make the table `trends`, with a row for each series of three or more consecutive years."""
    remarks, rows = Remarks(), []
    for series in all_series:
        with remarks.attempt(series.technology, "trends"):
            enough(len(series.year), 3)
            yearly_steps(series.year)
            row, steps = series.span_columns(), {}
            for name in ("cost", "production", "experience"):
                values = getattr(series, name)
                # Cumulative figures do not give the first year's production.
                values = values[1:] if np.isnan(values[0]) else values
                if len(values) > 2 and (values > 0).all():
                    steps[name] = np.diff(np.log(values))
                    row[f"{name}_drift"] = steps[name].mean()
                    row[f"{name}_volatility"] = steps[name].std(ddof=1)
            if "experience" in steps and steps["experience"].any():
                exponent, residual = through_origin(steps["experience"], steps["cost"])
                row |= {"exponent": exponent, "noise": np.sqrt(residual / (len(series.year) - 2))}
                row["autocorrelation"] = moving_average(steps["experience"], steps["cost"])
                row["sahal_exponent"] = steps["cost"].mean() / steps["experience"].mean()
            if "production" in steps and (drift := steps["production"].mean()) > 0:
                smoothed = steps["production"].std(ddof=1) * np.sqrt(np.tanh(drift / 2))
                row["predicted_experience_volatility"] = smoothed
            rows.append(row)
    return {"trends": frame(TRENDS, rows)} | remarks.frames()
