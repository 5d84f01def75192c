"""How flags name a file's columns and values."""

import re
import unicodedata
from collections.abc import Collection, Sequence

from doublings.errors import InputError, Unfit, suggestion, typed
from doublings.readers.grid import Records
from doublings.readers.tables.column_view import columns_in_brief
from doublings.settings.reading import ColumnSum, ReadOptions

_YES_AND_NO = ({"true", "yes", "y", "1"}, {"false", "no", "n", "0"})


def fold_name(text: str) -> str:
    """Normalise a text's case, spaces and Unicode forms, which people do not see or mean."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def same_name(text: str, other: str) -> bool:
    """Tell whether two texts differ at most in case, spaces and Unicode forms."""
    return fold_name(text) == fold_name(other)


def column_position(name: str) -> int | None:
    """Give the index from 0 that a name such as `#3` stands for, or None for another name."""
    found = re.fullmatch(r"#([1-9]\d{0,5})", name.strip())
    return int(found[1]) - 1 if found else None


def column_flag(role: str, name: str) -> str:
    """Write `--column ROLE=NAME` as it must be typed in a shell."""
    return f"--column {typed(f'{role}={name}')}"


def where_flag(column: str, value: str) -> str:
    """Write `--where COLUMN=VALUE` as it must be typed in a shell."""
    return f"--where {typed(f'{column}={value}')}"


def unique_column_name(table: Records, column: int) -> str:
    """Give the name that picks this column and no other: its header, or else its position."""
    header = table.headers[column]
    alone = header and sum(same_name(header, other) for other in table.headers) == 1
    return " ".join(header.split()) if alone else f"#{column + 1}"


def columns_named(table: Records, name: str) -> list[int]:
    """Find the columns that a name picks: by header, else by alias, else by position."""
    for headers in (dict(enumerate(table.headers)), table.aliases):
        if found := [
            i for i in table.visible_columns if i in headers and same_name(headers[i], name)
        ]:
            return found
    return [column for column in table.visible_columns if column == column_position(name)]


def column_named(table: Records, name: str, option: str, key: str) -> int:
    """Find the one column that a name picks, or refuse the name.

    `option` and `key` tell which flag asked, for a quick look at several files.
    """
    found = columns_named(table, name)
    if not found:
        parts = name.parts if isinstance(name, ColumnSum) else ()
        name = next((part for part in parts if not columns_named(table, part)), name)
        offer = suggestion(name, filter(None, table.headers))
        raise Unfit(
            option,
            f'there is no column "{name}". {offer if offer.endswith("?") else ""}'.strip()
            + f" `doublings inspect` shows the whole file. The columns:{columns_in_brief(table)}",
            key,
            kind="no-column",
            at=table.grid.file,
        )
    if len(found) > 1:
        places = " or ".join(f"#{column + 1}" for column in found)
        raise InputError(
            f'{len(found)} columns are named "{name}". Give its position in '
            f"place of its name: {places}.",
            kind="duplicate-header",
            at=table.grid.file,
        )
    return found[0]


def _value(text: str) -> str:
    return fold_name(text).removesuffix(".0")


def _matching_values(wanted: str, values: Collection[str]) -> set[str]:
    """Find the cells that a wanted value means.

    In a column of nothing but yes and no, true and false match however the file writes them.
    """
    value, answers = _value(wanted), set(values) - {""} <= set.union(*_YES_AND_NO)
    if answers and value in ("true", "false"):
        return _YES_AND_NO[value == "false"].intersection(values)
    return {value}.intersection(values)


def wanted_values(options: ReadOptions, column: str) -> Sequence[str]:
    """Give the values that `--where` keeps of a column; none if it does not name the column."""
    values = next((v for name, v in options.where.items() if same_name(name, column)), ())
    return [values] if isinstance(values, str) else values


def filter_rows(table: Records, options: ReadOptions) -> Records:
    """Keep the rows that `--where` leaves, and refuse a value that no row has."""
    for name in options.where:
        texts = table.texts(column_named(table, name, "where", name))
        values = {text: _value(text) for text in texts}
        kept, cells = set[str](), set(values.values())
        for value in wanted_values(options, name):
            kept |= (matching := _matching_values(value, cells))
            if not matching:
                raise InputError(
                    f'no row that is left has "{value}" under "{name}". '
                    f"{suggestion(value, filter(None, values))}",
                    kind="no-matching-row",
                    at=table.grid.file,
                )
        table = table.only([row for row, text in enumerate(texts) if values[text] in kept])
    return table
