"""Tells a table with a row for each project from a yearly series, and from one with a slip."""

from collections import Counter
from contextlib import suppress

from doublings.errors import InputError
from doublings.messages import Message
from doublings.readers.grid import Grid, Records
from doublings.readers.kinds.cost_rows import data_rows
from doublings.readers.kinds.projects import find_project_tables, project_columns
from doublings.readers.series import read_grid
from doublings.readers.tables.cells import is_number
from doublings.readers.tables.column_names import filter_rows
from doublings.readers.tables.undated_tables import role_column, row_names, year_column
from doublings.readers.tables.yearly_tables import yearly_tables_in
from doublings.readers.words.headers import is_remark, role_of
from doublings.readers.words.periods import is_period, year_of
from doublings.settings.reading import ReadOptions

TAKEN_AS_PROJECTS = "taken-as-projects"
"""The kind of the message that each row of a file was taken as a project."""
_SERIES_YEAR = ["technology", "year"]


def _free_columns(table: Records, options: ReadOptions) -> list[int]:
    """List the columns that hold neither a figure of the fit nor the name of a series."""
    used = {column for columns in project_columns(table, options).values() for column in columns}
    named = {role_column(table, role, options) for role in ("technology", "deflator")}
    return [column for column in table.visible_columns if column not in used | named]


def _naming_column(table: Records, options: ReadOptions) -> int | None:
    """Find a column of words that gives nearly every row a name of its own, as plants have."""
    for column in _free_columns(table, options):
        header, texts = table.headers[column], table.texts(column)
        names = {text for text in texts if text and not (is_number(text) or is_period(text))}
        free = role_of(header) not in ("year", "period") and not is_remark(header)
        if free and len(names) >= 0.9 * len(texts):
            return column
    return None


def _dated_column(table: Records, options: ReadOptions) -> int | None:
    """Find the column of years, or else one that has years under another header."""
    if (year := year_column(table, options)) is not None:
        return year
    for column in _free_columns(table, options):
        dates = sum(map(is_period, table.texts(column)))
        headed = role_of(table.headers[column]) in ("year", "period")
        if dates > len(table.rows) / 2 or (dates and headed):
            return column
    return None


def _years_repeat_often(table: Records, year: int, options: ReadOptions) -> bool:
    """Tell whether more years have several rows than a slip or two would explain."""
    rows = zip(row_names(table, options), map(year_of, table.column(year)), strict=True)
    counts = Counter((names, int(when)) for names, when in rows if when > 0)
    surplus = counts.total() - len(counts)
    return surplus >= max(2, counts.total() / 5)


def _reads_as_series(grid: Grid, options: ReadOptions) -> bool:
    with suppress(InputError):
        rows = read_grid(grid, options, "", grid.file).rows
        return bool((rows["fault"] == "").all() and not rows.duplicated(_SERIES_YEAR).any())
    return False


def _evidence(table: Records, sheets: list[Grid], options: ReadOptions) -> str | None:
    """Say in a clause why the rows are projects, or give None if they may be a yearly series."""
    if options.columns.get("year") == "":
        return "its years were left out"
    with_years = [grid for grid in sheets if yearly_tables_in(grid, options)]
    chose_years = any(getattr(options, key, None) for key in ("years", "exclude"))
    if chose_years or any(grid is not table.grid for grid in with_years):
        return None
    if options.strict:
        undated = "year" not in options.columns and not _reads_as_series(table.grid, options)
        return "no column of years is named" if undated else None
    year, naming = _dated_column(table, options), _naming_column(table, options)
    if year is None and not with_years and "year" not in options.columns:
        return None if _reads_as_series(table.grid, options) else "it has no years"
    if naming is None or _reads_as_series(table.grid, options):
        return None
    names = f'"{table.headers[naming]}" names each row'
    if year is None:
        return None if "year" in options.columns else f"{names}, and no cell is a year or a date"
    refused = getattr(options, "repeats", "refuse") == "refuse"
    if refused and _years_repeat_often(table, year, options):
        return f"{names}, and years have several"
    return None


def taken_as_projects(sheets: list[Grid], options: ReadOptions) -> Message | None:
    """Write the note that a file's rows are projects, or give None if they are not plainly so.

    They are if the file has one table of cost and cumulative production, and no years. With a
    column of years or dates, it must name each row too, and either have no year in that column or
    repeat many. So a yearly series stays one, also with a year twice or a mistyped year.
    """
    with suppress(InputError):
        if len(tables := find_project_tables(sheets, options)) == 1:
            table = data_rows(filter_rows(tables[0], options), options)
            if why := _evidence(table, sheets, options):
                return Message(
                    f"Each row was taken as a project, with a cost and an experience, as {why}.",
                    kind=TAKEN_AS_PROJECTS,
                    at=table.grid.file,
                )
    return None
