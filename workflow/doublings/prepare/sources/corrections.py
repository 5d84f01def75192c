"""Applies the corrections that are declared for a source. The raw file is never edited."""

import numpy as np

from doublings.messages import Message
from doublings.readers.grid import Reading
from doublings.settings.selection import Correction


def apply_corrections(reading: Reading, corrections: tuple[Correction, ...]) -> None:
    """Make the corrections in the reading's rows, and add a note or a warning for each.

    A correction applies only while the file has the value that it replaces. The rows gain the cost
    before and after, and the words of each correction, for the trace.
    """
    rows = reading.rows
    rows["raw_cost"], rows["corrected_cost"] = rows["cost"], rows["cost"]
    rows["cost_correction"], rows["production_correction"] = "", ""
    for item in corrections:
        hit = (rows["year"] == item.year) & np.isclose(
            rows[item.column], item.was, rtol=1e-9, atol=0
        )
        if item.technology:
            hit &= rows["technology"] == item.technology
        now = "empty" if item.value is None else f"{item.value:g}"
        words = f"{item.column} of {item.year:g} from {item.was:g} to {now} ({item.reason})"
        if not hit.any():
            reading.warnings.append(
                Message(
                    f"The correction of {words} no longer applies, and was not made.",
                    kind="outdated-correction",
                )
            )
            continue
        rows.loc[hit, item.column] = np.nan if item.value is None else item.value
        rows.loc[hit, "cost_correction" if item.column == "cost" else "production_correction"] = (
            words
        )
        rows["corrected_cost"] = rows["cost"]
        reading.notes.append(Message(f"Corrected {words}.", kind="corrected"))
