"""Describes any file that opens: its sheets, tables and columns, and what a reader takes of them.

The roles come from running the readers themselves, so they are those of a fit. Where a reader
refuses a table, a column has a role only if no other column competes for it.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import accumulate, takewhile
from pathlib import Path

import pandas as pd

from doublings.errors import InputError
from doublings.messages import Message
from doublings.readers import series
from doublings.readers.files.containers import file_content
from doublings.readers.formats import long, wide
from doublings.readers.grid import Grid, Reading, Records, column_letters
from doublings.readers.inspected_columns import (
    ColumnView,
    LabelView,
    column_views,
    label_views,
    taken_roles,
    undisputed_roles,
)
from doublings.readers.kinds import lots, projects
from doublings.readers.kinds.project_detection import taken_as_projects
from doublings.readers.prices import detection
from doublings.readers.tables.cells import is_text
from doublings.readers.tables.loose_tables import has_figures, loose_tables_in, without_lines
from doublings.readers.tables.undated_tables import grids_in, tables_by_header
from doublings.readers.tables.wide_tables import Block, blocks_in
from doublings.readers.tables.yearly_tables import yearly_tables_in
from doublings.readers.words.headers import NUMBER_ROLES
from doublings.readers.words.periods import is_period
from doublings.settings.sources import Declarations

MOST_LINES, MOST_CELLS = 20_000, 250_000
"""Of a longer sheet, only this much is read."""
_FEWEST_ROWS = 30
_PRICE_ROLES = {"indices": "index", "rates": "rate"}

Narrow = Callable[[Callable[[Declarations], Reading], Declarations], Declarations]
"""Takes a way to read a sheet and some declarations, and gives those of them that fit it."""


@dataclass(frozen=True)
class TableView:
    """One table of a sheet."""

    range: str
    """Its cells with their header, as `--range` takes them."""
    title: str
    size: int
    """The number of its rows under the header."""
    columns: list[ColumnView]
    labels: list[LabelView] = field(default_factory=list)
    """What its rows hold, if it has years across or a column of parameters."""
    years_across: bool = False

    @property
    def entries(self) -> list[ColumnView | LabelView]:
        """Its columns, and then its labels."""
        return [*self.columns, *self.labels]

    @property
    def has_figures(self) -> bool:
        """Whether it has numbers: in two rows or more, or under years."""
        return (self.size > 1 or self.years_across) and any(c.numeric for c in self.columns)


@dataclass(frozen=True)
class SheetView:
    """One sheet of a workbook, or the whole of any other file."""

    file: str
    sheet: str
    title: str
    """Its first line, if that is one cell of words."""
    declared: Declarations
    """What it was read with. The `kind` is the one that it was found to be."""
    tables: list[TableView]
    reading: Reading | None
    fault: Message | None
    """Why it cannot be read as it is, if that is so."""
    cut: bool
    """Whether only its first rows were read."""
    warnings: list[Message]
    """The doubts about how it was read."""
    notes: tuple[Message, ...]
    """What was assumed in opening it, such as its encoding."""
    passed_over: bool = False
    """Whether a fit of the whole workbook takes another sheet."""

    @property
    def has_figures(self) -> bool:
        """Whether it could be read, or has a table of numbers."""
        return self.reading is not None or any(table.has_figures for table in self.tables)


def inspect_file(
    data: Path | pd.DataFrame,
    declared: Declarations,
    name: str,
    file: str,
    metadata: Path | None = None,
    narrow: Narrow | None = None,
) -> list[SheetView]:
    """Describe each sheet that is not empty, as a fit would read it if that sheet were chosen.

    Only a file that cannot be opened is refused. The arguments are those of `read_series`, but for
    `narrow`, which sets aside the flags that are meant for other files.
    """
    if declared.format not in detection.FORMATS:
        series.check_format(data, declared, file)
    # A row that is picked by its value may lie anywhere.
    whole = bool(declared.where or declared.entity or declared.technology)
    first = re.match(r"\D*?(\d{1,9}):", declared.range or "")
    last_line = None if whole else MOST_LINES + (int(first[1]) if first else 0)
    grids = grids_in(data, declared, file, last_line)
    if not grids:
        raise InputError("there is nothing in it to read.", kind="empty-file", at=file)
    if metadata:
        grids = [replace(grid, metadata=file_content(metadata, str(metadata))) for grid in grids]
    heads = grids if whole else [_head(grid) for grid in grids]
    views = [
        _inspect_sheet(head, declared, name, narrow, cut=len(head.rows) < len(grid.rows))
        for grid, head in zip(grids, heads, strict=True)
    ]
    if last_line and not grids[0].sheet and grids[0].lines[-1] > last_line:
        views = [replace(view, cut=True) for view in views]
    with suppress(InputError):
        taken = _sheet_of_a_fit(heads, declared) if len(heads) > 1 else ""
        if taken and any(view.sheet == taken and not view.fault for view in views):
            views = [replace(view, passed_over=view.sheet != taken) for view in views]
    return views


def _sheet_of_a_fit(grids: list[Grid], declared: Declarations) -> str:
    if tables := lots.find_lot_tables(grids, declared):
        return tables[0].grid.sheet if len(tables) == 1 else ""
    if taken_as_projects(grids, declared):
        return projects.find_project_tables(grids, declared)[0].grid.sheet
    return series.only_sheet(grids, grids[0].file, declared).sheet


def _head(grid: Grid) -> Grid:
    cells = takewhile(lambda count: count <= MOST_CELLS, accumulate(map(len, grid.rows)))
    size = min(max(sum(1 for _ in cells), _FEWEST_ROWS), MOST_LINES)
    return replace(grid, rows=grid.rows[:size], lines=grid.lines[:size])


def _item_tables(grid: Grid, declared: Declarations) -> list[Records]:
    if declared.kind == "lots":
        return lots.find_lot_tables([grid], declared, asked=True)
    return projects.find_project_tables([grid], declared)


def _price_format(grid: Grid, declared: Declarations) -> tuple[str, str] | None:
    """Give the format and the kind of a sheet of indices or rates, or None for any other."""
    with suppress(InputError):
        for name, reader in detection.FORMATS.items():
            if declared.format in (None, name) and (kind := reader.kind_of(grid, declared)):
                return name, kind
    return None


def _read(grid: Grid, declared: Declarations, name: str) -> Reading:
    """Read a sheet as the kind of source that it is declared to be."""
    if declared.kind in _PRICE_ROLES:
        chosen = (_price_format(grid, declared) or ("plain",))[0]
        prices: Reading = detection.FORMATS[chosen].read(grid, declared)
        return replace(prices, format=chosen)
    if declared.kind in ("lots", "projects"):
        reader = lots.read if declared.kind == "lots" else projects.read
        for table in _item_tables(grid, declared):
            return reader(table, declared, name)
        raise InputError(f"it has no table of {declared.kind}.", kind="no-column", at=grid.file)
    return series.read_grid(grid, declared, name, grid.file)


def _attempt(read: Callable[[], Reading]) -> tuple[Reading | None, Message | None]:
    """Give a reading, if there is one, and the first fault of the sheet or of a row."""
    try:
        reading = read()
    except InputError as error:
        return None, error.faults[0]
    return reading, next(filter(None, reading.rows.get("fault", ())), None)


def _read_as_any_kind(
    grid: Grid, declared: Declarations, name: str
) -> tuple[Declarations, Reading | None, Message | None]:
    """Read a sheet as lots, else as series, else as whichever other kind its headers tell."""

    def read_as(kind: str) -> tuple[Declarations, Reading | None, Message | None]:
        of_kind = declared.model_copy(update={"kind": kind})
        return of_kind, *_attempt(lambda: _read(grid, of_kind, name))

    if declared.kind in ("factors", "scenarios", "projections"):
        return declared, None, None
    if declared.kind != "series":
        return read_as(declared.kind)
    with suppress(InputError):
        if lots.find_lot_tables([grid], declared):
            return read_as("lots")
    if not any(map(declared.names_of, NUMBER_ROLES)) and (prices := _price_format(grid, declared)):
        return read_as(prices[1])
    of_prices = declared.format in detection.FORMATS.keys() - series.FORMATS.keys()
    if of_prices:
        return read_as("indices")
    return read_as("projects" if taken_as_projects([grid], declared) else "series")


def _inspect_sheet(
    grid: Grid, declared: Declarations, name: str, narrow: Narrow | None, cut: bool
) -> SheetView:
    if narrow and declared.kind == "series":
        declared = narrow(lambda fewer: _read(grid, fewer, name), declared)
    declared, reading, fault = _read_as_any_kind(grid, declared, name)
    found: list[tuple[Records, TableView]] = []
    with suppress(InputError):
        found = list(_readers_tables(grid, declared, reading, fault))
    rest = without_lines(grid, [range(table.top, _last_line(table) + 1) for table, _ in found])
    for table in loose_tables_in(rest) if rest.rows else ():
        if not found or (len(table.rows) > 1 and has_figures(table.rows[-1])):
            roles = {} if reading else undisputed_roles(table, declared)
            found.append((table, _view(table, column_views(table, roles, None, declared))))
    tables = [view for _, view in sorted(found, key=lambda pair: pair[0].top)]
    warnings = list(reading.warnings if reading else grid.warnings)
    first = list(filter(None, grid.texts(0)))
    title = first[0] if len(first) == 1 and is_text(first[0]) else ""
    return SheetView(
        grid.file, grid.sheet, title, declared, tables, reading, fault, cut, warnings, grid.notes
    )


def _layout(grid: Grid, declared: Declarations, reading: Reading | None) -> str:
    if reading and reading.format in series.FORMATS:
        return reading.format
    if declared.format in series.FORMATS:
        return declared.format or ""
    formats = series.FORMATS.items()
    return next((name for name, one in formats if one.recognises(grid, declared)), "plain")


def _readers_tables(
    grid: Grid, declared: Declarations, reading: Reading | None, fault: Message | None
) -> Iterator[tuple[Records, TableView]]:
    """Yield the tables that the readers see in a sheet, each with its view."""
    if declared.kind in ("lots", "projects"):
        tables = _item_tables(grid, declared)
    elif (layout := _layout(grid, declared, reading)) == "wide":
        yield from _wide_tables(grid, declared, reading, fault)
        return
    elif layout == "pcdb":
        tables = [replace(t, year_column=1) for t in tables_by_header([grid], _is_pcdb)]
    else:
        tables = [_down_to_last_year(table) for table in yearly_tables_in(grid, declared)]
    for table in map(_as_in_file, tables):
        part = _part_read(table, reading, len(tables) > 1)
        if declared.kind in _PRICE_ROLES:
            roles = _price_roles(table, reading, declared.kind)
        elif reading:
            roles = taken_roles(table, reading)
        else:
            roles = undisputed_roles(table, declared)
            if declared.kind == "series" and table.year_column not in roles:
                roles = {c: role for c, role in roles.items() if role != "year"}
                roles[table.year_column] = "year"
        view = _view(table, column_views(table, roles, part, declared))
        if declared.kind == "series" and _is_long(table, declared):
            view = _with_long_labels(view, table, roles, part, declared, fault)
        yield table, view


def _as_in_file(table: Records) -> Records:
    """Show the parts of a declared sum again, in place of the sum."""
    return replace(table, hidden=table.hidden.union(table.sums), sums={})


def _is_pcdb(table: Records) -> bool:
    return len(table.headers) > 3 and table.headers[3].lower().startswith("previous")


def _is_long(table: Records, declared: Declarations) -> bool:
    with suppress(InputError):
        return long.is_long(table, declared)
    return False


def _down_to_last_year(table: Records) -> Records:
    """Leave out what follows a table's last year, such as notes or another kind of table."""
    rows = range(len(table.rows))
    last = next((r for r in reversed(rows) if is_period(table.cell(r, table.year_column))), None)
    if last is None:
        return table
    # Figures that follow without a break, such as a last year's months, are still the table's.
    for row in rows[last + 1 :]:
        if table.place(row, 0)[0] > table.place(last, 0)[0] + 1 or not has_figures(table.rows[row]):
            break
        last = row
    return table.only(rows[: last + 1])


def _part_read(table: Records, reading: Reading | None, several: bool) -> Reading | None:
    """Keep those rows of a sheet's reading that are from one of its `several` tables."""
    if not (reading and several and "cost_lines" in reading.rows):
        return reading
    rows, lines = reading.rows, set(map(str, range(table.top, _last_line(table) + 1)))
    own = rows["technology"] == table.name
    if not own.any():
        own = rows["cost_lines"].isin(lines) | rows["production_lines"].isin(lines)
    return replace(reading, rows=rows[own])


def _price_roles(table: Records, reading: Reading | None, kind: str) -> dict[int, str]:
    others = [table.headers[c] for c in table.visible_columns if c != table.year_column]
    names = set(others) if len(others) == 1 else set()
    if reading:
        names = set(filter(None, others)) if reading.format == "ecb" else {*reading.rows["column"]}
    roles = {c: _PRICE_ROLES[kind] for c in table.visible_columns if table.headers[c] in names}
    return roles | {table.year_column: "year"}


def _with_long_labels(
    view: TableView,
    table: Records,
    roles: Mapping[int, str],
    reading: Reading | None,
    declared: Declarations,
    fault: Message | None,
) -> TableView:
    """Give a table with a row for each value its labels, and its column of values that role."""
    value = long.value_column(table, declared)
    found = {role: column for column, role in roles.items() if column != value}
    if value is None:
        return view
    labels = label_views(table, found | {"value": value}, reading, declared, fault, numbered=False)
    roles = {c: role for role, c in found.items()} | {value: "value"}
    columns = column_views(table, roles, None, declared)
    return replace(view, columns=columns, labels=labels)


def _wide_tables(
    grid: Grid, declared: Declarations, reading: Reading | None, fault: Message | None
) -> Iterator[tuple[Records, TableView]]:
    blocks, labels = list(blocks_in(grid)), list[LabelView]()
    if declared.kind not in _PRICE_ROLES:
        with suppress(InputError):
            values, found = wide.as_long_table(grid, blocks, declared)
            labels = label_views(values, found, reading, declared, fault, numbered=True)
    for block in blocks:
        table = replace(block.table, top=_header_line(block), year_column=-1)
        roles = dict.fromkeys(block.years, "value")
        with suppress(InputError):
            fields = {} if declared.kind in _PRICE_ROLES else wide.label_fields(block, declared)
            roles |= {column: role for role, columns in fields.items() for column in columns}
        lines = range(table.top, _last_line(table) + 1)
        view = _view(table, column_views(table, roles, None, declared, rivals=False))
        view = replace(
            view,
            title=block.caption or view.title,
            labels=[label for label in labels if not label.lines.isdisjoint(lines)],
            years_across=True,
        )
        yield table, view


def _header_line(block: Block) -> int:
    """Find the line of a block's row of years."""
    table, grid = block.table, block.table.grid
    above = table.place(0, 0)[0] if table.rows else grid.lines[-1] + 1
    rows = (row for row in reversed(range(len(grid.rows))) if grid.lines[row] < above)
    heads = (row for row in rows if grid.texts(row) == table.headers[: len(grid.rows[row])])
    return grid.lines[next(heads, 0)]


def _last_line(table: Records) -> int:
    return max(table.top, table.place(len(table.rows) - 1, 0)[0] if table.rows else 0)


def _view(table: Records, columns: list[ColumnView]) -> TableView:
    first, last = (
        column_letters(table.grid.first_column + (columns[end].number - 1 if columns else 0))
        for end in (0, -1)
    )
    cells = f"{first}{table.top}:{last}{_last_line(table)}"
    in_header = any(table.name in column.levels for column in columns)
    return TableView(cells, "" if in_header else table.name, len(table.rows), columns)
