"""A row such as "Before 2012", which holds all that was made until the table starts."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from doublings.messages import Message
from doublings.readers.grid import Reading, Records
from doublings.readers.tables.cells import is_number
from doublings.readers.tables.column_names import fold_name
from doublings.readers.tables.columns import ColumnRoles, sample_cells
from doublings.readers.words.headers import MAY_LACK_ITS_YEAR, OF_AN_EARLIER_YEAR

UNUSED_OPENING_TOTAL = "unused-opening-total"
"""The kind of the warning that asks for `--initial`, which is idle once that is given."""
_OPENING = re.compile(
    r"(?i)(?:(?P<before>before|pre|prior to|vor|<)|\d{4} ?(?:[-–]|to)"
    r"|(?:up to|until|through|to|bis|≤|<=)(?: end(?: of)?)?)[ -]*(?P<year>\d{4})"
    r"|(?P<last>\d{4}) (?:and|or|&) (?:earlier|before|prior)"
    r"|(?:all )?(?:prior|previous|earlier|before)(?: years?)?|opening(?: \w+)?|brought forward"
)


def is_opening_label(text: str) -> bool:
    """Tell whether a label such as "Before 2012" or "Prior years" may head an opening total."""
    return bool(_OPENING.fullmatch(fold_name(text)))


def read_opening_totals(reading: Reading, table: Records, columns: ColumnRoles) -> Reading:
    """Turn an opening row's production into the cumulative production of its last year."""
    if not reading.rows["year"].hasnans:
        return reading
    rows, texts = reading.rows.copy(), table.texts(columns.found["year"])
    notes, first = list(reading.notes), rows["year"].min()
    for row in np.flatnonzero(rows["year"].isna()).tolist():
        if not (found := _OPENING.fullmatch(fold_name(texts[row]))):
            continue
        named = found["year"] or found["last"]
        year = int(named) - bool(found["before"]) if named else first - 1
        total = rows.loc[row, ["cumulative_production", "production"]].dropna()
        if len(total) and year < first:
            rows.loc[row, ["cost", "total_cost", "cost_error", "production"]] = np.nan
            rows.loc[row, ["year", "cumulative_production"]] = [year, total.iloc[0]]
            notes.append(
                Message(
                    f'"{texts[row]}" was read as the cumulative production of {year:g}.',
                    kind="opening-total",
                )
            )
    return replace(reading, rows=rows, notes=notes)


def left_out_opening_warning(header: str) -> Message:
    """Warn that a column which may hold an opening total was left out."""
    return Message(
        f'"{header}" was left out. If it holds what was made before the first year, give that as '
        "--initial NUMBER.",
        kind=UNUSED_OPENING_TOTAL,
    )


def opening_stock_warnings(table: Records, columns: ColumnRoles) -> Iterator[Message]:
    """Warn of a column with the stock at each year's start, beside only yearly production."""
    if "production" in columns.found and "cumulative_production" not in columns.found:
        for column, header in columns.headers.items():
            earlier = header.misfit == OF_AN_EARLIER_YEAR or header.doubt == MAY_LACK_ITS_YEAR
            stock = re.search(r"(?i)cumul|capacity|stock|fleet|experience", header.text)
            if earlier and stock and any(map(is_number, sample_cells(table, column))):
                yield left_out_opening_warning(header.text)
