"""Brings a series to one unit of cost and one of production."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from doublings.messages import where
from doublings.readers.words.units import size_in, unit_of

__all__ = ["preferred_unit", "size_in", "to_one_unit"]


def preferred_unit(unit: str, preferred: Sequence[str]) -> tuple[str, float]:
    """The first of the same kind, or else the unit itself, and how many of that make one."""
    target = next((other for other in preferred if size_in(unit, other) > 0), unit)
    return target, size_in(unit, target)


def _first_with_basis(stated: pd.Series, technology: pd.Series) -> pd.Series:
    """Watts convert to watts AC and to watts DC, and must not be a bridge between the two."""
    units = {text: unit_of(text) for text in stated.dropna().unique()}
    currents = [text for text, unit in units.items() if unit and unit.basis in ("ac", "dc")]
    return stated.where(stated.isin(currents)).groupby(technology).transform("first")


def _sizes(units: pd.Series, others: pd.Series) -> pd.Series:
    sizes = [size_in(unit, other) for unit, other in zip(units, others, strict=True)]
    return pd.Series(sizes, index=units.index, dtype=float)


def _years_before(rows: pd.DataFrame, apart: pd.Series) -> pd.Series:
    """By row, the advice to keep the years before its series' first row that is `apart`."""
    year = np.floor(rows["year"].mask(rows["outside"]))
    first, bad = (
        own.groupby(rows["technology"]).transform("min")
        for own in (year, year[apart].reindex(rows.index))
    )
    return bad.map(lambda last: f" --years :{last - 1:.0f} keeps those before.").where(
        bad > first, ""
    )


def to_one_unit(rows: pd.DataFrame, preferred: Sequence[str]) -> pd.DataFrame:
    """To the first preferred unit of the right kind, else to the series' own first unit."""
    rows = rows.copy()
    for label, columns, place in (
        ("cost_per", ["cost", "cost_error"], ("file", "cost_lines", "cost_cell")),
        (
            "production_unit",
            ["production", "cumulative_production"],
            ("production_file", "production_lines", "production_cell"),
        ),
    ):
        stated = rows[label].where((rows[label] != "") & rows[columns].notna().any(axis=1))
        selected = stated.mask(rows["outside"])
        first = selected.groupby(rows["technology"]).transform("first").fillna("")
        targets = {unit: preferred_unit(unit, preferred)[0] for unit in first.unique()}
        own, target = stated.fillna(first), first.map(targets)
        size = _sizes(own, target)
        against = target.where(size.isna(), _first_with_basis(selected, rows["technology"]))
        against = against.fillna(target)
        apart = _sizes(own, against).isna() & stated.notna()
        # Outside the selected years, what cannot be converted is unknown and no fault.
        rows.loc[apart & rows["outside"], columns] = np.nan
        apart &= ~rows["outside"]
        if apart.any():
            advice = _years_before(rows, apart)
            rows.loc[apart, "fault"] = [
                f"{where(*rows.loc[row, list(place)])}: {label} is {own[row]}, which cannot be "
                f"converted to the {against[row]} of the series' other rows.{advice[row]}"
                for row in rows.index[apart]
            ]
        factor = np.nan_to_num(1 / size if label == "cost_per" else size, nan=1)
        rows[columns] = rows[columns].mul(factor, axis=0)
        rows[f"{label}_factor"], rows[f"raw_{label}"], rows[label] = factor, own, target
    return rows
