"""Frames in the shape of their declarations, and their rows as JSON and from CSV."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.extensions import ExtensionArray

from doublings.messages import Message, restored
from doublings.tables.declaration import Column, Row, Table

Frames = dict[str, pd.DataFrame]
"""Several tables, by name."""
Piece = Mapping[str, Any]
"""Some rows as columns: arrays of one length, and single values that stand for all rows."""
TEXT = pd.StringDtype(na_value=np.nan)
"""The type of every column of text."""
_EMPTY_TEXT = pd.array([""], dtype=TEXT)


def frame(table: Table, data: pd.DataFrame | Iterable[Row] | Mapping[str, Any]) -> pd.DataFrame:
    """Make rows, columns or a frame into a frame with the declared columns, order and types.

    An absent column is empty. Missing text is "", a missing number NaN, a missing flag NA. In
    a table of messages, rows that hold a `Message` keep its kind and place.
    """
    if isinstance(data, pd.DataFrame | Mapping):
        return _typed_frame(table, data if isinstance(data, pd.DataFrame) else pd.DataFrame(data))
    rows = [_with_kind(row, table.message) for row in data] if table.message else list(data)
    return _typed_frame(table, pd.DataFrame(rows)) if rows else _empty(table).copy(deep=False)


@cache
def _empty(table: Table) -> pd.DataFrame:
    return _typed_frame(table, pd.DataFrame())


def _typed_frame(table: Table, data: pd.DataFrame) -> pd.DataFrame:
    """Work on plain arrays, since each step on a Series costs more than a small table's values."""
    given = dict(data.items())
    if undeclared := given.keys() - set(table.names):
        raise KeyError(f"{table.name} does not declare {sorted(undeclared)}")
    size = len(data)
    columns = {
        column.name: _typed(column, given[column.name])
        if column.name in given
        else _absent(column, size)
        for column in table.columns
    }
    return pd.DataFrame(columns, index=pd.RangeIndex(size))


def _absent(column: Column, size: int) -> NDArray[Any] | ExtensionArray:
    if column.kind == "text":
        return _EMPTY_TEXT.take(np.zeros(size, int))
    if column.kind == "flag":
        return _typed(column, pd.Series(np.full(size, np.nan)))
    return np.full(size, np.nan) if size or column.kind == "number" else np.zeros(0, "int64")


def _typed(column: Column, values: pd.Series) -> NDArray[Any] | ExtensionArray:
    if column.kind == "text":
        texts = (values if values.dtype == TEXT else values.astype(TEXT)).array
        return texts.fillna("") if texts.isna().any() else texts
    if column.kind == "flag":
        if values.dtype == bool:
            return values.to_numpy()
        flags = values.astype("boolean").array
        if column.name == "all_technologies":
            flags = flags.fillna(False)
        return flags if flags.isna().any() else flags.to_numpy(bool)
    numbers = (values if values.dtype == "float64" else values.astype("float64")).to_numpy()
    if column.kind != "number" and _is_whole(numbers).all():
        return numbers.astype("int64")
    return numbers


def _is_whole(numbers: NDArray[np.float64]) -> NDArray[np.bool_]:
    whole: NDArray[np.bool_] = (numbers == np.floor(numbers)) & (np.abs(numbers) < 2**53)
    return whole


def _with_kind(row: Row, column: str) -> Row:
    message = row[column]
    if not isinstance(message, Message):
        return row
    return {**row, column: str(message), "kind": message.kind, "place": message.place}


def messages_in(table: Table, data: pd.DataFrame) -> list[Message]:
    """Give each row's message in a frame of `notes` or `skipped`, with its kind and place."""
    return list(map(restored, data[table.message], data["kind"], data["place"]))


def stacked(table: Table, pieces: Sequence[Piece]) -> pd.DataFrame:
    """Make one frame from many small pieces, each of which would be slow to make a frame of."""
    sizes = [
        next((len(v) for v in piece.values() if isinstance(v, np.ndarray) and v.ndim), 1)
        for piece in pieces
    ]
    columns, numbers = {}, table.numbers
    for name in dict.fromkeys(name for piece in pieces for name in piece):
        given = [piece.get(name) for piece in pieces]
        if name not in numbers and not any(isinstance(part, np.ndarray) for part in given):
            # Typed before it is repeated, since that is slow for each text.
            columns[name] = _typed(table.column(name), pd.Series(given, dtype=object)).repeat(sizes)
            continue
        values, start = np.full(sum(sizes), np.nan if name in numbers else None), 0
        for part, size in zip(given, sizes, strict=True):
            values[start : start + size] = part
            start += size
        columns[name] = values
    return frame(table, columns)


def merge(parts: Iterable[Frames]) -> Frames:
    """Stack the frames of each name, sorted by technology, so that the order shows no shards."""
    pieces: dict[str, list[pd.DataFrame]] = {}
    for part in parts:
        for name, piece in part.items():
            pieces.setdefault(name, []).append(piece)
    return {name: _stack(group) for name, group in pieces.items()}


def _stack(pieces: list[pd.DataFrame]) -> pd.DataFrame:
    filled = [piece for piece in pieces if len(piece)] or pieces[:1]
    if len(filled) == 1:
        whole = filled[0].reset_index(drop=True)
    else:
        whole = pd.concat(filled, ignore_index=True)
    if "technology" not in whole:
        return whole
    if "all_technologies" in whole:
        whole["all_technologies"] = whole["all_technologies"].astype("boolean").fillna(False)
    if len(whole) < 2:
        return whole
    order = [name for name in ("all_technologies", "technology") if name in whole]
    return whole.sort_values(order, kind="stable", ignore_index=True)


def _plain_values(column: Column, values: pd.Series) -> list[Any]:
    """Give None for what is missing, and whole years and counts as `int`, even beside others."""
    plain = values.to_numpy(dtype=object, copy=True)
    if column.kind in ("year", "integer") and values.dtype == "float64":
        whole = _is_whole(numbers := values.to_numpy())
        plain[whole] = numbers[whole].astype("int64").tolist()
    plain[pd.isna(plain)] = None
    plain[plain == ""] = None
    return [value.item() if isinstance(value, np.generic) else value for value in plain]


def records(table: Table, data: pd.DataFrame) -> list[dict[str, Any]]:
    """Give a frame's rows as plain Python values, with None for whatever is missing."""
    if data.empty:
        return []
    columns = {name: _plain_values(table.column(name), values) for name, values in data.items()}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def to_json(table: Table, data: pd.DataFrame) -> str:
    """Write a frame as a JSON list with an object for each row, one to a line."""
    rows = (json.dumps(row, ensure_ascii=False, allow_nan=False) for row in records(table, data))
    return "[\n" + ",\n".join(rows) + "\n]\n" if len(data) else "[]\n"


def of_technologies(data: pd.DataFrame, technologies: Collection[str] | None) -> pd.DataFrame:
    """Keep those technologies' rows, and the rows of no single one. None stands for all."""
    if technologies is None or "technology" not in data or data.empty:
        return data
    wanted = data["technology"].isin(["", *technologies])
    return data[
        wanted | data["all_technologies"].eq(True) if "all_technologies" in data else wanted
    ]


def read_csv(table: Table, path: Path, technologies: Collection[str] | None = None) -> pd.DataFrame:
    """Read a stored table, to the last bit. Columns that were declared later come back empty.

    It is read a block at a time, so a few technologies of a large study take little memory.
    """
    from pyarrow import csv

    types = {"text": "string", "flag": "bool"}
    kinds = {column.name: types.get(column.kind, "float64") for column in table.columns}
    with csv.open_csv(
        path,
        csv.ReadOptions(block_size=2**23),
        csv.ParseOptions(newlines_in_values=True),
        csv.ConvertOptions(column_types=kinds, null_values=[""]),
    ) as blocks:
        parts = [of_technologies(block.to_pandas(), technologies) for block in blocks]
    return frame(table, pd.concat(parts) if parts else [])
