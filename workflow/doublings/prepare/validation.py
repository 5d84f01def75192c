"""The last check of the prepared tables, and warnings of likely slips."""

import numpy as np

from doublings.tables.catalogue import TABLES
from doublings.tables.frames import Frames, frame, merge
from doublings.tables.schemas import checked
from doublings.tables.series import NOTES

_SLIP = np.log(5)
"""Far enough from both neighbours to be a misplaced decimal mark, even on a steep curve."""


def validate(frames: Frames) -> Frames:
    series = frames["series"]
    costs = np.log(series["cost"]).groupby(series["technology"])
    back, on = costs.diff(), costs.diff(-1)
    slips = series[(back * on > 0) & (back.abs() > _SLIP) & (on.abs() > _SLIP)]
    notes = [
        {
            "technology": row.technology,
            "level": "warning",
            "message": f"The cost of {row.year:g} (line {row.lines}) is over five times off both "
            "its neighbours. Is a decimal mark misplaced?",
        }
        for row in slips.itertuples()
    ]
    whole = merge([frames, {"notes": frame(NOTES, notes)}])
    return {name: checked(TABLES[name], frame(TABLES[name], data)) for name, data in whole.items()}
