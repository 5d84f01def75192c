"""Brings a series to one unit of cost and one of production."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from doublings.curves.arrays import Floats
from doublings.messages import Message, where
from doublings.readers.words.series_units import first_units
from doublings.readers.words.units import conversion_factor, parse_unit

_MEASURED = {
    "cost_per": (["cost", "cost_error"], ["file", "cost_lines", "cost_cell"]),
    "production_unit": (
        ["production", "cumulative_production"],
        ["production_file", "production_lines", "production_cell"],
    ),
}
"""For each column of units, the columns that are in that unit and those that give their place."""


def preferred_unit(unit: str, preferred: Sequence[str]) -> tuple[str, float]:
    """Choose the first preferred unit of the same kind as `unit`, or else `unit` itself.

    The second result is how many of the chosen unit make one `unit`.
    """
    target = next((other for other in preferred if conversion_factor(unit, other) > 0), unit)
    return target, conversion_factor(unit, target)


def _has_basis(text: str) -> bool:
    unit = parse_unit(text)
    return bool(unit and unit.basis in ("ac", "dc"))


def _sizes(units: Iterable[str], targets: Iterable[str]) -> Floats:
    return np.array(
        [conversion_factor(unit, to) for unit, to in zip(units, targets, strict=True)], float
    )


def _years_before(rows: pd.DataFrame, misfit: NDArray[np.bool_]) -> list[str]:
    """Write, for each row, the advice to keep the years before its series' first misfit."""
    year = np.floor(rows["year"].mask(rows["outside"]))
    firsts, bads = (
        years.groupby(rows["technology"]).transform("min") for years in (year, year.where(misfit))
    )
    return [
        f" --years :{bad - 1:.0f} keeps those before." if bad > first else ""
        for first, bad in zip(firsts, bads, strict=True)
    ]


def _converted_columns(rows: pd.DataFrame, label: str, preferred: Sequence[str]) -> dict[str, Any]:
    """Give the columns that change when the unit `label` is made the same through each series."""
    columns, place = _MEASURED[label]
    technologies, labels = (rows[name].to_numpy(object) for name in ("technology", label))
    outside = rows["outside"].to_numpy(bool)
    amounts = np.array([rows[column].to_numpy(float) for column in columns])
    stated = pd.notna(labels) & (labels != "") & ~np.isnan(amounts).all(axis=0)
    selected = stated & ~outside
    first = first_units(technologies[selected], labels[selected])
    usual = [first.get(technology, "") for technology in technologies]
    target_of = {unit: preferred_unit(unit, preferred)[0] for unit in set(usual)}
    units = np.where(stated, labels, np.array(usual, object))
    targets = [target_of[unit] for unit in usual]
    sizes = _sizes(units, targets)
    # Watts convert to watts AC and to watts DC, and must not be a bridge between the two.
    with_basis = [unit for unit in set(labels[selected]) if _has_basis(unit)]
    based = selected & np.isin(labels, with_basis)
    first_based = first_units(technologies[based], labels[based])
    against = [
        target if np.isnan(size) else first_based.get(technology, target)
        for technology, target, size in zip(technologies, targets, sizes, strict=True)
    ]
    misfit = np.isnan(_sizes(units, against)) & stated
    # Outside the selected years, what cannot be converted is unknown and no fault.
    amounts[:, misfit & outside] = np.nan
    misfit &= ~outside
    factor = np.nan_to_num(1 / sizes if label == "cost_per" else sizes, nan=1)
    changed: dict[str, Any] = dict(zip(columns, amounts * factor, strict=True))
    if misfit.any():
        faults, advice = rows["fault"].tolist(), _years_before(rows, misfit)
        places = rows[place].to_numpy()
        for row in np.flatnonzero(misfit):
            faults[row] = Message(
                f"{label} is {units[row]}, which cannot be converted to the {against[row]} of the "
                f"series' other rows.{advice[row]}",
                kind="inconvertible-unit",
                at=where(*places[row]),
            )
        changed["fault"] = pd.Series(faults, rows.index, dtype=object)
    return changed | {
        f"{label}_factor": factor,
        f"raw_{label}": pd.array(units, "str"),
        label: pd.array(targets, "str"),
    }


def to_one_unit(rows: pd.DataFrame, preferred: Sequence[str]) -> pd.DataFrame:
    """Convert each series to the first preferred unit of the right kind, else to its first unit.

    The factors and the units as they were read are added as columns. A selected row that cannot
    be converted gets a `fault`.
    """
    for label in _MEASURED:
        rows = rows.assign(**_converted_columns(rows, label, preferred))
    return rows
