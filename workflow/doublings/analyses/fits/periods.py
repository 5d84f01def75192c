"""The fits of several ranges of one series' years (van Sark 2008, §3.2, 3.3)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from doublings.analyses.fits import learning_rates
from doublings.analyses.series import Remarks, Series
from doublings.messages import Message
from doublings.settings.config import Settings
from doublings.tables.fits import PERIODS
from doublings.tables.frames import frame, messages_in
from doublings.tables.series import NOTES, SKIPPED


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
                reason = Message("it has no cost in those years", kind="no-cost-in-period")
                remarks.skip(one.technology, "periods", period, reason)
                continue
            made = learning_rates.analyse([part], settings)
            parts.append(made["fits"].assign(period=period)[PERIODS.names])
            reasons = messages_in(SKIPPED, made["skipped"])
            for method, reason in zip(made["skipped"]["method"], reasons, strict=True):
                remarks.skip(one.technology, "periods", f"{method}, {period}", reason)
            for note in messages_in(NOTES, made["notes"]):
                remarks.note(one.technology, Message(f"In {period}: {note}", kind=note.kind))
    return frame(PERIODS, pd.concat(parts) if parts else [])
