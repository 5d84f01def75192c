"""The fits of several ranges of one series' years (van Sark 2008, §3.2, 3.3)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from doublings.analyses.fits import learning_rates
from doublings.analyses.series import Remarks, Series
from doublings.settings.config import Settings
from doublings.tables.fits import PERIODS
from doublings.tables.frames import frame


def of_period(one: Series, period: str) -> Series:
    """The rows of a range such as `1980:2002`, whose ends may be open."""
    first, last = period.split(":")
    year = np.floor(one.year)
    return one.rows((year >= float(first or "-inf")) & (year <= float(last or "inf")))


def fits_of_periods(series: Sequence[Series], settings: Settings, remarks: Remarks) -> pd.DataFrame:
    """The table `periods`. What is skipped or doubtful goes to `remarks`, with its period."""
    parts = []
    for one in series:
        for period in dict.fromkeys(settings.fit.periods.get(one.technology, ())):
            if not len((part := of_period(one, period)).year):
                reason = "it has no cost in those years"
                remarks.skipped.append((one.technology, "periods", period, reason))
                continue
            made = learning_rates.analyse([part], settings)
            parts.append(made["fits"].assign(period=period)[PERIODS.names])
            for row in made["skipped"].itertuples():
                where = f"{row.method}, {period}"
                remarks.skipped.append((one.technology, "periods", where, row.reason))
            for row in made["notes"].itertuples():
                remarks.note(one.technology, f"In {period}: {row.message}")
    return frame(PERIODS, pd.concat(parts) if parts else [])
