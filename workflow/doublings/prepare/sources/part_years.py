"""Quarters, months and dates: their production is summed to years, or each is kept apart."""

from typing import Literal

import numpy as np
import pandas as pd

from doublings.messages import Message
from doublings.prepare.sources.selection import AMOUNTS
from doublings.readers.tables.periods_to_years import month_number, months_in_step, value_of_year
from doublings.readers.tables.row_marks import year_ranges
from doublings.tables.declaration import Row

_YEAR = ["technology", "year"]
_OF_YEAR: dict[str, Literal["sum", "last"]] = {"production": "sum", "cumulative_production": "last"}
NEAR_WHOLE_YEAR = 0.1
"""A year that was read off a chart may be this far from a whole one."""


def _spans(rows: pd.DataFrame) -> pd.Series:
    """Give the years that each dated row's figures cover: the usual step, or 0 if there is none."""
    dated = rows[rows["span"].isna()].drop_duplicates([*_YEAR, "period"])
    spans = {}
    for name, series in dated.groupby("technology"):
        known = series.dropna(subset="year")
        months = list(map(month_number, known["year"], known["period"]))
        steps = np.diff(months)
        usual = np.median(steps) if known["year"].duplicated().any() else 12
        regular = usual in (1, 3, 6) and steps.all() and usual == months_in_step(months)
        spans[name] = usual / 12 if regular or usual == 12 else 0
    return rows["span"].fillna(rows["technology"].map(spans))


def _sum_to_years(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[tuple[str, Message]]]:
    """Give each row of one series its whole year's production, with a note and any warnings."""
    periods = rows.dropna(subset=AMOUNTS, how="all").drop_duplicates(["year", "period", *AMOUNTS])
    years, span = periods.groupby("year"), periods["span"].min()
    production, total = (
        value_of_year(periods[column], periods["year"], how).groupby(periods["year"]).first()
        for column, how in _OF_YEAR.items()
    )
    warnings = []
    if not span and len(production.dropna()) and (years["production"].nunique() <= 1).all():
        production = years["production"].first()
        text = "Dated rows of one year have the same production, taken as the year's."
        warnings.append(Message(text, kind="dated-rows-repeat-production"))
    covered = (periods["span"] * periods["production"].notna()).groupby(periods["year"]).sum()
    short = (covered < 1 - 1e-6) if span else years["production"].count() < 1
    # A stated start makes up for what the first year lacks.
    short.iloc[0] &= rows["initial"].iloc[0] in ("", "inferred")
    if len(lacking := production.index[short & production.notna()]):
        listed = year_ranges(rows, rows["year"].isin(lacking))
        text = f"Production is known for only a part of {listed}, and is not used there."
        warnings.append(Message(text, kind="part-year-production"))
    lines = years["production_lines"].agg(",".join)
    summed = rows.assign(
        production=rows["year"].map(production.mask(short)),
        cumulative_production=rows["year"].map(total),
        production_lines=rows["year"].map(lines).fillna(rows["production_lines"]).astype("str"),
        span=1.0,
    )
    note = Message(
        "A year's production is the sum of its periods', and its cumulative production the last.",
        kind="periods-summed",
    )
    return summed, [("note", note), *(("warning", warning) for warning in warnings)]


def _count_once(rows: pd.DataFrame, keep: bool) -> tuple[pd.DataFrame, list[tuple[str, Message]]]:
    """Use either a year's row or those of its periods, where it has both.

    The periods are used if they are to be kept, and else the year's row.
    """
    whole, remarks = rows["period"].isna() & (rows["span"] == 1), []
    for column in ("cost", *AMOUNTS):
        known = rows[column].notna()
        twice = set(rows["year"][known & whole]) & set(rows["year"][known & ~whole])
        if not twice:
            continue
        doubled = rows["year"].isin(twice)
        if column == "production":
            year, parts = (rows[doubled & side].groupby("year") for side in (whole, ~whole))
            ratio = parts[column].sum() / year[column].max()
            odd = (ratio > 1.02) | ((ratio < 0.98) & (parts["span"].sum() > 1 - 1e-6))
            if listed := year_ranges(rows, rows["year"].isin(ratio.index[odd])):
                text = f"The periods of {listed} do not sum to the year's row."
                remarks.append(("warning", Message(text, kind="periods-disagree-with-year")))
        rows = rows.assign(**{column: rows[column].mask(doubled & (whole == keep))})
        used = "the periods are" if keep else "the year's row is"
        text = f"Where a year has a row beside those of its periods, {used} used."
        remarks.append(("note", Message(text, kind="year-beside-periods")))
    emptied = rows[["cost", *AMOUNTS]].isna().all(axis=1) & (rows["fault"] == "") & bool(remarks)
    return rows[~emptied | rows["excluded"]], list(dict.fromkeys(remarks))


def _as_dates(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Row]]:
    """Turn fractional years into dates, where they are under a year apart and to be averaged."""
    fractional = (rows["year"] % 1 > 0) & (rows["repeats"] == "mean")
    rows, notes = rows.copy() if fractional.any() else rows, list[Row]()
    chosen = rows[rows["technology"].isin(rows["technology"][fractional])]
    for name, year in chosen.groupby("technology")["year"]:
        if not (np.diff(np.unique(year)).round(6) < 1).any():
            continue
        near = ((year - year.round()).abs() <= NEAR_WHOLE_YEAR).all()
        whole = year.round() if near else np.floor(year)
        period = year - whole + (NEAR_WHOLE_YEAR if near else 0)
        rows.loc[year.index, ["year", "period", "span"]] = np.c_[whole, period, period * np.nan]
        which = "the nearest whole year" if near else "its calendar year"
        note = Message(f"Each fractional year counts in {which}.", kind="fractional-years-averaged")
        notes.append({"technology": name, "level": "note", "message": note})
    return rows, notes


def resolve_periods(rows: pd.DataFrame, to_years: bool = False) -> tuple[pd.DataFrame, list[Row]]:
    """Sum quarters, months and dates to years, and give the rows with their rows of `notes`.

    A series whose `repeats` is `keep` gets fractional years instead, unless `to_years`. In one
    whose `repeats` is `mean`, fractional years are taken as dates.
    """
    rows, notes = (rows, []) if to_years else _as_dates(rows)
    if (rows["span"] == 1).all():
        return rows, notes
    rows = rows.assign(span=_spans(rows).fillna(1))
    partial = (rows["span"] < 1) & rows[AMOUNTS].notna().any(axis=1)
    in_parts = rows["technology"].isin(rows["technology"][partial])
    pieces = [rows[~in_parts].assign(span=1.0)]
    for name, series in rows[in_parts].groupby("technology"):
        keep = series["repeats"].iloc[0] == "keep" and not to_years
        series, remarks = _count_once(series, keep)
        if keep:
            start = np.floor(series["period"] * 12 + 1e-6) / 12
            start = (
                (start + 1e-6) // series["span"] * series["span"]
                if series["span"].all()
                else series["period"]
            )
            pieces.append(series.assign(year=series["year"] + start.fillna(0)))
        else:
            summed, of_sums = _sum_to_years(series)
            pieces.append(summed)
            remarks += of_sums
        notes += [{"technology": name, "level": level, "message": text} for level, text in remarks]
    return pd.concat(pieces).sort_index(), notes
