"""The one step from cells to figures, for every kind of table: missing codes and sums."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from doublings.lines import line_ranges
from doublings.messages import Message
from doublings.readers.grid import Addend, Records, SummedCell
from doublings.readers.tables.cells import LEAVE_EMPTY, read_number_columns
from doublings.readers.tables.column_names import fold_name
from doublings.readers.tables.footnotes import missing_codes
from doublings.readers.words.units import conversion_factor
from doublings.settings.reading import ReadOptions

Numbers = NDArray[np.float64]
MISSING_CODE = "missing-code"
"""The kind of the note that says where a code stood for a missing figure."""


@dataclass
class Figures:
    """The numbers in some columns of a table, and what there is to say of them."""

    values: dict[str, Numbers]
    """Each column's numbers by its name, with NaN where there is none."""
    faults: dict[str, dict[int, Message]]
    """Each column's faults, by row."""
    missing: list[float | str] = field(default_factory=list)
    """The codes for a missing figure that were heeded, whether declared or found in a note."""
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)

    @property
    def row_faults(self) -> dict[int, Message]:
        """The fault of each row that has one: that of its last bad cell."""
        return {row: fault for by_row in self.faults.values() for row, fault in by_row.items()}


def advice_on_zero(figure: float) -> str:
    """Give a sentence to add to the fault of a figure, if that is zero and may be a missing one."""
    return " If a zero stands for no value, give --missing 0." if figure == 0 else ""


def lines_of(table: Records, rows: Iterable[int]) -> str:
    """Name some rows of a table for a message, such as `lines 4-6,9`."""
    return f"lines {line_ranges(table.place(row, 0)[0] for row in rows)}"


def _addends(table: Records, column: int) -> list[tuple[Addend, ...]]:
    """Give each row's parts if the column holds sums, and else nothing."""
    if not (table.rows and isinstance(table.cell(0, column), SummedCell)):
        return []
    return [cell.addends for cell in table.column(column)]


def _with_parts_apart(
    table: Records, columns: Mapping[str, int], sums: Mapping[str, list[tuple[Addend, ...]]]
) -> tuple[Records, dict[str, list[str]], dict[str, int]]:
    """Give a table with each part of a sum apart, each sum's parts, and all columns by name."""
    plain = {name: column for name, column in columns.items() if name not in sums}
    if not sums:
        return table, {}, plain
    parts = {
        name: [f'"{addend.name}" ({name} {n})' for n, addend in enumerate(rows[0], 1)]
        for name, rows in sums.items()
    }
    addends = [[a for rows in sums.values() for a in rows[row]] for row in range(len(table.rows))]
    kept = list(plain.values())
    apart = replace(
        table,
        rows=[
            [*(table.cell(row, column) for column in kept), *(addend.cell for addend in of_row)]
            for row, of_row in enumerate(addends)
        ],
        place=lambda row, column: (
            table.place(row, kept[column])
            if column < len(kept)
            else addends[row][column - len(kept)].place
        ),
    )
    names = [*plain, *(part for of_sum in parts.values() for part in of_sum)]
    return apart, parts, {name: column for column, name in enumerate(names)}


def _blank(
    figures: Figures, table: Records, columns: Mapping[str, int], code: float | str
) -> set[int]:
    """Take a code out of the columns' numbers and faults, and give the rows that had it."""
    found = set[int]()
    for name, column in columns.items():
        if isinstance(code, str):
            texts = table.texts(column)
            same = {text for text in set(texts) if fold_name(text) == fold_name(code)}
            rows = [row for row, text in enumerate(texts) if text in same]
        else:
            rows = np.flatnonzero(figures.values[name] == code).tolist()
        figures.values[name][rows] = np.nan
        for row in rows:
            figures.faults[name].pop(row, None)
        found.update(rows)
    return found


def _heed_codes(
    figures: Figures,
    table: Records,
    columns: Mapping[str, int],
    noted: Mapping[float, str],
    options: ReadOptions,
    name_rows: Callable[[Iterable[int]], str],
) -> None:
    """Blank the declared codes for a missing figure and, unless strict, those that are `noted`."""
    for code in dict.fromkeys([*options.missing, *noted]):
        shown = code if isinstance(code, str) else f"{code:.15g}"
        if code in options.missing:
            opening = f'As declared of "{shown}"'
        elif not options.strict:
            opening = f'As "{noted[float(code)][:80]}" says'
        else:
            coded = [np.flatnonzero(figures.values[name] == code).tolist() for name in columns]
            if rows := {row for of_column in coded for row in of_column}:
                figures.warnings.append(
                    Message(
                        f'"{noted[float(code)][:80]}" is not heeded, so {shown} is used '
                        f"as a figure in {name_rows(rows)}. --missing {shown} leaves it out.",
                        kind="missing-code-not-declared",
                    )
                )
            continue
        figures.missing.append(code)
        if rows := _blank(figures, table, columns, code):
            text = f"{opening}, a figure is missing in {name_rows(rows)}."
            figures.notes.append(Message(text, kind=MISSING_CODE))


def _sizes(units: Sequence[str], options: ReadOptions) -> list[float]:
    """Give what turns each part of a sum into the first unit among them: NaN if nothing does."""
    first = next(filter(None, units), "")
    sizes = [conversion_factor(unit, first) if unit and unit != first else 1.0 for unit in units]
    return [1.0 if options.unit and math.isnan(size) else size for size in sizes]


def _add_up(
    figures: Figures,
    table: Records,
    name: str,
    column: int,
    parts: list[str],
    options: ReadOptions,
    name_rows: Callable[[Iterable[int]], str],
) -> None:
    """Put a sum in the place of its parts. It has a figure only in rows where they all do."""
    addends = _addends(table, column)
    values = np.column_stack([figures.values.pop(part) for part in parts])
    faults = {row: fault for part in parts for row, fault in figures.faults.pop(part).items()}
    whole = " + ".join(addend.name for addend in addends[0])
    units = [tuple(addend.unit for addend in of_row) for of_row in addends]
    sizes = {of_row: _sizes(of_row, options) for of_row in dict.fromkeys(units)}
    lacking = np.isnan(values)
    for of_row, factors in sizes.items():
        rows = [row for row in range(len(units)) if units[row] == of_row]
        listed = " and ".join(dict.fromkeys(filter(None, of_row)))
        if all(factor == 1 for factor in factors):
            continue
        if options.strict and not addends[rows[0]][0].labelled:
            text = f'The parts of "{whole}" seem to be in {listed}, and were added as they stand.'
            figures.warnings.append(Message(text, kind="sum-of-different-units"))
        elif any(map(math.isnan, factors)):
            text = (
                f'the parts of "{whole}" are in {listed}, which cannot be added. If they count '
                "the same thing, name it with --unit."
            )
            faults |= {
                row: Message(text, kind="inconvertible-unit", at=table.where(row, column))
                for row in rows
                if not lacking[row].any()
            }
        else:
            values[rows] *= factors
            text = f'The parts of "{whole}" are in {listed}, and were converted to the first.'
            figures.notes.append(Message(text, kind="units-converted"))
    figures.values[name], figures.faults[name] = values.sum(axis=1), faults
    figures.values[name][list(faults)] = np.nan
    partial = np.flatnonzero(lacking.any(axis=1) & ~lacking.all(axis=1)).tolist()
    if (rows := [row for row in partial if row not in faults]) and (named := name_rows(rows)):
        absent = addends[rows[0]][lacking[rows[0]].argmax()].name
        figures.warnings.append(
            Message(
                f'"{whole}" has no figure in {named}, where a part such as "{absent}" has none. '
                "If a part is nothing there, write 0.",
                kind="incomplete-sum",
            )
        )


def read_figures(
    table: Records,
    columns: Mapping[str, int],
    options: ReadOptions,
    *,
    advice: str = LEAVE_EMPTY,
    uncoded: Collection[str] = (),
    name_rows: Callable[[Iterable[int]], str] | None = None,
) -> Figures:
    """Read columns of numbers, without the codes for a missing figure, and add up any sums.

    Args:
        table: The table that holds them, with its titles and footnotes.
        columns: The index of each column, by the name that messages give it.
        options: The declared decimal mark and codes. Under `strict`, a code that only a footnote
            gives is warned of, and not heeded.
        advice: The sentence that ends the fault of a cell without a number. It may be empty.
        uncoded: The columns in which no number is a code, such as those of unit numbers.
        name_rows: Names some rows for a message. By default it gives their lines.
    """
    name_rows = name_rows or (lambda rows: lines_of(table, rows))
    sums = {name: rows for name, column in columns.items() if (rows := _addends(table, column))}
    apart, parts, indices = _with_parts_apart(table, columns, sums)
    values, faults = read_number_columns(apart, indices, options.decimal, advice)
    figures = Figures({name: np.array(cells, float) for name, cells in values.items()}, faults)
    coded = {name: column for name, column in indices.items() if name not in uncoded}
    _heed_codes(figures, apart, coded, missing_codes(table), options, name_rows)
    for name, of_sum in parts.items():
        _add_up(figures, table, name, columns[name], of_sum, options, name_rows)
    return figures
