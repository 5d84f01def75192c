"""The years that count, and the choices that travel with each row."""

import numpy as np
import pandas as pd

from doublings.settings.selection import Selection


def within(rows: pd.DataFrame, years: str | None) -> pd.DataFrame:
    first, _, last = (years or ":").partition(":")
    year = np.floor(rows["year"])
    return rows[~((year < float(first or 0)) | (year > float(last or "inf")))]


def select(rows: pd.DataFrame, choices: Selection) -> pd.DataFrame:
    rows = within(rows, choices.years).copy()
    excluded = rows["year"].isin(choices.exclude)
    rows["excluded"] = excluded | rows.get("excluded", excluded).eq(True)
    rows.loc[rows["excluded"], ["cost", "cost_error"]] = np.nan
    return rows.assign(
        repeats=choices.repeats,
        timing=choices.timing or "",
        initial=choices.initial or "",
        largest_fall=choices.largest_fall,
    ).sort_values(["technology", "year"], kind="stable", ignore_index=True)
