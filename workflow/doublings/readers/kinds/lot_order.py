"""The order of lots whose first units must be counted from the lots before them."""

import re

import pandas as pd

from doublings.errors import InputError
from doublings.messages import Message, where
from doublings.readers.grid import Reading
from doublings.readers.words.periods import year_of

"""The header of a column that names them."""
_LEAST_YEAR = 1000
_ROMAN = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_NUMERALS = {"x" * tens + own: 10 * tens + at for tens in range(4) for at, own in enumerate(_ROMAN)}
_PHASES = ("proto|emd|sdd|dev", "pre|pilot", "lrip", "frp|full")
"""A programme's, in their order."""
_SEVERAL = r"(?i).*\d ?(?:[-–]|to) ?\d.*|all( \w+)?"


def _place(rows: pd.DataFrame, file: str) -> str:
    return where(file, *rows[["cost_lines", "cost_cell"]].iloc[0])


def _phase_and_number(label: str) -> tuple[str, float]:
    """`LRIP 2`, `Lot IV` or `FY98`. NaN if it ends in no number."""
    label = re.sub(r" ?\(.*\)$|[*†‡]+$", "", label.lower())
    if re.fullmatch(r"fy ?'?\d+", label):
        return "", year_of(label)
    if digits := re.fullmatch(r"(\D*?)\W*(\d+)", label):
        return digits[1], float(digits[2])
    phase, _, last = label.rpartition(" ")
    return (phase, _NUMERALS[last]) if _NUMERALS.get(last) else (label, float("nan"))


def _numbered(rows: pd.DataFrame) -> pd.DataFrame:
    labels = rows.get("lot", rows["cost_cell"].str[:0])
    return pd.DataFrame(map(_phase_and_number, labels), rows.index, ["phase", "number"])


def check_none_missing(rows: pd.DataFrame, file: str) -> None:
    """Of one product's lots in order. A phase counts from 1, or goes on from the one before."""
    parts = _numbered(rows)
    phases = parts["phase"] != parts["phase"].shift()
    if parts["number"].isna().any() or phases.sum() > parts["phase"].nunique():
        return
    first = parts["number"].iloc[0]
    before = parts["number"].shift(fill_value=first - 1 if first >= _LEAST_YEAR else 0)
    if len(twice := rows[parts.duplicated()]):
        raise InputError(
            f'the lot "{twice["lot"].iloc[0]}" stands twice. If there are '
            "several products, name their column with --column technology=HEADER.",
            kind="repeated-lot",
            at=_place(twice, file),
        )
    anew = phases & (parts["number"] == 1)
    if len(late := rows[(parts["number"] - before != 1) & ~anew]):
        raise InputError(
            f'a lot before "{late["lot"].iloc[0]}" is missing, so the units '
            "cannot be counted. Add its quantity with an empty cost, or a column first_unit.",
            kind="missing-lot",
            at=_place(late, file),
        )


def _without_total(rows: pd.DataFrame, file: str, said: Reading) -> pd.DataFrame:
    """A total has no name, or one such as "Lots 1-6", and the quantity of all the others."""
    if "lot" not in rows or (rows["lot"] == "").all():
        return rows
    unnamed = rows["lot"] == ""
    total = (unnamed | rows["lot"].str.fullmatch(_SEVERAL)) & (
        2 * rows["lot_size"] == rows["lot_size"].sum()
    )
    total &= total.sum() == 1
    if len(others := rows[unnamed & ~total]):
        raise InputError(
            "the row names no lot, and is not their total.",
            kind="unnamed-lot",
            at=_place(others, file),
        )
    said.notes += [
        Message(f"Line {line} was read as the lots' total.", kind="lots-total")
        for line in rows["cost_lines"][total]
    ]
    return rows[~total]


def _rank(phase: str) -> float:
    ranks = (rank for rank, own in enumerate(_PHASES) if re.match(own, phase))
    return next(ranks, float("nan"))


def in_order(rows: pd.DataFrame, file: str, said: Reading) -> pd.DataFrame:
    """One product's lots by their phases and numbers, else by years, else as they stand."""
    rows = _without_total(rows, file, said)
    parts = _numbered(rows).assign(rank=lambda own: own["phase"].map(_rank))
    numbered = parts["number"].notna().all()
    if numbered and (parts["phase"].nunique() == 1 or parts["number"].is_unique):
        rows = rows.loc[parts["number"].sort_values(kind="stable").index]
    elif numbered and parts["rank"].nunique() == parts["phase"].nunique():
        rows = rows.loc[parts.sort_values(["rank", "number"]).index]
    elif rows["year"].notna().all():
        newest_first = rows["year"].iloc[0] > rows["year"].iloc[-1]
        rows = rows[:: -1 if newest_first else 1].sort_values("year", kind="stable")
    elif len(rows) > 1:
        said.warnings.append(
            Message(
                f"The lots were counted in the file's order, from unit 1 in line "
                f"{rows['cost_lines'].iloc[0]}. If that is not their order, or one is missing, add "
                "a column first_unit.",
                kind="assumed-lot-order",
            )
        )
    check_none_missing(rows, file)
    return rows
