"""The table that `doublings prepare` prints, so that it gives the same series again."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from doublings.curves.experience import inferred_initial, summed
from doublings.errors import InputError, NotApplicable
from doublings.readers.grid import Grid, Reading
from doublings.readers.tables.column_names import filter_rows
from doublings.readers.tables.columns import find_columns
from doublings.readers.tables.rows import read_table
from doublings.readers.words.headers import ROLES
from doublings.settings.reading import ReadOptions

_REQUIRED = {"technology", "year", "cost", "experience", "production", "timing", "initial", "lines"}
_DESCRIPTIVE = {"timing", "initial", "initial_experience", "source", "lines", "provisional"}


def recognises(grid: Grid, options: ReadOptions) -> bool:
    """Tell whether the first row has the columns that `doublings prepare` prints."""
    return set(grid.texts(0)) >= _REQUIRED


def _can_be_inferred(rows: pd.DataFrame) -> bool:
    """Tell whether the rows' production alone gives their experience, with none of other years."""
    production = rows["production"].to_numpy()
    with suppress(NotApplicable):
        again = summed(production, inferred_initial(production), rows["own_timing"].iloc[0])
        whole = (rows["year"].diff().dropna() == 1).all()
        return whole and np.allclose(again, rows["cumulative_production"], rtol=1e-12, atol=0)
    return False


def read(grid: Grid, options: ReadOptions) -> Reading:
    """Read prepared series, with the timing that they state and every repeated year kept.

    Experience becomes cumulative production at the end of the year. Where its start was inferred
    and can be again, it is left out.
    """
    if not recognises(grid, options):
        raise InputError(
            "it lacks columns that `doublings prepare` prints.", kind="wrong-format", at=grid.file
        )
    headers = grid.texts(0)
    hidden = frozenset(c for c, name in enumerate(headers) if name in _DESCRIPTIVE)
    table = filter_rows(grid.below(0), options)
    table = replace(table, year_column=headers.index("year"), hidden=hidden)
    known = {role: headers.index(role) for role in ROLES if role in headers and options.strict}
    known |= {"cumulative_production": headers.index("experience")} if known else {}
    reading = read_table(table, find_columns(table, options, known), options)
    technology, timing, initial = (
        table.texts(table.headers.index(name)) for name in ("technology", "timing", "initial")
    )
    rows = reading.rows.assign(own_repeats="keep")
    rows["own_timing"] = rows["technology"].map(dict(zip(technology, timing, strict=True)))
    rows["own_timing"] = rows["own_timing"].where(rows["own_timing"].isin(["start", "end"]), "")
    inferred = {name for name, how in zip(technology, initial, strict=True) if how == "inferred"}
    again = [
        n for n, series in rows.groupby("technology") if n in inferred and _can_be_inferred(series)
    ]
    rows.loc[rows["own_timing"] == "start", "cumulative_production"] += rows["production"]
    rows.loc[rows["technology"].isin(again), "cumulative_production"] = np.nan
    return replace(reading, rows=rows)
