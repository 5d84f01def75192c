"""Costs by unit number: single units, or lots."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from doublings.errors import InputError
from doublings.messages import Message, where
from doublings.readers.grid import Grid, Reading, Records, text_of
from doublings.readers.kinds.cost_rows import body_of, declared_roles, read_rows, time_in
from doublings.readers.kinds.lot_order import check_none_missing, in_order
from doublings.readers.tables.cells import is_number
from doublings.readers.tables.column_names import column_flag, columns_named, name_of
from doublings.readers.tables.columns import sample
from doublings.readers.tables.footnotes import notes_of
from doublings.readers.tables.roles import rivalry
from doublings.readers.tables.undated_tables import grids_in, headed, year_column
from doublings.readers.words.headers import understand, words
from doublings.readers.words.vocabulary import LOT
from doublings.settings.reading import ReadOptions

_NUMBER = r"( (number|no|nr))?"
_PLACES = {
    "first_unit": rf"(lot )?((first|from|start(ing)?) unit|unit from){_NUMBER}",
    "last_unit": rf"(lot )?((last|to|end(ing)?) unit|unit to){_NUMBER}",
    "unit_number": rf"unit{_NUMBER}|serial{_NUMBER}",
    "lot_size": r"((lot|batch) )?(size|quantity|qty|units)|units in (the )?(lot|batch)",
    "lot": LOT,
}
_BESIDE_LOTS = {"first_unit": "from", "last_unit": r"to|cum(ulative)? (quantity|qty|units)"}
"""Headers that mean these only in a table of lots."""
_PRICED = ("cost", "total_cost", "cumulative_average")
_RANGE = re.compile(r"(\d+) ?(?:[-–]|to) ?(\d+)")
_MOST_UNITS = 1e12
_MOST_BYTES = 2**20
"""A larger file is not parsed twice, and holds lots only if it is said to."""


def _places(table: Records, options: ReadOptions, asked: bool = True) -> dict[str, int]:
    """The columns that say which units a row is of."""
    found, texts = {}, {column: words(table.headers[column]) for column in table.own}
    sure = any(re.fullmatch(LOT, text) for text in texts.values()) and (
        asked or year_column(table, options) is None
    )
    for role, pattern in _PLACES.items():
        patterns = [pattern, *([_BESIDE_LOTS[role]] if sure and role in _BESIDE_LOTS else [])]
        named = [c for own in patterns for c, text in texts.items() if re.fullmatch(own, text)]
        if role in options.columns:
            named = columns_named(table, options.columns[role])
        for column in named[:1]:
            cells = sample(table, column)
            if role == "lot" or any(
                is_number(cell) or _RANGE.fullmatch(text_of(cell)) for cell in cells
            ):
                found[role] = column
    return found


def _fits(table: Records, options: ReadOptions, asked: bool) -> bool:
    found, declared = _places(table, options, asked), options.columns.keys() & _PLACES.keys()
    if "last_unit" in found and found.keys() & {"first_unit", "lot_size", "lot"}:
        return True
    numbered = "unit_number" in found or found.keys() >= {"lot", "lot_size"}
    if asked or declared:
        return bool(found.keys() - {"lot"})
    return numbered and year_column(table, options) is None


def lots_in(sheets: list[Grid], options: ReadOptions, asked: bool = False) -> list[Records]:
    """Unless lots were `asked` for, a table with years must name its lots' first and last units."""
    return list(headed(sheets, lambda table: _fits(table, options, asked)))


def holds_lots(data: Path | pd.DataFrame, options: ReadOptions, file: str) -> bool:
    """A file that cannot be read holds none, and its faults are left to the reader of series."""
    with suppress(InputError, OSError):
        if not isinstance(data, Path):
            return bool(lots_in(grids_in(data.head(200), options, file), options))
        small = data.stat().st_size < _MOST_BYTES or options.columns.keys() & _PLACES.keys()
        return bool(small and lots_in(grids_in(data, options, file), options))
    return False


def _sense(header: str) -> str | None:
    """The role that a header of costs states; empty if it leaves that open, None for no cost."""
    text, meaning = f" {words(header)} ", understand(header)
    costly = meaning.role in ("cost", "total_cost") or meaning.money.stated or time_in(header)
    if re.search(r" cum(ulative)? (average|avg|mean) ", text):
        return "cumulative_average"
    if re.search(r" cum(ulative)? ", text):
        return None
    if re.search(r" (average|avg|mean|auc|auh) ", text):
        return "cost"
    if costly and re.search(" per (lot|batch) ", text):
        return "total_cost"
    if costly and (" unit " in text or " per " in text or meaning.money.per):
        return "cost"
    if " total " in text or (costly and " lot " in text):
        return "total_cost" if costly or re.fullmatch(r"( lot)? total ", text) else None
    return "" if costly else None


def _priced(table: Records, taken: set[int]) -> tuple[str, int]:
    """The role and the column of the costs, the role being empty if the header leaves it open."""
    senses = {c: _sense(table.headers[c]) for c in table.own if c not in taken}
    for role in (*_PRICED, ""):
        columns = [c for c, own in senses.items() if own == role and sample(table, c)]
        if len(columns) > 1:
            shown, first = [table.headers[c] for c in columns], name_of(table, columns[0])
            raise InputError(
                rivalry(role or "cost", "columns", shown, first),
                kind="rival-columns",
                at=table.grid.file,
            )
        if columns:
            return role, columns[0]
    raise InputError(
        "no column holds the lots' costs. Name one with --column cost=HEADER "
        "for the cost of a unit, or --column total_cost=HEADER for that of the lot.",
        kind="no-lot-cost",
        at=table.grid.file,
    )


def _split_ranges(table: Records, column: int) -> tuple[Records, dict[str, int]]:
    """A column of cells such as 11-30, as two."""
    width, rows = len(table.headers), []
    for row, cells in enumerate(table.rows):
        ends = _RANGE.fullmatch(text_of(cell := table.cell(row, column)))
        rows.append([*[*cells, *[""] * width][:width], *(ends.groups() if ends else (cell, cell))])
    split = replace(table, headers=[*table.headers, *[table.headers[column]] * 2], rows=rows)
    found = {"first_unit": width, "last_unit": width + 1}
    return replace(split, hidden=frozenset([column])), found


def _numbered(reading: Reading, file: str, role: str) -> pd.DataFrame:
    """Its rows with `first_unit` and `last_unit`, and in their order."""
    rows = reading.rows
    if "last_unit" not in rows and "lot_size" in rows:
        if "first_unit" in rows:
            rows["last_unit"] = rows["first_unit"] + rows["lot_size"] - 1
        else:
            rows = pd.concat(in_order(own, file, reading) for _, own in rows.groupby("technology"))
            rows["last_unit"] = rows.groupby("technology")["lot_size"].cumsum()
    rows = rows.sort_values(["technology", "last_unit"], kind="stable", ignore_index=True)
    if "first_unit" not in rows:
        if "lot_size" not in rows and role != "cumulative_average":
            for _, own in rows.groupby("technology"):
                check_none_missing(own, file)
        before = rows.groupby("technology")["last_unit"].shift(fill_value=0)
        rows["first_unit"] = (
            rows["last_unit"] - rows["lot_size"] if "lot_size" in rows else before
        ) + 1
    return rows


def _faults(rows: pd.DataFrame, file: str) -> Iterator[Message]:
    before = rows.groupby("technology")[["last_unit", "cost_lines"]].shift()
    for row, earlier in zip(rows.itertuples(), before.itertuples(), strict=True):
        place, ends = where(file, row.cost_lines, row.cost_cell), (row.first_unit, row.last_unit)
        size = getattr(row, "lot_size", np.nan)
        if row.fault:
            yield row.fault
        elif not (1 <= ends[0] <= ends[1] < _MOST_UNITS and ends[0] % 1 == ends[1] % 1 == 0):
            yield Message(
                f"the lot runs from unit {ends[0]:g} to {ends[1]:g}. Units are whole "
                "numbers from 1, and the last is not before the first.",
                kind="bad-unit-numbers",
                at=place,
            )
        elif row.first_unit <= earlier.last_unit:
            yield Message(
                f"the lot from unit {row.first_unit:g} overlaps that of line "
                f"{earlier.cost_lines}, which ends with unit {earlier.last_unit:g}.",
                kind="overlapping-lots",
                at=place,
            )
        elif abs(size - (ends[1] - ends[0] + 1)) > 0:
            yield Message(
                f"units {ends[0]:g} to {ends[1]:g} are not {size:g} units.",
                kind="wrong-lot-size",
                at=place,
            )
        elif row.cost <= 0:
            yield Message(
                f"the lot's cost is {row.cost:g} a unit. It must be above zero.",
                kind="cost-not-positive",
                at=place,
            )


def _as_means(rows: pd.DataFrame, role: str) -> pd.DataFrame:
    """Each row as the mean cost of its own units."""
    if role == "cumulative_average":
        rows = rows.dropna(subset="cost").drop(columns="lot_size", errors="ignore")
        rows = rows.assign(cost=rows["cost"] * rows["last_unit"])
        before = rows.groupby("technology")[["last_unit", "cost"]].shift(fill_value=0)
        rows = rows.assign(first_unit=before["last_unit"] + 1, cost=rows["cost"] - before["cost"])
    if role != "cost":
        rows["cost"] /= rows["last_unit"] - rows["first_unit"] + 1
    return rows


def read(table: Records, options: ReadOptions, name: str) -> Reading:
    """A row for each lot that has a cost, with the mean cost of its units."""
    declared = declared_roles(table, options, (*_PLACES, *_PRICED))
    table, notes = body_of(table, options)
    found, file = _places(table, options), table.grid.file
    role, column = next(
        ((own, declared[own]) for own in _PRICED if own in declared), None
    ) or _priced(table, set(found.values()))
    ranged = [c for c in found.values() if any(map(_RANGE.fullmatch, table.texts(c)))]
    if "last_unit" not in found and (ranged or "unit_number" in found):
        table, found = _split_ranges(table, [*ranged, found.get("unit_number", 0)][0])
    if not found.keys() & {"last_unit", "lot_size"}:
        raise InputError(
            "lots need their last unit or their size, beside the first.", kind="no-lot-end", at=file
        )
    lot = found.pop("lot", None)
    reading = read_rows(table, found | {role or "cost": column}, role or "cost", options, name)
    if lot is not None:
        reading.rows["lot"] = np.array(table.texts(lot))[reading.rows["row"]]
        reading.left_out = [header for header in reading.left_out if header != table.headers[lot]]
    rows = _as_means(_numbered(reading, file, role), role or "cost")
    if faults := list(_faults(rows, file)):
        raise InputError(*faults)
    noted = [note for note in notes_of(table) if re.search(r"(?i)\bcum\w*\.? (aver|avg)", note)]
    if noted and role != "cumulative_average" and role not in declared:
        flags = [column_flag(own, name_of(table, column)) for own in (_PRICED[2], role or "cost")]
        reading.warnings.append(
            Message(
                f'"{noted[0][:80]}" speaks of cumulative averages, and "{table.headers[column]}" '
                f"was not read as one. {flags[0]} does that, and {flags[1]} confirms it as it is.",
                kind="note-on-cumulative-averages",
            )
        )
    if not role and (rows["last_unit"] > rows["first_unit"]).any():
        flags = [column_flag(own, name_of(table, column)) for own in _PRICED]
        reading.warnings.append(
            Message(
                f'"{table.headers[column]}" was taken as the mean cost of a lot\'s units. '
                f"{flags[0]} confirms that, and {flags[1]} takes it as the whole lot's.",
                kind="assumed-lot-mean",
            )
        )
    for product, own in rows.groupby("technology"):
        if (first := own["first_unit"].min()) > own["last_unit"].max() / 2 and first > 1:
            reading.warnings.append(
                Message(
                    f"The units of {product} start at {first:g} and span less than one doubling. "
                    "If they are serial numbers, count them from 1.",
                    kind="serial-numbers",
                )
            )
    if len(lacking := rows["cost_lines"][rows["cost"].isna()]):
        notes.append(
            Message(
                f"Lots without a cost are not fitted (lines {', '.join(lacking)}).",
                kind="rows-without-cost",
            )
        )
    reading.rows, reading.format = rows.dropna(subset="cost"), "lots"
    reading.notes += notes
    return reading
