"""Says how far a new edition revises the figures of the last vintage."""

import numpy as np
import pandas as pd

from doublings.errors import InputError
from doublings.messages import Message
from doublings.prepare.sources.ingest import Input, read_input

_MEASURES = {
    "cost": ["currency", "price_year", "cost_per"],
    "production": ["production_unit"],
    "cumulative_production": ["production_unit"],
}
"""The figures that are compared, each with the labels that must agree for that."""


def _revisions(old: pd.DataFrame, new: pd.DataFrame, role: str) -> pd.Series:
    """Give the relative change of each figure that both editions have, and that differs."""
    keys = ["technology", "year", "period", *_MEASURES[role]]
    then, now = (rows.fillna({"period": -1}).groupby(keys)[role].mean() for rows in (old, new))
    changes = (now / then - 1).dropna()
    return changes[changes.abs() > 1e-9]


def revision_remarks(last: Input | None, rows: pd.DataFrame) -> list[Message]:
    """Count the years that the `rows` of a new edition revise, in one line, if there are any.

    The line tells of the figures, which may not be redistributable. It is to print, not to store.
    """
    if last is None or last.declared.kind != "series" or "period" not in rows:
        return []
    try:
        old = read_input(last, last.name).rows
    except InputError:
        # A tripwire says that the last vintage cannot be compared.
        return []
    parts = []
    for role in _MEASURES:
        if len(changes := _revisions(old, rows, role)):
            years = changes.index.get_level_values("year").nunique()
            most = changes.iloc[changes.abs().argmax()]
            size = (
                f"by at most {100 * most:+.3g}%" if abs(most) < 9 else f"up to {most + 1:,.0f}-fold"
            )
            parts.append(
                f"{role.replace('_', ' ')} in {years} year{'s' if years > 1 else ''}, "
                + (size if np.isfinite(most) else "in one from zero")
            )
    return [Message(f"Revised: {'; '.join(parts)}.", kind="figures-revised")] if parts else []
