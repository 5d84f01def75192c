"""Tables with years as columns, and a row for each technology or quantity. IAMC files are such."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

from doublings.errors import Unfit
from doublings.lines import line_ranges
from doublings.messages import Message
from doublings.readers.grid import (
    Grid,
    Place,
    Reading,
    Records,
    TableLocation,
    cell_text,
    check_size_limits,
)
from doublings.readers.tables.cells import is_number, is_text
from doublings.readers.tables.column_names import (
    column_flag,
    column_named,
    column_position,
    filter_rows,
    same_name,
)
from doublings.readers.tables.opening_totals import is_opening_label, left_out_opening_warning
from doublings.readers.tables.roles import MAIN_ROLES, check_one_role_each, check_roles
from doublings.readers.tables.scenario_columns import has_alternatives
from doublings.readers.tables.total_rows import is_total
from doublings.readers.tables.value_rows import read_values
from doublings.readers.tables.wide_tables import (
    Block,
    blocks_in,
    is_quantity,
    year_columns,
    year_header,
)
from doublings.readers.tables.yearly_tables import numbers_above_header
from doublings.readers.words.headers import (
    NUMBER_ROLES,
    is_remark,
    parse_header,
    plain_words,
    role_of,
)
from doublings.settings.reading import ReadOptions

_FIELDS = ("technology", "entity", "parameter", "unit", "currency", "price_year", "cost_per")
_IAMC_FIELDS = {"region": "entity", "variable": "parameter", "unit": "unit"}
_LONG_COLUMNS = {role: column for column, role in enumerate(("year", "value", *_FIELDS))}
_UNLABELLED = "value"
"""The parameter of rows that do not say what they hold."""


def recognises(grid: Grid, options: ReadOptions) -> bool:
    """Tell whether a row has years as its headers."""
    return year_columns(grid) is not None


def _is_unit(text: str) -> bool:
    header = parse_header(text)
    return not (header.named or header.subject) and bool(header.unit or header.money.stated)


def _has_non_cost_unit(text: str) -> bool:
    """Tell whether a label has a unit that no cost has, as "Efficiency (%)" does."""
    header = parse_header(text)
    return "%" in text or ("(" in text and bool(header.misfit) and not header.money.stated)


def _is_named(text: str, options: ReadOptions) -> bool:
    """Tell whether the user named a label for a role of figures."""
    return any(same_name(text, name) for role in NUMBER_ROLES for name in options.names_of(role))


def _by_position(options: ReadOptions) -> bool:
    """Tell whether the user named a row of figures by its position, such as `#2`."""
    names = (name for role in NUMBER_ROLES for name in options.names_of(role))
    return any(column_position(name) is not None for name in names)


def _labels_in(block: Block, column: int) -> set[str]:
    """Give a column's labels. One with no values beside it heads a section, and is left out."""
    table = block.table
    valued = (
        any(cell_text(table.cell(row, c)) for c in block.years) for row in range(len(table.rows))
    )
    return set(compress(table.texts(column), valued)) - {""}


def _field_of(block: Block, column: int, options: ReadOptions) -> str | None:
    """Guess which of `_FIELDS` a column beside the years fills, if any."""
    header, texts = block.table.headers[column], _labels_in(block, column)
    role = role_of(header)
    if plain_words(header) == "units" or role == "production_unit":
        return "unit"
    if role in _FIELDS and plain_words(header) not in ("series", "name"):
        return role
    if not any(map(is_text, texts)) or is_remark(header) or has_alternatives(header):
        return None
    if sum(map(_is_unit, texts)) >= len(texts) / 2:
        return "unit"
    for text in texts:
        is_parameter = role_of(text) in MAIN_ROLES or (
            _has_non_cost_unit(text) and not block.caption
        )
        if is_parameter or _is_named(text, options):
            return "parameter"
    return "technology"


def label_fields(block: Block, options: ReadOptions) -> dict[str, list[int]]:
    """Find the columns that fill each of `_FIELDS`."""
    table = block.table
    beside = [column for column in table.visible_columns if column not in block.years]
    lower = [header.lower() for header in table.headers]
    if not options.strict:
        found = {column: _field_of(block, column, options) for column in beside}
    elif {"scenario", "variable", "unit"} <= set(lower):
        found = {column: _IAMC_FIELDS.get(lower[column]) for column in beside}
    else:
        found = dict.fromkeys(beside)
    naming = [c for c, field in found.items() if field in ("technology", "parameter")]
    if naming and naming[0] < min(block.years):
        # Words to the right of the years are then remarks.
        found |= {c: None for c in naming if c > max(block.years) and not table.headers[c]}
    declared = {
        role: column_named(table, name, "columns", role)
        for role, name in options.columns.items()
        if role in _FIELDS and name.strip()
    }
    check_one_role_each(table, declared)
    found = {column: field for column, field in found.items() if field not in options.columns}
    found |= {column: role for role, column in declared.items()}
    if "parameter" not in (*found.values(), *options.columns):
        free = [c for c in beside if c not in declared.values() and found.get(c) != "unit"]
        holding = [c for c in free if any(_is_named(t, options) for t in _labels_in(block, c))]
        if options.strict and _by_position(options) and "technology" not in declared:
            holding = holding or [c for c in free if _labels_in(block, c)]
        found |= dict.fromkeys(holding[:1], "parameter")
    paths = any(
        "|" in t for c, field in found.items() if field == "parameter" for t in table.texts(c)
    )
    if not (options.entity or paths or any(map(has_alternatives, table.headers))):
        found = {c: "technology" if field == "entity" else field for c, field in found.items()}
    return {field: [c for c in sorted(found) if found[c] == field] for field in _FIELDS}


def _labelled_rows(
    block: Block, fields: dict[str, list[int]], several: bool, options: ReadOptions
) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield each row with values, and its fields.

    A label holds until the next, as in a merged cell. `several` says that the sheet has other
    blocks.
    """
    table, above, section = block.table, dict[int, str](), ""
    named = [
        t for t in (*table.headers[: min(block.years)], *table.captions) if _is_named(t, options)
    ]
    caption = named[0] if named else block.caption
    for row in range(len(table.rows)):
        cells = {c: cell_text(table.cell(row, c)) for columns in fields.values() for c in columns}
        if not any(cell_text(table.cell(row, column)) for column in block.years):
            # A label alone heads the rows below: with the one thing that they do not say.
            lone = [text for text in cells.values() if text]
            if not any(fields.values()):
                lone = [text for cell in table.rows[row] if (text := cell_text(cell))]
            if len(lone) == 1:
                quantity = is_quantity(lone[0]) or _is_named(lone[0], options)
                section = lone[0] if quantity != bool(fields["parameter"]) else section
            continue
        for column in fields["technology"] + fields["entity"] + fields["parameter"]:
            cells[column] = above[column] = cells[column] or above.get(column, "")
        labels = {
            field: " ".join(dict.fromkeys(filter(None, (cells[column] for column in columns))))
            for field, columns in fields.items()
        }
        if fields["parameter"]:
            labels["technology"] = (
                labels["technology"] or section or (table.name if several else "")
            )
        elif _has_non_cost_unit(labels["technology"]):
            labels["parameter"] = labels["technology"]
        else:
            fallback = "" if is_quantity(labels["unit"]) else _UNLABELLED
            labels["parameter"] = section or caption or fallback
        yield row, labels


@dataclass(frozen=True)
class _LongRows:
    """A row for each value, and what there is to say of the rows and columns that have none."""

    rows: list[list[Any]]
    places: list[Place]
    left_out: list[str]
    notes: list[Message]
    location: TableLocation


def _location(block: Block, fields: dict[str, list[int]]) -> TableLocation:
    """Say where a wide table lies, and which columns label its rows."""
    table, roles = block.table, {}
    for field, columns in fields.items():
        located = [table.located({field: column}).roles[field][0] for column in columns]
        # The corner may say what all the rows hold, and is then no header of its column.
        roles[field] = tuple(
            replace(found, name=f"#{column + 1}") if is_quantity(found.header) else found
            for column, found in zip(columns, located, strict=True)
        )
    return replace(table.located({}), roles={role: of for role, of in roles.items() if of})


def _to_long_rows(
    block: Block, alternatives: list[str], several: bool, options: ReadOptions
) -> _LongRows:
    block = replace(block, table=filter_rows(block.table, options))
    table, fields = block.table, label_fields(block, options)
    used = {*block.years, *(column for columns in fields.values() for column in columns)}
    left_out, notes, totals = [], [], []
    for column in table.visible_columns:
        header = table.headers[column] or f"#{column + 1}"
        if column in used or header in alternatives or not any(table.texts(column)):
            continue
        if re.search(r"(19|20)\d\d", header) and any(map(is_number, table.column(column))):
            notes.append(
                Message(
                    f'The column "{header}" is no single year, and was left out.',
                    kind="no-single-year",
                )
            )
        else:
            left_out.append(header)
    labelled, rows, places = list(_labelled_rows(block, fields, several, options)), [], []
    check_size_limits(table.grid.file, rows=len(labelled) * len(block.years))
    if len(labelled) > 1 and _by_position(options) and not (several or any(fields.values())):
        labelled = [
            (row, labels | {"parameter": f"#{n}"}) for n, (row, labels) in enumerate(labelled, 1)
        ]
    positions = {header: column for column, header in enumerate(table.headers)}
    for row, labels in labelled:
        texts = [
            text
            for column in table.visible_columns
            if is_text(text := cell_text(table.cell(row, column)))
        ]
        names = (labels["technology"], labels["parameter"], " ".join(texts))
        total = any(is_total(name) and not _is_named(name, options) for name in names)
        if len(labelled) > 1 and total:
            totals.append(table.place(row, 0)[0])
            continue
        about = [table.cell(row, positions[h]) if h in positions else "" for h in alternatives]
        for column, year in block.years.items():
            rows.append([year, table.cell(row, column), *labels.values(), *about])
            places.append(table.place(row, column))
    if totals:
        notes.append(
            Message(
                f"Rows of totals were left out (lines {line_ranges(totals)}).",
                kind="totals-left-out",
            )
        )
    return _LongRows(rows, places, left_out, notes, _location(block, fields))


def _joined(grid: Grid, parts: list[_LongRows], alternatives: list[str]) -> Records:
    places = [place for part in parts for place in part.places]
    rows = [row for part in parts for row in part.rows]
    return Records(grid, [""] * len(_LONG_COLUMNS) + alternatives, rows, lambda row, _: places[row])


def as_long_table(
    grid: Grid, blocks: list[Block], options: ReadOptions
) -> tuple[Records, dict[str, int]]:
    """Give the table with a row for each value of the blocks, and its columns by role."""
    parts = [_to_long_rows(block, [], len(blocks) > 1, options) for block in blocks]
    return _joined(grid, parts, []), dict(_LONG_COLUMNS)


def read(grid: Grid, options: ReadOptions) -> Reading:
    """Turn the sheet's wide tables into one long table, and read that."""
    check_roles(options, grid.file)
    for role in ("year", "period", "value"):
        if options.strict and (name := options.columns.get(role)):
            fault = f'there is no column "{name}", as the years are the headers of its columns.'
            raise Unfit("columns", fault, role, kind="no-column", at=grid.file)
    blocks = list(blocks_in(grid))
    headers = dict.fromkeys(header for block in blocks for header in block.table.headers)
    alternatives = list(filter(has_alternatives, headers))
    parts = [_to_long_rows(block, alternatives, len(blocks) > 1, options) for block in blocks]
    found, captions = dict(_LONG_COLUMNS), blocks[0].table.captions if len(blocks) == 1 else ()
    table = replace(_joined(grid, parts, alternatives), captions=captions)
    columns = {role: name for role, name in options.columns.items() if role in NUMBER_ROLES}
    unlabelled = _UNLABELLED in table.texts(found["parameter"])
    guessed = unlabelled and not (any(columns.values()) or options.strict)
    columns |= {"cost": _UNLABELLED} if guessed else {}
    reading = read_values(table, found, options.model_copy(update={"columns": columns}))
    left_out = [*reading.left_out, *(name for part in parts for name in part.left_out)]
    reading.left_out = [name for name in dict.fromkeys(left_out) if name not in alternatives]
    reading.tables = [part.location for part in parts]
    reading.notes += dict.fromkeys(note for part in parts for note in part.notes)
    for block in blocks:
        # A span of years after them is their total.
        before = block.table.headers[: min(block.years)]
        reading.warnings += [
            left_out_opening_warning(header) for header in before if is_opening_label(header)
        ]
    reading.warnings += numbers_above_header(grid, year_header(grid)[0])
    if guessed:
        reading.warnings.append(
            Message(
                "Rows that do not say what they hold were read as costs. "
                f"{column_flag('cost', _UNLABELLED)} confirms that.",
                kind="unlabelled-rows",
            )
        )
    return reading
