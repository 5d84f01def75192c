"""Brings a series to one unit of cost and one of production."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from doublings.readers.grid import where

_SPELLINGS = (
    (r"(?i)\bmil(l?i?ons?)?\b\.?", "million"),
    (r"(?i)\b(thousand|billion)s?\b", lambda found: found[1].lower()),
    (r"(?i)\b(lbs|pounds?)\b", "lb"),
    (r"(?i)\b(metric tons?|tonnes?)\b", "t"),
    (r"(?i)\b(watts?)(-peak)?\b", "W"),
    (r"(?i)\bkw(h?)\b", lambda found: "kW" + found[1].lower()),
    (r"\b([kMGT]?W)(p|e|el|dc|ac)\b", r"\1"),
    # pint would read these as knots and, in lower case, as milliwatts.
    (r"\bkt\b", "kilotonne"),
    (r"\b[mM]w(h?)\b", r"MW\1"),
    (r"(?i)\bunits?\b", "count"),
)
_SCALES = {"thousand": 1e3, "million": 1e6, "billion": 1e9}


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _quantity(unit: str) -> Any:
    """Only a scale and a name reach pint, which would also evaluate arithmetic."""
    for pattern, spelling in _SPELLINGS:
        unit = re.sub(pattern, spelling, unit)
    found = re.fullmatch(
        r"(?:(thousand|million|billion|10{1,12}) )?([A-Za-z_]{1,30})(\d?)", unit.strip()
    )
    if not found:
        raise ValueError(unit)
    scale = _SCALES.get(found[1]) or float(found[1] or 1)
    return scale * _registry().Quantity(1, found[2]) ** int(found[3] or 1)


@cache
def size_in(unit: str, other: str) -> float:
    """How many of `other` make one `unit`; NaN if they are unknown or of different kinds."""
    if unit == other:
        return 1.0
    from pint.errors import PintError

    try:
        ratio = (_quantity(unit) / _quantity(other)).to("dimensionless")
    except (PintError, ValueError):
        return np.nan
    return float(f"{ratio.magnitude:.15g}")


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
        first = stated.groupby(rows["technology"]).transform("first").fillna("")
        targets = {
            unit: next((other for other in preferred if size_in(unit, other) > 0), unit)
            for unit in first.unique()
        }
        own, target = stated.fillna(first), first.map(targets)
        size = np.array([size_in(unit, other) for unit, other in zip(own, target, strict=True)])
        for row in rows.index[np.isnan(size)]:
            rows.loc[row, "fault"] = (
                f"{where(*rows.loc[row, list(place)])}: {label} is {own[row]}, which cannot be "
                f"converted to the {target[row]} of the series' other rows."
            )
        factor = np.nan_to_num(1 / size if label == "cost_per" else size, nan=1)
        rows[columns] = rows[columns].mul(factor, axis=0)
        rows[f"{label}_factor"], rows[f"raw_{label}"], rows[label] = factor, own, target
    return rows
