"""Turns the sheets of inspected files into the sources of a recipe, strict where that is proven."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from doublings.errors import InputError
from doublings.messages import Message
from doublings.prepare.sources.ingest import Input, read_input
from doublings.readers.grid import Reading
from doublings.readers.inspected_columns import ColumnView
from doublings.readers.inspection import SheetView, TableView, inspect_file
from doublings.readers.pinning import pinned_options
from doublings.readers.tables.roles import AMOUNT_ROLES
from doublings.readers.words.headers import NUMBER_ROLES, parse_header
from doublings.settings.sources import ITEM_KINDS, Declarations


@dataclass(frozen=True)
class DraftedSource:
    """One source of a drafted recipe."""

    name: str
    """Its id in the recipe."""
    item: Input
    """Its file, with the keys to write."""
    tables: list[TableView]
    """What it reads, with the columns numbered as its `#n` counts them."""
    reading: Reading | None = None
    """What it gives. With None, the user has yet to say what its columns hold."""
    fault: Message | None = None
    set_aside: bool = False
    """Whether it is written as a comment, since the rest of its workbook is read without it."""

    def has(self, *roles: str) -> bool:
        """Tell whether it is a source of series that gives any of these roles a figure."""
        if self.reading is None or self.item.declared.kind != "series":
            return False
        return bool(self.reading.rows[list(roles)].notna().any(axis=None))


def _with(item: Input, **keys: object) -> Input:
    return replace(item, declared=item.declared.model_copy(update=keys))


def _settled(name: str, item: Input, tables: list[TableView]) -> DraftedSource:
    """Read a source in full, and pin how it was read. One that is refused stays open."""

    readings: dict[str, Reading] = {}

    def read(declared: Declarations) -> Reading:
        if (key := declared.model_dump_json()) not in readings:
            readings[key] = read_input(replace(item, name=name, declared=declared), name)
        return readings[key]

    try:
        source = DraftedSource(name, item, tables, read(item.declared))
    except InputError as error:
        return _open(name, item, tables, error.faults[0])
    if fault := next(filter(None, read(item.declared).rows.get("fault", ())), None):
        return _open(name, item, tables, fault)
    if item.declared.kind not in ("series", *ITEM_KINDS):
        return source
    pinned = pinned_options(read, item.declared)
    return replace(source, item=replace(item, declared=pinned or item.declared))


def _open(name: str, item: Input, tables: list[TableView], fault: Message | None) -> DraftedSource:
    """Draft a source that is refused, with the roles for which no two columns compete."""
    lone = len(tables) == 1 and not tables[0].labels and not tables[0].years_across
    main = [c for c in tables[0].columns if lone and c.meaning.role in ("year", *NUMBER_ROLES)]
    roles = {column.meaning.role: column.name for column in main}
    return DraftedSource(
        name, _with(item, columns=roles | item.declared.columns), tables, None, fault
    )


def _groupings(columns: list[ColumnView]) -> Iterator[list[str]]:
    """Yield the ways to name each column's group: by a header row, or by its header's subject."""
    yield from map(list, zip(*(column.levels for column in columns), strict=True))
    yield [" ".join(parse_header(column.header).subject) for column in columns]


def technologies_across(table: TableView) -> dict[str, dict[str, str]]:
    """Find the columns of each technology in a table that has several side by side, by role.

    The headers must make that plain: every group has one cost and one production of its own.
    """
    role_of = {c.number: c.meaning.role or c.meaning.could_be for c in table.columns}
    columns = [c for c in table.columns if role_of[c.number] in ("cost", *AMOUNT_ROLES)]
    for names in _groupings(columns):
        groups: dict[str, dict[str, str]] = {}
        for name, column in zip(names, columns, strict=True):
            groups.setdefault(name, {})[role_of[column.number]] = column.name
        whole = all(name and "cost" in roles and len(roles) > 1 for name, roles in groups.items())
        if whole and len(groups) > 1 and sum(map(len, groups.values())) == len(columns):
            return groups
    return {}


def _of_sheet(name: str, item: Input, sheet: SheetView) -> list[DraftedSource]:
    """Draft one source of a sheet, or else one of each of its tables or technologies."""
    item = replace(item, declared=sheet.declared)
    item = _with(item, sheet=sheet.sheet or None)
    tables = [table for table in sheet.tables if table.has_figures] or sheet.tables
    if not sheet.fault:
        return [_settled(name, item, tables)]
    if len(sheet.tables) > 1 and (parts := list(_of_each_table(name, item, tables))):
        return parts
    named = item.declared.columns.keys() & set(NUMBER_ROLES) or item.declared.technology
    if not named and (groups := technologies_across(tables[0])):
        shared = {c.meaning.role: c.name for c in tables[0].columns if c.meaning.role == "year"}
        absent = dict.fromkeys(("cost_error", *AMOUNT_ROLES), "")
        return [
            _settled(
                group, _with(item, columns=item.declared.columns | shared | absent | own), tables
            )
            for group, own in groups.items()
        ]
    return [_open(name, item, tables, sheet.fault)]


def _of_each_table(name: str, item: Input, tables: list[TableView]) -> Iterator[DraftedSource]:
    for number, table in enumerate(tables, 1):
        if table.range == item.declared.range:
            return
        part = _with(item, range=table.range)
        sheet = inspect_file(part.data, part.declared, part.name, part.file, part.metadata)[0]
        title = " ".join(table.title.split()) if len(table.title) <= 40 else ""
        titled = f"{name} {title}" if item.declared.sheet else title
        own = name if len(tables) == 1 else titled if title else f"{name}-{number}"
        yield from _of_sheet(own, part, replace(sheet, tables=sheet.tables[:1]))


def draft_sources(files: Sequence[tuple[Input, list[SheetView]]]) -> list[DraftedSource]:
    """Draft a source of each sheet or table that holds figures, each with an id of its own.

    A file that a fit reads is drafted so that it gives the same numbers.
    """
    drafts: dict[str, DraftedSource] = {}
    for item, sheets in files:
        filled = [sheet for sheet in sheets if sheet.has_figures] or sheets[:1]
        alone = sum(not sheet.passed_over for sheet in filled) == 1
        of_file = [
            replace(source, set_aside=sheet.passed_over)
            for sheet in filled
            for source in _of_sheet(
                item.name if alone and not sheet.passed_over else sheet.sheet.strip(), item, sheet
            )
        ]
        runs = any(source.has("cost") and not source.set_aside for source in of_file)
        for source in of_file:
            aside = source.set_aside or (runs and len(filled) > 1 and source.reading is None)
            name, count = source.name, 1
            while name in drafts:
                name = f"{source.name}-{(count := count + 1)}"
            drafts[name] = replace(source, name=name, set_aside=aside)
    return list(drafts.values())


def evident_join(sources: Sequence[DraftedSource]) -> tuple[DraftedSource, DraftedSource] | None:
    """Give the only source without production and the only one without costs, if there are such.

    Each must have one series. Those of several are matched by name without a `series` key.
    """
    used = [source for source in sources if not source.set_aside]
    costs = [s for s in used if s.has("cost") and not s.has(*AMOUNT_ROLES)]
    amounts = [s for s in used if s.has(*AMOUNT_ROLES) and not s.has("cost")]
    single = all(s.reading and s.reading.rows["technology"].nunique() == 1 for s in costs + amounts)
    return (costs[0], amounts[0]) if single and len(costs) == len(amounts) == 1 else None
