"""Tables with years as columns, and a row for each technology or quantity. IAMC files are such."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

from doublings.lines import line_ranges
from doublings.messages import Message
from doublings.readers.grid import Grid, Place, Reading, Records, cell_text, check_size_limits
from doublings.readers.tables.cells import is_number, is_text
from doublings.readers.tables.column_names import column_flag, column_named, filter_rows, same_name
from doublings.readers.tables.opening_totals import is_opening_label, left_out_opening_warning
from doublings.readers.tables.roles import check_roles
from doublings.readers.tables.scenario_columns import has_alternatives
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
_TOTAL = re.compile(r"(?i)(grand |sub)?(total|sum)\W*")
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


def _field_of(block: Block, column: int, options: ReadOptions) -> str | None:
    """Tell which of `_FIELDS` a column beside the years fills, if any."""
    table = block.table
    # A label with no values beside it heads a section, and is of another kind.
    valued = (
        any(cell_text(table.cell(row, c)) for c in block.years) for row in range(len(table.rows))
    )
    header, texts = table.headers[column], set(compress(table.texts(column), valued)) - {""}
    role = role_of(header)
    if plain_words(header) == "units" or role == "production_unit":
        return "unit"
    if role in _FIELDS and plain_words(header) not in ("series", "name"):
        return role
    if not any(map(is_text, texts)) or is_remark(header) or has_alternatives(header):
        return None
    named = [name for role, name in options.columns.items() if role in NUMBER_ROLES]
    if sum(map(_is_unit, texts)) >= len(texts) / 2:
        return "unit"
    for text in texts:
        is_parameter = role_of(text) in NUMBER_ROLES or (
            _has_non_cost_unit(text) and not block.caption
        )
        if is_parameter or any(same_name(text, name) for name in named):
            return "parameter"
    return "technology"


def _fields(block: Block, options: ReadOptions) -> dict[str, list[int]]:
    """Find the columns that fill each of `_FIELDS`."""
    table = block.table
    found = {c: _field_of(block, c, options) for c in table.visible_columns if c not in block.years}
    naming = [c for c, field in found.items() if field in ("technology", "parameter")]
    if naming and naming[0] < min(block.years):
        # Words to the right of the years are then remarks.
        found |= {c: None for c in naming if c > max(block.years) and not table.headers[c]}
    for role, name in options.columns.items():
        if role in _FIELDS:
            found = {column: field for column, field in found.items() if field != role}
            if name.strip():
                found[column_named(table, name, "columns", role)] = role
    paths = any(
        "|" in t for c, field in found.items() if field == "parameter" for t in table.texts(c)
    )
    if not (options.entity or paths or any(map(has_alternatives, table.headers))):
        found = {c: "technology" if field == "entity" else field for c, field in found.items()}
    return {field: [c for c, filled in found.items() if filled == field] for field in _FIELDS}


def _labelled_rows(
    block: Block, fields: dict[str, list[int]], several: bool
) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield each row with values, and its fields.

    A label holds until the next, as in a merged cell. `several` says that the sheet has other
    blocks.
    """
    table, above, section = block.table, dict[int, str](), ""
    for row in range(len(table.rows)):
        cells = {c: cell_text(table.cell(row, c)) for columns in fields.values() for c in columns}
        if not any(cell_text(table.cell(row, column)) for column in block.years):
            # A label alone heads the rows below: with the one thing that they do not say.
            lone = [text for text in cells.values() if text]
            if len(lone) == 1 and is_quantity(lone[0]) != bool(fields["parameter"]):
                section = lone[0]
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
            labels["parameter"] = section or block.caption or fallback
        yield row, labels


@dataclass(frozen=True)
class _LongRows:
    """A row for each value, and what there is to say of the rows and columns that have none."""

    rows: list[list[Any]]
    places: list[Place]
    left_out: list[str]
    notes: list[Message]


def _to_long_rows(
    block: Block, alternatives: list[str], several: bool, options: ReadOptions
) -> _LongRows:
    block = replace(block, table=filter_rows(block.table, options))
    table, fields = block.table, _fields(block, options)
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
    labelled, rows, places = list(_labelled_rows(block, fields, several)), [], []
    check_size_limits(table.grid.file, rows=len(labelled) * len(block.years))
    positions = {header: column for column, header in enumerate(table.headers)}
    for row, labels in labelled:
        texts = [
            text
            for column in table.visible_columns
            if is_text(text := cell_text(table.cell(row, column)))
        ]
        names = (labels["technology"], labels["parameter"], " ".join(texts))
        if len(labelled) > 1 and any(map(_TOTAL.fullmatch, names)):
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
    return _LongRows(rows, places, left_out, notes)


def read(grid: Grid, options: ReadOptions) -> Reading:
    """Turn the sheet's wide tables into one long table, and read that."""
    check_roles(options, grid.file)
    blocks = list(blocks_in(grid))
    headers = dict.fromkeys(header for block in blocks for header in block.table.headers)
    alternatives = list(filter(has_alternatives, headers))
    parts = [_to_long_rows(block, alternatives, len(blocks) > 1, options) for block in blocks]
    places = [place for part in parts for place in part.places]
    found = {role: column for column, role in enumerate(("year", "value", *_FIELDS))}
    table = Records(
        grid,
        [""] * len(found) + alternatives,
        [row for part in parts for row in part.rows],
        lambda row, _: places[row],
        blocks[0].table.captions if len(blocks) == 1 else (),
    )
    columns = {role: name for role, name in options.columns.items() if role in NUMBER_ROLES}
    guessed = _UNLABELLED in table.texts(found["parameter"]) and not any(columns.values())
    columns |= {"cost": _UNLABELLED} if guessed else {}
    reading = read_values(table, found, options.model_copy(update={"columns": columns}))
    left_out = [*reading.left_out, *(name for part in parts for name in part.left_out)]
    reading.left_out = [name for name in dict.fromkeys(left_out) if name not in alternatives]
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
