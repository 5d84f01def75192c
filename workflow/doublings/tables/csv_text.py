"""A table as CSV, made a column at a time. A large study has gigabytes of it."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from doublings.tables.declaration import Column, Table

_ROWS_AT_ONCE = 100_000


def _numbers(values: pd.Series, counted: bool) -> pa.Array:
    """Write numbers as Python prints them. `counted` ones, such as years, have no `.0`."""
    if values.dtype.kind in "iu":
        return pa.array(values.to_numpy()).cast(pa.string())
    numbers = values.to_numpy(float)
    texts, size = pa.array(numbers, from_pandas=True).cast(pa.string()), np.abs(numbers)
    whole = (numbers == np.floor(numbers)) & (size < 2**53)
    # Arrow finds the same digits, but has its own ways with exponents and whole numbers.
    odd = (size < 1e-4) | (size >= 1e9) | (whole & (not counted))
    if odd.any():
        pairs = zip(numbers[odd].tolist(), whole[odd].tolist(), strict=True)
        reprs = [repr(int(value) if counted and is_whole else value) for value, is_whole in pairs]
        texts = pc.replace_with_mask(texts, pa.array(odd), pa.array(reprs, pa.string()))
    return texts


def _cells(column: Column, values: pd.Series) -> pa.Array:
    if column.kind == "flag":
        return pa.array(values.astype("boolean")).cast(pa.string())
    if column.kind != "text":
        return _numbers(values, column.kind != "number")
    codes, texts = pd.factorize(values)
    quoted = [
        '"' + text.replace('"', '""') + '"' if set(text) & set(',"\r\n') else text
        for text in map(str, texts.tolist())
    ]
    return pa.array(quoted, pa.string()).take(pa.array(codes, mask=codes < 0))


def to_csv(table: Table, data: pd.DataFrame, header: bool = True) -> str:
    """Write a table's published columns as CSV text.

    Numbers have full precision, text is verbatim, and flags are `true` and `false`.
    """
    names = [name for name in data.columns if table.column(name).published]
    lines = [",".join(names)] if header else []
    for start in range(0, len(data), _ROWS_AT_ONCE):
        rows = data.iloc[start : start + _ROWS_AT_ONCE]
        cells = [_cells(table.column(name), rows[name]) for name in names]
        lines += pc.binary_join_element_wise(*cells, ",", null_handling="replace").to_pylist()
    return "\n".join([*lines, ""])
