"""The order of lots whose first units must be counted from the lots before them."""

import re

import pandas as pd

from doublings.errors import InputError
from doublings.messages import Message, where
from doublings.readers.grid import Reading
from doublings.readers.words.periods import year_of

_LEAST_YEAR = 1000
_ROMAN = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_NUMERALS = {
    "x" * tens + ones: 10 * tens + at for tens in range(4) for at, ones in enumerate(_ROMAN)
}
_PHASES = ("proto|emd|sdd|dev", "pre|pilot", "lrip", "frp|full")
"""The patterns of a programme's phases, in their order."""
_SEVERAL_LOTS = r"(?i).*\d ?(?:[-–]|to) ?\d.*|all( \w+)?"


def _first_place(rows: pd.DataFrame, file: str) -> str:
    return where(file, *rows[["cost_lines", "cost_cell"]].iloc[0])


def _phase_and_number(label: str) -> tuple[str, float]:
    """Split `LRIP 2`, `Lot IV` or `FY98` into a phase and a number, which is NaN if it has none."""
    label = re.sub(r" ?\(.*\)$|[*†‡]+$", "", label.lower())
    if re.fullmatch(r"fy ?'?\d+", label):
        return "", year_of(label)
    if digits := re.fullmatch(r"(\D*?)\W*(\d+)", label):
        return digits[1], float(digits[2])
    phase, _, last = label.rpartition(" ")
    return (phase, _NUMERALS[last]) if _NUMERALS.get(last) else (label, float("nan"))


def _phases_and_numbers(rows: pd.DataFrame) -> pd.DataFrame:
    labels = rows.get("lot", rows["cost_cell"].str[:0])
    return pd.DataFrame(map(_phase_and_number, labels), rows.index, ["phase", "number"])


def check_no_lot_missing(rows: pd.DataFrame, file: str) -> None:
    """Refuse one product's sorted lots if a number is missing or stands twice.

    A phase counts from 1, or goes on from the one before.
    """
    parts = _phases_and_numbers(rows)
    phases = parts["phase"] != parts["phase"].shift()
    if parts["number"].isna().any() or phases.sum() > parts["phase"].nunique():
        return
    first = parts["number"].iloc[0]
    before = parts["number"].shift(fill_value=first - 1 if first >= _LEAST_YEAR else 0)
    if len(twice := rows[parts.duplicated()]):
        raise InputError(
            f'the lot "{twice["lot"].iloc[0]}" stands twice. If there are several products, '
            "name their column with --column technology=HEADER.",
            kind="repeated-lot",
            at=_first_place(twice, file),
        )
    anew = phases & (parts["number"] == 1)
    if len(late := rows[(parts["number"] - before != 1) & ~anew]):
        raise InputError(
            f'a lot before "{late["lot"].iloc[0]}" is missing, so the units '
            "cannot be counted. Add its quantity with an empty cost, or a column first_unit.",
            kind="missing-lot",
            at=_first_place(late, file),
        )


def _without_total(rows: pd.DataFrame, file: str, reading: Reading) -> pd.DataFrame:
    """Drop the total, which has no name or one like "Lots 1-6", and the quantity of all others."""
    if "lot" not in rows or (rows["lot"] == "").all():
        return rows
    unnamed = rows["lot"] == ""
    total = (unnamed | rows["lot"].str.fullmatch(_SEVERAL_LOTS)) & (
        2 * rows["lot_size"] == rows["lot_size"].sum()
    )
    total &= total.sum() == 1
    if len(others := rows[unnamed & ~total]):
        raise InputError(
            "the row names no lot, and is not their total.",
            kind="unnamed-row",
            at=_first_place(others, file),
        )
    reading.notes += [
        Message(f"Line {line} was read as the lots' total.", kind="lots-total")
        for line in rows["cost_lines"][total]
    ]
    return rows[~total]


def _phase_rank(phase: str) -> float:
    ranks = (rank for rank, pattern in enumerate(_PHASES) if re.match(pattern, phase))
    return next(ranks, float("nan"))


def sort_lots(rows: pd.DataFrame, file: str, reading: Reading) -> pd.DataFrame:
    """Sort one product's lots by phase and number, else by year, else leave them as they stand.

    A row of totals is dropped, and a missing lot refused. Notes and warnings go to `reading`.
    """
    rows = _without_total(rows, file, reading)
    parts = _phases_and_numbers(rows).assign(rank=lambda lots: lots["phase"].map(_phase_rank))
    numbered = parts["number"].notna().all()
    if numbered and (parts["phase"].nunique() == 1 or parts["number"].is_unique):
        rows = rows.loc[parts["number"].sort_values(kind="stable").index]
    elif numbered and parts["rank"].nunique() == parts["phase"].nunique():
        rows = rows.loc[parts.sort_values(["rank", "number"]).index]
    elif rows["year"].notna().all():
        newest_first = rows["year"].iloc[0] > rows["year"].iloc[-1]
        rows = rows[:: -1 if newest_first else 1].sort_values("year", kind="stable")
    elif len(rows) > 1:
        reading.warnings.append(
            Message(
                f"The lots were counted in the file's order, from unit 1 in line "
                f"{rows['cost_lines'].iloc[0]}. If that is not their order, or one is missing, add "
                "a column first_unit.",
                kind="assumed-lot-order",
            )
        )
    check_no_lot_missing(rows, file)
    return rows
