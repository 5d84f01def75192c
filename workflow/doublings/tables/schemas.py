"""The pandera schema that follows from a table's declaration."""

from functools import cache

import numpy as np
import pandas as pd
import pandera.pandas as pa
from pandas.api import types

from doublings.tables.declaration import TECHNOLOGY, Column, Table


def _sound(column: Column, values: pd.Series) -> pd.Series | bool:
    """Check a column's type, range and choices: for each value, or for the whole column."""
    if column.kind == "flag":
        return bool(types.is_bool_dtype(values))
    if column.kind == "text":
        if column.choices:
            return values.isin(column.choices if column.required else ["", *column.choices])
        return values != "" if column == TECHNOLOGY else True
    if not (types.is_float_dtype(values) or types.is_integer_dtype(values)):
        return False
    numbers, within = values.to_numpy(float), column.range
    above = numbers > within.least if within.above else numbers >= within.least
    sound = np.isfinite(numbers) & above & (numbers <= within.most)
    if column.kind == "integer":
        sound &= numbers == np.floor(numbers)
    sound |= np.isnan(numbers)
    return True if sound.all() else pd.Series(sound, values.index)


def _dtype(column: Column) -> str | None:
    """Years and counts have no one type: they are floats where one is fractional or missing."""
    return {"text": "str", "number": "float64"}.get(column.kind)


def _may_be_missing(table: Table, column: Column) -> bool:
    return not (column.required or (table.unique and column.name in table.keys))


def _column(table: Table, column: Column) -> pa.Column:
    check = pa.Check(lambda values: _sound(column, values), name=column.demand, ignore_na=False)
    return pa.Column(_dtype(column), check, nullable=_may_be_missing(table, column))


@cache
def schema(table: Table) -> pa.DataFrameSchema:
    """Build the schema: just the declared columns, each of its type and range, and no key twice."""
    return pa.DataFrameSchema(
        {column.name: _column(table, column) for column in table.columns},
        unique=table.unique_by if table.unique and table.keys else None,
        strict=True,
        ordered=True,
        name=table.name,
    )


def _is_plainly_sound(table: Table, data: pd.DataFrame) -> bool:
    """Run the schema's checks directly. pandera takes a millisecond a column to set each up."""
    if list(data.columns) != table.names:
        return False
    for column, (_, values) in zip(table.columns, data.items(), strict=True):
        if _dtype(column) not in (None, str(values.dtype)):
            return False
        if not _may_be_missing(table, column) and values.array.isna().any():
            return False
        if not np.asarray(_sound(column, values)).all():
            return False
    keyed = table.unique and table.keys and len(data) > 1
    return not (keyed and data.duplicated(table.unique_by).any())


def checked(table: Table, data: pd.DataFrame) -> pd.DataFrame:
    """Give the frame back if it keeps to its declaration, and else raise pandera's account.

    A result that breaks its declaration is a fault of the code, and must not be published.
    """
    if not _is_plainly_sound(table, data):
        schema(table).validate(data, lazy=True, inplace=True)
    return data
