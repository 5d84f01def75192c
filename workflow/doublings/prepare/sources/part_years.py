"""Quarters, months and dates: their production is summed to years, or each is kept apart."""

import numpy as np
import pandas as pd

from doublings.messages import Message
from doublings.prepare.sources.selection import AMOUNTS
from doublings.readers.tables.row_marks import years_of
from doublings.tables.declaration import Row

_YEAR = ["technology", "year"]


def _spans(rows: pd.DataFrame) -> pd.Series:
    """The years that a dated row's figures cover: the usual step, or 0 if there is none."""
    dated = rows[rows["span"].isna()].drop_duplicates([*_YEAR, "period"])
    spans = {}
    for name, own in dated.groupby("technology"):
        steps = np.diff(np.floor((own["year"] + own["period"]).to_numpy() * 12 + 1e-6))
        usual = np.median(steps) if own["year"].duplicated().any() else 12
        regular = usual in (1, 3, 6) and steps.all() and not (steps % usual).any()
        spans[name] = usual / 12 if regular or usual == 12 else 0
    return rows["span"].fillna(rows["technology"].map(spans))


def _summed(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[tuple[str, Message]]]:
    """One series' rows, each with its whole year's figures, and warnings."""
    periods = rows.dropna(subset=AMOUNTS, how="all").drop_duplicates(["year", "period", *AMOUNTS])
    years, span = periods.groupby("year"), periods["span"].min()
    production, warnings = years["production"].sum(min_count=1), []
    total = years["cumulative_production"].last()
    if not span and len(production.dropna()) and (years["production"].nunique() <= 1).all():
        production = years["production"].first()
        text = "Dated rows of one year have the same production, taken as the year's."
        warnings.append(Message(text, kind="dated-rows-repeat-production"))
    covered = (periods["span"] * periods["production"].notna()).groupby(periods["year"]).sum()
    short = (covered < 1 - 1e-6) if span else years["production"].count() < 1
    # A stated start makes up for what the first year lacks.
    short.iloc[0] &= rows["initial"].iloc[0] in ("", "inferred")
    if len(lacking := production.index[short & production.notna()]):
        listed = years_of(rows, rows["year"].isin(lacking))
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


def _counted_once(rows: pd.DataFrame, keep: bool) -> tuple[pd.DataFrame, list[tuple[str, Message]]]:
    """A year that has a row of its own beside its periods' takes the one or the others."""
    whole, said = rows["period"].isna() & (rows["span"] == 1), []
    for column in ("cost", *AMOUNTS):
        known = rows[column].notna()
        twice = set(rows["year"][known & whole]) & set(rows["year"][known & ~whole])
        if not twice:
            continue
        doubled = rows["year"].isin(twice)
        if column == "production":
            year, parts = (rows[doubled & own].groupby("year") for own in (whole, ~whole))
            ratio = parts[column].sum() / year[column].max()
            odd = (ratio > 1.02) | ((ratio < 0.98) & (parts["span"].sum() > 1 - 1e-6))
            if listed := years_of(rows, rows["year"].isin(ratio.index[odd])):
                text = f"The periods of {listed} do not sum to the year's row."
                said.append(("warning", Message(text, kind="periods-disagree-with-year")))
        rows = rows.assign(**{column: rows[column].mask(doubled & (whole == keep))})
        used = "the periods are" if keep else "the year's row is"
        text = f"Where a year has a row beside those of its periods, {used} used."
        said.append(("note", Message(text, kind="year-beside-periods")))
    emptied = rows[["cost", *AMOUNTS]].isna().all(axis=1) & (rows["fault"] == "") & bool(said)
    return rows[~emptied | rows["excluded"]], list(dict.fromkeys(said))


def by_period(rows: pd.DataFrame, to_years: bool = False) -> tuple[pd.DataFrame, list[Row]]:
    """The rows, in order of time, and notes. Periods that are kept get fractional years."""
    if (rows["span"] == 1).all():
        return rows, []
    rows = rows.assign(span=_spans(rows).fillna(1))
    partial = (rows["span"] < 1) & rows[AMOUNTS].notna().any(axis=1)
    pieces, notes = (
        [rows[~rows["technology"].isin(rows["technology"][partial])].assign(span=1.0)],
        [],
    )
    for name, own in rows[rows["technology"].isin(rows["technology"][partial])].groupby(
        "technology"
    ):
        keep = own["repeats"].iloc[0] == "keep" and not to_years
        own, said = _counted_once(own, keep)
        if keep:
            start = np.floor(own["period"] * 12 + 1e-6) / 12
            start = (
                (start + 1e-6) // own["span"] * own["span"] if own["span"].all() else own["period"]
            )
            pieces.append(own.assign(year=own["year"] + start.fillna(0)))
        else:
            summed, of_sums = _summed(own)
            pieces.append(summed)
            said += of_sums
        notes += [{"technology": name, "level": level, "message": text} for level, text in said]
    return pd.concat(pieces).sort_index(), notes
