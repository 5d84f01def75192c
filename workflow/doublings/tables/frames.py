"""Frames in the shape of their declarations, and their rows as JSON and from CSV."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from doublings.messages import Message, restored
from doublings.tables.declaration import Column, Row, Table

Frames = dict[str, pd.DataFrame]
Piece = Mapping[str, Any]
"""Some rows as columns: arrays of one length, and single values that stand for all rows."""


def frame(table: Table, data: pd.DataFrame | Iterable[Row] | Mapping[str, Any]) -> pd.DataFrame:
    """Rows, columns or a frame, with the declared columns in their order and types.

    An absent column is empty. Missing text is "", a missing number NaN, a missing flag NA. In
    a table of messages, rows that hold a `Message` keep its kind and place.
    """
    if not isinstance(data, pd.DataFrame | Mapping):
        data = [_with_kind(row, table.message) for row in data] if table.message else list(data)
    given = pd.DataFrame(data)
    if undeclared := set(given.columns) - set(table.names):
        raise KeyError(f"{table.name} does not declare {sorted(undeclared)}")
    given = given.reset_index(drop=True).reindex(columns=table.names)
    return pd.DataFrame(
        {column.name: _typed(column, given[column.name]) for column in table.columns}
    )


def _with_kind(row: Row, column: str) -> Row:
    message = row[column]
    if not isinstance(message, Message):
        return row
    return {**row, column: str(message), "kind": message.kind, "place": message.place}


def messages_in(table: Table, data: pd.DataFrame) -> list[Message]:
    """Give each row's message in a frame of `notes` or `skipped`, with its kind and place."""
    return list(map(restored, data[table.message], data["kind"], data["place"]))


def stacked(table: Table, pieces: Sequence[Piece]) -> pd.DataFrame:
    """One frame from many small pieces, each of which would be slow to make a frame of."""
    sizes = [
        next((len(v) for v in piece.values() if isinstance(v, np.ndarray) and v.ndim), 1)
        for piece in pieces
    ]
    columns, numbers = {}, table.numbers
    for name in dict.fromkeys(name for piece in pieces for name in piece):
        given = [piece.get(name) for piece in pieces]
        if name not in numbers and not any(isinstance(own, np.ndarray) for own in given):
            # Typed before it is repeated, since that is slow for each text.
            columns[name] = _typed(table.column(name), pd.Series(given, dtype=object)).array.repeat(
                sizes
            )
            continue
        values, start = np.full(sum(sizes), np.nan if name in numbers else None), 0
        for own, size in zip(given, sizes, strict=True):
            values[start : start + size] = own
            start += size
        columns[name] = values
    return frame(table, columns)


def _typed(column: Column, values: pd.Series) -> pd.Series:
    if column.kind == "text":
        return values.astype("str").fillna("")
    if column.kind == "flag":
        flags = values.astype("boolean")
        if column.name == "all_technologies":
            flags = flags.fillna(False)
        return flags if flags.hasnans else flags.astype(bool)
    numbers = values.astype("float64")
    if column.kind != "number" and _whole(numbers).all():
        return numbers.astype("int64")
    return numbers


def _whole(numbers: pd.Series) -> pd.Series:
    return (numbers == np.floor(numbers)) & (numbers.abs() < 2**53)


def merge(parts: Iterable[Frames]) -> Frames:
    """Frames of the same name stacked, by technology, so that no sharding shows in the order."""
    pieces: dict[str, list[pd.DataFrame]] = {}
    for part in parts:
        for name, piece in part.items():
            pieces.setdefault(name, []).append(piece)
    return {name: _stack(group) for name, group in pieces.items()}


def _stack(pieces: list[pd.DataFrame]) -> pd.DataFrame:
    whole = pd.concat([piece for piece in pieces if len(piece)] or pieces[:1], ignore_index=True)
    if "technology" not in whole:
        return whole
    if "all_technologies" in whole:
        whole["all_technologies"] = whole["all_technologies"].astype("boolean").fillna(False)
    order = [name for name in ("all_technologies", "technology") if name in whole]
    return whole.sort_values(order, kind="stable", ignore_index=True)


def _plain(table: Table, data: pd.DataFrame) -> pd.DataFrame:
    """Years and counts as whole numbers, even beside fractional or missing ones."""
    plain = data.copy()
    for name in data.columns:
        values = data[name]
        if table.column(name).kind in ("year", "integer") and values.dtype == "float64":
            mixed = values.to_numpy(dtype=object)
            whole = _whole(values).to_numpy()
            mixed[whole] = values[whole].astype("int64").tolist()
            plain[name] = pd.Series(mixed, index=data.index, dtype=object)
    return plain


def records(table: Table, data: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows of plain Python values, with None for whatever is missing."""
    plain = _plain(table, data).astype(object)
    rows: list[dict[str, Any]] = plain.where(plain.notna() & plain.ne(""), None).to_dict("records")
    return rows


def to_json(table: Table, data: pd.DataFrame) -> str:
    rows = (json.dumps(row, ensure_ascii=False, allow_nan=False) for row in records(table, data))
    return "[\n" + ",\n".join(rows) + "\n]\n" if len(data) else "[]\n"


def of_technologies(data: pd.DataFrame, technologies: Collection[str] | None) -> pd.DataFrame:
    """Their rows, and those that belong to no single technology. None stands for all."""
    if technologies is None or "technology" not in data:
        return data
    wanted = data["technology"].isin(["", *technologies])
    return data[
        wanted | data["all_technologies"].eq(True) if "all_technologies" in data else wanted
    ]


def read_csv(table: Table, path: Path, technologies: Collection[str] | None = None) -> pd.DataFrame:
    """A stored table, to the last bit. Columns added to its declaration since come back empty.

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
