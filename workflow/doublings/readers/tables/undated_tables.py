"""Tables that are found by their headers alone, since they need have no years."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

import pandas as pd

from doublings.readers.files.containers import file_content, frame_grid, open_grids
from doublings.readers.files.plugin_readers import PLUGIN_READERS, plugin_grid
from doublings.readers.grid import Grid, Records, cell_text
from doublings.readers.tables.cells import is_number
from doublings.readers.tables.column_names import columns_named
from doublings.readers.tables.yearly_tables import HEADER_SEARCH_ROWS
from doublings.readers.words.headers import NAME_ROLES, role_of
from doublings.readers.words.periods import is_period
from doublings.settings.reading import ReadOptions

_SUMMARY = re.compile(r"(?i)(grand |program(me)? )?(totals?|sum|average|mean)|sub-? ?totals?\b.*")


def grids_in(data: Path | pd.DataFrame, options: ReadOptions, file: str) -> list[Grid]:
    """Open a file or a frame, and give its sheets that are not empty."""
    if not isinstance(data, Path):
        found = [frame_grid(data, file)]
    elif options.format in PLUGIN_READERS:
        found = [plugin_grid(options.format or "", file_content(data, file), file)]
    else:
        found = open_grids(file_content(data, file), file, options)
    return [grid for grid in found if grid.rows]


def tables_by_header(sheets: list[Grid], fits: Callable[[Records], bool]) -> Iterator[Records]:
    """Yield for each sheet the table under its first row of words for which `fits` holds."""
    for grid in sheets:
        for row in range(min(len(grid.rows), HEADER_SEARCH_ROWS)):
            worded = not any(map(is_number, grid.rows[row])) and sum(map(bool, grid.texts(row))) > 1
            if worded and fits(table := replace(grid.below(row), top=grid.lines[row])):
                yield table
                break


def total_and_note_rows(table: Records, options: ReadOptions) -> set[int]:
    """Find the rows of totals, and of words such as a footnote.

    A group of full rows may be named Total.
    """
    labels = {column for name in options.further for column in columns_named(table, name)}
    found, width = set(), sum(map(bool, table.headers))
    for row, whole_row in enumerate(table.rows):
        cells = {column: cell for column, cell in enumerate(whole_row) if cell_text(cell)}
        sums = {c for c, cell in cells.items() if _SUMMARY.fullmatch(cell_text(cell).rstrip(":"))}
        wordy = len(cells) < 3 and not any(map(is_number, cells.values()))
        if wordy or (sums and not (sums <= labels and len(cells) >= width)):
            found.add(row)
    return found


def role_column(table: Records, role: str, options: ReadOptions) -> int | None:
    """Find a role's column: as declared, or else the first whose header has that role."""
    if role in options.columns:
        return next(iter(columns_named(table, options.columns[role])), None)
    return next((c for c in table.visible_columns if role_of(table.headers[c]) == role), None)


def label_columns(table: Records, roles: Iterable[str], options: ReadOptions) -> dict[str, int]:
    """Find the columns of those of the roles that the table has.

    A column "unit" that holds numbers counts units, and is no label.
    """
    found = {role: c for role in roles if (c := role_column(table, role, options)) is not None}
    if "unit" in found and any(
        text[:1].isdigit() and not text[-1].isalpha() for text in table.texts(found["unit"])
    ):
        del found["unit"]
    return found


def year_column(table: Records, options: ReadOptions) -> int | None:
    """Find a column, declared or headed as years, whose cells are mostly years or dates."""
    candidates = (
        columns_named(table, options.columns["year"])
        if "year" in options.columns
        else [c for c in table.visible_columns if role_of(table.headers[c]) in ("year", "period")]
    )
    for column in candidates:
        cells = [cell for cell in table.column(column)[:HEADER_SEARCH_ROWS] if cell_text(cell)]
        if sum(map(is_period, cells)) > len(cells) / 2:
            return column
    return None


def _or_above(above: str, text: str) -> str:
    return text or above


def fill_down(texts: list[str]) -> list[str]:
    """Fill each empty text with the one above: spreadsheets name a block of rows only once."""
    return [*accumulate(texts, _or_above)]


def row_names(table: Records, options: ReadOptions) -> list[tuple[str, ...]]:
    """Give each row's technology and entity; "" where the table has no such column."""
    columns = (role_column(table, role, options) for role in NAME_ROLES)
    texts = ([""] * len(table.rows) if c is None else fill_down(table.texts(c)) for c in columns)
    return list(zip(*texts, strict=True))
