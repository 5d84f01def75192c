"""A number's id: its table, its keys and its column."""

from collections import Counter
from collections.abc import Iterable, Iterator

from doublings.tables.declaration import ALL, Row, Table


def key_text(row: Row, key: str) -> str:
    text = str(row[key]).replace("%", "%25").replace("/", "%2F")
    return (
        "%61ll" if key == "technology" and text == ALL and not row.get("all_technologies") else text
    )


def row_ids(table: Table, rows: Iterable[Row]) -> Iterator[tuple[str, Row]]:
    """Further observations of one year end in `~2`, `~3` and so on."""
    seen: Counter[str] = Counter()
    for row in rows:
        stem = "/".join([table.name, *(key_text(row, key) for key in table.keys)])
        seen[stem] += 1
        yield stem if seen[stem] == 1 else f"{stem}~{seen[stem]}", row
