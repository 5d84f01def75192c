"""The Performance Curve Database: cost, year, yearly and previous production, by position."""

from dataclasses import replace

import numpy as np

from doublings.errors import InputError
from doublings.readers.grid import Grid, Reading
from doublings.readers.tables.column_names import filter_rows
from doublings.readers.tables.columns import find_columns
from doublings.readers.tables.rows import read_table
from doublings.settings.reading import ReadOptions


def _header_row(grid: Grid) -> int | None:
    for row in range(min(len(grid.rows), 20)):
        headers = [header.lower() for header in grid.texts(row)]
        if len(headers) >= 4 and "year" in headers[1] and headers[3].startswith("previous"):
            return row
    return None


def recognises(grid: Grid, options: ReadOptions) -> bool:
    """Tell whether a header has the year second and previous production fourth."""
    return _header_row(grid) is not None


def read(grid: Grid, options: ReadOptions) -> Reading:
    """Read a PCDB file. A year's cumulative production is its previous plus its yearly one.

    Where either is missing, the next year's previous production stands in.
    """
    header = _header_row(grid) or 0
    table = filter_rows(replace(grid.below(header), top=grid.lines[header]), options)
    if len(table.headers) < 4:
        raise InputError(
            "a PCDB file has four columns: cost, year, yearly, previous.",
            kind="wrong-format",
            at=grid.file,
        )
    known = {"cost": 0, "year": 1, "production": 2, "cumulative_production": 3}
    # The unit is the same in both headers, but not always its spelling.
    table = replace(table, aliases={3: table.headers[3]}, year_column=1)
    table.headers[3] = table.headers[3].split("(")[0].strip()
    reading = read_table(table, find_columns(table, options, known), options)
    rows = reading.rows = reading.rows.sort_values("year", kind="stable", ignore_index=True)
    previous = rows["cumulative_production"]
    summed = previous + rows["production"]
    following = previous.shift(-1).where(rows["year"].diff(-1).abs() <= 1)
    borrowed = summed.isna() & following.notna()
    rows["cumulative_production"] = summed.fillna(following)
    both = rows["production_lines"] + "," + rows["production_lines"].shift(-1).fillna("")
    rows["production_lines"] = np.where(borrowed, both, rows["production_lines"])
    return reading
