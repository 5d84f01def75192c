"""A number's id: its table, its keys and its column."""

from urllib.parse import unquote

import pandas as pd

from doublings.tables.declaration import ALL, Table


def key_text(value: str | float) -> str:
    """Write a key's value as it stands in an id: `%` and `/` escaped, and `2020` for 2020.0."""
    if isinstance(value, str):
        return value.replace("%", "%25").replace("/", "%2F")
    return str(int(value) if float(value).is_integer() else float(value))


def row_ids(table: Table, data: pd.DataFrame) -> pd.Series:
    """Each row's id without a column. Further observations of one year end in `~2`, `~3`."""
    ids = pd.Series(table.name, index=data.index, dtype="str")
    if data.empty:
        return ids
    for key in table.keys:
        texts = (
            data[key].map({value: key_text(value) for value in data[key].unique()}).astype("str")
        )
        if key == "technology":
            texts = texts.where((texts != ALL) | data.get("all_technologies", False), "%61ll")
        ids += "/" + texts
    if table.unique:
        return ids
    count = ids.groupby(ids).cumcount() + 1
    return ids.where(count == 1, ids + "~" + count.astype("str"))


def technology_in(table: Table, number: str) -> str | None:
    """The technology that an id names, if its table is keyed by one."""
    keys = dict(zip(table.keys, number.split("/")[1:], strict=False))
    return unquote(keys["technology"]) if "technology" in keys else None
