"""How a rebuilt table differs from the stored one."""

from pathlib import Path

import numpy as np
import pandas as pd

from doublings.messages import Message
from doublings.tables.catalogue import STUDY_TABLES, TABLES
from doublings.tables.declaration import Table
from doublings.tables.frames import read_csv
from doublings.tables.ids import row_ids

TOLERANCE = 1e-6
_MOST_NAMED = 5


def _same(table: Table, before: pd.Series, after: pd.Series) -> pd.Series:
    if before.name in table.numbers:
        close = np.isclose(before, after, rtol=TOLERANCE, atol=1e-12, equal_nan=True)
        return pd.Series(close, before.index)
    return before.astype("str").fillna("") == after.astype("str").fillna("")


def _text(value: object) -> str:
    return "none" if pd.isna(value) else f"{value:.7g}" if isinstance(value, float) else str(value)


def table_differences(stored: Path, fresh: Path) -> tuple[list[Message], list[Message]]:
    """Compare a stored table's CSV file with the rebuilt one, to a relative `TOLERANCE`.

    Returns the stored results that changed, by id, and then what differs though no stored result
    does. Only the columns that the stored table fills count: later versions may add or fill others.
    """
    if not fresh.is_file():
        return [Message("the rebuild has no such table", kind="table-not-rebuilt")], []
    table = TABLES[stored.stem]
    before, after = read_csv(table, stored), read_csv(table, fresh)
    with stored.open(encoding="utf-8") as file:
        filled = [name for name in file.readline().strip().split(",") if before[name].notna().any()]
    if table.name not in STUDY_TABLES or not table.numbers:
        alike = len(before) == len(after) and all(
            _same(table, before[name], after[name]).all() for name in filled
        )
        text = "the rebuilt table differs, and it holds no results"
        return [], [] if alike else [Message(text, kind="table-differs")]
    before, after = (rows.set_index(row_ids(table, rows)) for rows in (before, after))
    further, after = len(after.index.difference(before.index)), after.reindex(before.index)
    columns = [name for name in filled if name not in table.keys]
    differs = pd.DataFrame({name: ~_same(table, before[name], after[name]) for name in columns})
    cells = np.argwhere(differs.to_numpy(bool))
    changed = [
        f"{before.index[row]}/{columns[column]} was {_text(before[columns[column]].iloc[row])} "
        f"and is {_text(after[columns[column]].iloc[row])}"
        for row, column in cells[:_MOST_NAMED]
    ]
    if len(cells) > _MOST_NAMED:
        changed.append(f"and {len(cells) - _MOST_NAMED:,} more values differ")
    longer = (
        [Message(f"the rebuilt table has {further:,} more rows", kind="more-rows")]
        if further
        else []
    )
    return [Message(text, kind="number-differs") for text in changed], longer
