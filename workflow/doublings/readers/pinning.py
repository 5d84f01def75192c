"""Turns a guessed reading into strict options, which give the same rows and guess nothing."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from doublings.errors import InputError
from doublings.readers.grid import FileColumn, Reading
from doublings.readers.tables.column_names import column_position, fold_name
from doublings.readers.tables.roles import AMOUNT_ROLES
from doublings.readers.words.headers import ROLES
from doublings.settings.reading import ColumnSum, ReadOptions

Options = TypeVar("Options", bound=ReadOptions)

_KEYS = {
    "currency": "currency",
    "price_year": "price_year",
    "cost_per": "cost_per",
    "production_unit": "unit",
}
"""The key that declares each of the rows' labels."""
_FORMATS_WITH_ROLES = ("pcdb", "usgs", "owid", "prepared", "wide")
"""The formats that may fill a role which is not named, so that leaving one out has an effect."""
_FOR_ADVICE = {"apart", "amounts_named"}
"""The rows' columns that only word advice, and that no number depends on."""
_KINDS = ("lots", "projects", "factors")
"""What `Reading.format` holds for a kind of table that has no formats."""


def pinned_options(read: Callable[[Options], Reading], options: Options) -> Options | None:
    """Give strict options under which `read` gives the rows that it gives under `options`.

    They name the format, the sheet and each column in use, and declare the money, units and codes
    for a missing figure that only a header or a note states. What cells or a publisher's metadata
    state is not declared, so that it can change with the edition. Nor is a range, so that the table
    can grow and a changed title is still seen.

    Args:
        read: Reads the file under some options.
        options: What the user declared. A fault of the file under these is raised.

    Returns:
        A copy of `options`, of the same class, or None if strict terms cannot say the reading.
    """
    guessed = read(options)
    if options.strict:
        return options
    # Naming the column of one's own index or rate would also turn off the checks of its values.
    if guessed.format == "plain" and not guessed.tables:
        return None
    layout = _layout(guessed, options)
    for columns in _namings(guessed, options):
        named = options.model_copy(update=layout | {"columns": columns})
        if pinned := _with_declarations(read, named, guessed.rows):
            return pinned
    return None


def headers_by_position(reading: Reading, options: ReadOptions) -> dict[str, str]:
    """Give the header that stands at each position, such as `#3`, by which `options` name a column.

    `reading` was made under these options. If another edition gives other headers, its columns may
    have moved. A column without a header has "".
    """
    found = dict[str, str]()
    for role in options.columns:
        names, tables = options.names_of(role), [t for t in reading.tables if role in t.roles]
        headers = [column.header for column in tables[0].roles[role]] if tables else []
        if len(headers) != len(names):
            headers = [reading.columns.get(role, "")] * len(names)
        found |= {
            name: " ".join(header.split())
            for name, header in zip(names, headers, strict=True)
            if column_position(name) is not None
        }
    return found


def _layout(guessed: Reading, options: ReadOptions) -> dict[str, Any]:
    sheets = {table.sheet for table in guessed.tables}
    return {
        "strict": True,
        "format": options.format
        or (guessed.format if guessed.format not in _KINDS else "")
        or None,
        "sheet": options.sheet or (sheets.pop() if len(sheets) == 1 else "") or None,
        "missing": tuple(
            int(code) if isinstance(code, float) and code.is_integer() else code
            for code in dict.fromkeys([*options.missing, *guessed.missing])
        ),
    }


def _name_in_all(of_tables: list[tuple[FileColumn, ...]], declared: str) -> str:
    """Give the name that picks a role's columns in each table that has them.

    Where the tables' headers differ, that is the `declared` name or else the position.
    """
    names = [[column.name for column in columns] for columns in of_tables]
    if len({tuple(map(fold_name, parts)) for parts in names}) > 1:
        return declared or f"#{of_tables[0][0].number}"
    return ColumnSum(names[0]) if isinstance(declared, ColumnSum) else names[0][0]


def _namings(guessed: Reading, options: ReadOptions) -> Iterator[dict[str, str]]:
    """Yield ways to name the columns and rows that were read, the most complete first."""
    columns = {
        role: name
        for role, name in options.columns.items()
        if name.strip() or guessed.format in _FORMATS_WITH_ROLES
    }
    for role in dict.fromkeys(role for table in guessed.tables for role in table.roles):
        # A guess that the figures did not bear out has a column in the table, and none in use.
        if role in guessed.columns or role not in AMOUNT_ROLES:
            of_tables = [table.roles[role] for table in guessed.tables if role in table.roles]
            columns[role] = _name_in_all(of_tables, columns.get(role, ""))
    for role, names in guessed.labels.items():
        if role not in columns or column_position(columns[role]) is not None:
            columns[role] = names[0]
    order = {role: place for place, role in enumerate(ROLES)}
    columns = {role: columns[role] for role in sorted(columns, key=lambda r: order.get(r, 3))}
    yield columns
    # Yearly production of another kind than the cumulative was found, and then left out.
    if columns.keys() >= set(AMOUNT_ROLES) and guessed.rows["production"].isna().all():
        yield {role: name for role, name in columns.items() if role != "production"}


def _with_declarations(
    read: Callable[[Options], Reading], options: Options, wanted: pd.DataFrame
) -> Options | None:
    """Declare what the strict rows lack until they are the `wanted` ones, or give None."""
    for _ in range(3):
        try:
            rows = read(options).rows
        except InputError:
            return None
        if len(rows) != len(wanted):
            return None
        if _same_rows(rows, wanted):
            return options
        declared = options.model_copy(update=_lacking(rows, wanted, options))
        if declared == options:
            return None
        options = declared
    return None


def _cells(rows: pd.DataFrame, name: str) -> np.ndarray:
    """Give a column's cells to compare. A label counts only beside a figure that it is of."""
    if name == "fault":
        return np.array([getattr(fault, "kind", "") for fault in rows[name]])
    cells = rows[name]
    if name in _KEYS and "cost" in rows:
        figures = ["cost"] if name != "production_unit" else [*AMOUNT_ROLES, "experience"]
        cells = cells.where(rows.reindex(columns=figures).notna().any(axis=1), "")
    return np.asarray(cells)


def _same_cells(one: np.ndarray, other: np.ndarray) -> bool:
    if one.dtype.kind == other.dtype.kind == "f":
        return bool(np.allclose(one, other, rtol=1e-13, atol=0, equal_nan=True))
    return bool(((one == other) | (pd.isna(one) & pd.isna(other))).all())


def _same_rows(rows: pd.DataFrame, wanted: pd.DataFrame) -> bool:
    return set(rows) == set(wanted) and all(
        _same_cells(_cells(rows, name), _cells(wanted, name)) for name in set(wanted) - _FOR_ADVICE
    )


def _lacking(rows: pd.DataFrame, wanted: pd.DataFrame, options: ReadOptions) -> dict[str, Any]:
    """Give the keys that would bring the rows nearer to the `wanted` money, units and scale."""
    keys: dict[str, Any] = {}
    for label in _KEYS.keys() & set(rows) & set(wanted):
        cells = _cells(wanted, label)
        values = set(cells[cells != _cells(rows, label)])
        if len(values) == 1 and (value := values.pop()):
            keys[_KEYS[label]] = str(value)
    if "cost" in wanted:
        with np.errstate(all="ignore"):
            ratios = wanted["cost"].to_numpy() / rows["cost"].to_numpy()
        ratios = ratios[np.isfinite(ratios) & (ratios > 0)]
        if len(ratios) and not np.isclose(ratio := np.median(ratios), 1, rtol=1e-9):
            keys["cost_scale"] = float(f"{ratio * (options.cost_scale or 1):.12g}")
    return keys
