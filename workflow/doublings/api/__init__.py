"""The quick looks for notebooks: paths or DataFrames in, DataFrames out.

What is dropped or skipped comes as a `DoublingsWarning`.
"""

from doublings.api.claims import audit
from doublings.api.fits import fit, stability
from doublings.api.forecasts import forecast
from doublings.api.hindcasts import hindcast, trends
from doublings.api.outlook import breakeven, monitor, windows
from doublings.api.series import prepare

__all__ = [
    "audit",
    "breakeven",
    "fit",
    "forecast",
    "hindcast",
    "monitor",
    "prepare",
    "stability",
    "trends",
    "windows",
]
