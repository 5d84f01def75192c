"""Turns a table and its columns into rows with the plain file's columns, each with its place."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from doublings.lines import line_ranges
from doublings.messages import Message
from doublings.readers.grid import Reading, Records, cell_text, fault_column
from doublings.readers.tables.cells import is_number, is_text, uncached_fault
from doublings.readers.tables.column_names import (
    column_flag,
    columns_named,
    unique_column_name,
    where_flag,
)
from doublings.readers.tables.columns import ColumnRoles, cost_advice, sample_cells
from doublings.readers.tables.figures import lines_of, read_figures
from doublings.readers.tables.footnotes import projections_in_notes
from doublings.readers.tables.money_conflicts import money_conflict_warnings
from doublings.readers.tables.opening_totals import opening_stock_warnings, read_opening_totals
from doublings.readers.tables.plausibility import check_table_against_figures
from doublings.readers.tables.qualifier_columns import unapplied_qualifier_warnings
from doublings.readers.tables.roles import AMOUNT_ROLES
from doublings.readers.tables.row_marks import (
    drop_unfinished_production,
    is_projection,
    row_periods,
    rows_noted_as_projections,
    year_ranges,
)
from doublings.readers.tables.row_money import in_one_unit, money_of_rows, unit_of_rows
from doublings.readers.words.headers import (
    LABEL_ROLES,
    NAME_ROLES,
    NUMBER_ROLES,
    parse_header,
    plain_words,
)
from doublings.readers.words.periods import mark_of
from doublings.readers.words.units import parse_unit
from doublings.readers.words.vocabulary import LOT_HEADER
from doublings.settings.reading import ReadOptions

PROJECTIONS_LEFT_OUT = "projections-left-out"
"""The kind of the note that lists the years which were left out as projections."""
_SUMMARY = re.compile(r"(?i)(grand )?(total|sum|average|mean|cagr|change|growth)\b")
_SPAN = re.compile(r"(\d{4}) ?(?:[-–]|to) ?(\d{4})")


def _texts(values: object) -> pd.Series:
    return pd.Series(values, dtype="str")


def fill_label(rows: pd.DataFrame, label: str, value: str) -> None:
    """Give a label to the rows that do not state their own."""
    rows[label] = rows[label].mask(rows[label] == "", value)


def _places(table: Records, found: dict[str, int]) -> dict[str, pd.Series]:
    cost = found.get("cost", found.get("total_cost", found["year"]))
    amount = found.get("cumulative_production", found.get("production", found["year"]))
    columns = {}
    deflator = [("deflator", found["deflator"])] if "deflator" in found else []
    for role, column in (("cost", cost), ("production", amount), *deflator):
        places = [table.trace(row, column) for row in range(len(table.rows))]
        columns[f"{role}_lines"] = _texts([lines for lines, _ in places])
        columns[f"{role}_cell"] = _texts([cell for _, cell in places])
    return columns


def _overlong_row_faults(table: Records) -> dict[int, Message]:
    width = len(table.headers)
    return {
        row: Message(
            "the row has more cells than the header. "
            "Put quotation marks around a number that holds a comma.",
            kind="overlong-row",
            at=table.where(row, 0),
        )
        for row, cells in enumerate(table.rows if table.grid.delimiter else ())
        if any(re.match(r"\s*\d", cell_text(cell)) for cell in cells[width:])
    }


def _words_in(table: Records, row: int) -> list[str]:
    return [
        text for column in table.visible_columns if (text := cell_text(table.cell(row, column)))
    ]


def _yearless_rows(
    table: Records, rows: pd.DataFrame, year: int
) -> tuple[dict[int, Message], list[int]]:
    """Give the faults of rows with a number and no year, and the other yearless rows.

    Those are notes and totals.
    """
    if not rows["year"].hasnans:
        return {}, []
    faults, passed = {}, []
    has_number = (
        rows[[role for role in NUMBER_ROLES if role in rows]].notna().any(axis=1).to_numpy()
    )
    for row in np.flatnonzero(rows["year"].isna()).tolist():
        text = cell_text(table.cell(row, year))
        # A span of years that have rows of their own sums them up.
        span = _SPAN.fullmatch(text)
        sums = span is not None and {*map(float, span.groups())} <= set(rows["year"])
        if has_number[row] and not (sums or any(map(_SUMMARY.match, _words_in(table, row)))):
            unsaved = uncached_fault(table, row, year) if text else None
            faults[row] = unsaved or (
                Message(
                    f'year is "{text[:40]}". Write a year with four digits, or a date.',
                    kind="bad-year",
                    at=table.where(row, year),
                )
            )
        else:
            passed.append(row)
    return faults, passed


def _separating_flags(rows: list[int], when: list[object], texts: dict[str, list[str]]) -> str:
    """Write the flags that leave a series one row a period, by the columns with fewest values."""
    flags = []
    for name, cells in sorted(texts.items(), key=lambda item: len({item[1][row] for row in rows})):
        values, periods = {cells[row] for row in rows}, {when[row] for row in rows}
        splits = len({(when[row], cells[row]) for row in rows}) > len(periods)
        if splits and cells[rows[0]] and len(values) <= max(2, len(rows) // 2):
            flags.append(where_flag(name, cells[rows[0]]))
            rows = [row for row in rows if cells[row] == cells[rows[0]]]
    return " ".join(flags) if len({when[row] for row in rows}) == len(rows) else ""


def _flags_for_repeats(table: Records, columns: ColumnRoles, rows: pd.DataFrame) -> pd.Series:
    """Give the rows of a series that has a year twice the flags that would tell them apart."""
    apart = pd.Series("", index=rows.index, dtype="str")
    free = [
        c for c in table.visible_columns if c not in columns.found.values() and table.headers[c]
    ]
    if not free or rows["year"].is_unique:
        return apart
    twice = rows[rows.duplicated([*NAME_ROLES, "year", "period"], keep=False)]
    if len(twice):
        texts = {unique_column_name(table, column): table.texts(column) for column in free}
        when = (rows["year"] + rows["period"].fillna(0)).reindex(range(len(table.rows))).tolist()
        groups = twice.groupby(list(NAME_ROLES))
        flags = [_separating_flags(group.tolist(), when, texts) for group in groups.groups.values()]
        apart[twice.index] = [flags[number] for number in groups.ngroup()]
    return apart


def _add_money_and_units(
    reading: Reading, table: Records, columns: ColumnRoles, options: ReadOptions
) -> tuple[Reading, dict[int, Message]]:
    """Give each row its money and units and scale its costs, and find the faults in those."""
    rows = reading.rows.assign(**dict.fromkeys(LABEL_ROLES, _texts([""] * len(table.rows))))
    warnings, how, faults = list(reading.warnings), {}, dict[int, Message]()
    units = [unit_of_rows(table, columns, role) for role in AMOUNT_ROLES if role in columns.found]
    if units:
        rows["production_unit"] = units[-1]
    if len(units) == 2:
        rows, warned = in_one_unit(rows, units[0])
        warnings += warned
    priced = ["cost", "total_cost", "cost_error"]
    if role := next((role for role in priced if role in columns.found), None):
        stated = money_of_rows(table, columns, role, options)
        rows[["currency", "price_year", "cost_per"]] = stated.labels.drop(columns="scale")
        if (stated.labels["scale"] != 1).any():
            rows[priced] = rows[priced].mul(stated.labels["scale"], axis=0)
        warnings += [*stated.warnings, *money_conflict_warnings(table, columns, rows, options)]
        how[role], faults = stated.how, stated.faults
    if options.unit is None and rows["production_unit"].isin(["mt", "MT"]).any():
        warnings.append(
            Message(
                "The unit mt was read as metric tonnes; --unit Mt says megatonnes.",
                kind="mt-read-as-tonnes",
            )
        )
    return replace(reading, rows=rows, warnings=warnings, how=how), faults


def _left_out(table: Records, columns: ColumnRoles, options: ReadOptions) -> Iterator[str]:
    used = {*columns.found.values(), *(c for n in options.further for c in columns_named(table, n))}
    for column in table.visible_columns:
        if column not in used and sample_cells(table, column):
            yield table.headers[column] or f"#{column + 1}"


def _unclear_amounts(table: Records, columns: ColumnRoles) -> Iterator[Message]:
    """Warn, in a series with costs only, of an unused column that has the unit of an amount."""
    bare = [
        column
        for column, header in columns.headers.items()
        if parse_unit(header.unit) or (header.unit and not (header.misfit or header.named))
        if not (header.role in (*AMOUNT_ROLES, "cost", "total_cost") and not header.misfit)
        if not header.money.stated
        if column not in columns.found.values() and any(map(is_number, sample_cells(table, column)))
    ]
    if bare and columns.found.keys().isdisjoint(AMOUNT_ROLES):
        why = columns.headers[bare[0]].misfit or "it does not say what it holds"
        flags = [
            column_flag(role, unique_column_name(table, bare[0])) for role in AMOUNT_ROLES[::-1]
        ]
        yield (
            Message(
                f'"{table.headers[bare[0]]}" was left out, as {why}. '
                f"If it is production, give {' or '.join(flags)}.",
                kind="possible-production",
            )
        )


def _unit_change_faults(
    table: Records, columns: ColumnRoles, sections: list[int]
) -> dict[int, Message]:
    """Fault the rows of words among the data that give a column another unit or money."""
    faults = {}
    for row, role in product(sections, columns.found.keys() & set(NUMBER_ROLES)):
        header = parse_header(text := cell_text(table.cell(row, columns.found[role])))
        if len(text) < 40 and is_text(text) and (header.money.stated or parse_unit(header.unit)):
            line = table.place(row, 0)[0]
            faults[row] = Message(
                f'"{text}" seems to change the unit of '
                f"the rows below. --range :{line - 1} keeps those above.",
                kind="unit-changes",
                at=table.where(row, columns.found[role]),
            )
    return faults


def _settle_yearless_rows(
    reading: Reading,
    table: Records,
    columns: ColumnRoles,
    faults: dict[int, Message],
    bad_costs: dict[int, Message],
) -> Reading:
    """Drop the yearless rows that are totals, notes or headings, and give the rest their faults.

    `bad_costs` has the faults of cost cells that hold no number.
    """
    rows = reading.rows
    unyeared, passed = _yearless_rows(table, rows, columns.found["year"])
    among = [row for row in passed if row < (rows["year"].last_valid_index() or 0)]
    unyeared |= _unit_change_faults(table, columns, among)
    passed = [row for row in passed if row not in unyeared]
    faults = faults | unyeared
    row_faults = [faults.get(row, "") for row in range(len(rows))]
    # Outside the selected years, a bad cost does not spoil the production beside it.
    only_cost = [fault is bad_costs.get(row) for row, fault in enumerate(row_faults)]
    rows = rows.assign(fault=fault_column(row_faults), only_cost_at_fault=np.array(only_cost, bool))
    lone = {row: cells[0] for row in among if len(cells := _words_in(table, row)) == 1}
    sections = {row: text for row, text in lone.items() if len(text) < 3 or not mark_of(text)}
    notes, warnings = list(reading.notes), list(reading.warnings)
    if "technology" not in columns.found and 0 in sections and len(sections) > 1:
        rows["technology"] = _texts(sections).reindex(rows.index).ffill()
        notes.append(
            Message(
                "Each line of text between the rows names the series below it.",
                kind="sections-name-series",
            )
        )
    elif "technology" not in columns.found and (later := sorted(sections.keys() - {0})):
        line = table.place(later[0], 0)[0]
        warnings.append(
            Message(
                f'"{sections[later[0]][:40]}" in line {line} stands between rows, and was '
                f"read as a note. If another series starts there, --range :{line - 1} "
                "keeps the first.",
                kind="text-between-rows",
            )
        )
    if passed:
        lines = line_ranges(table.place(row, 0)[0] for row in passed)
        notes.append(
            Message(
                f"Rows with no year were read as notes or totals (lines {lines}).",
                kind="yearless-rows",
            )
        )
    return replace(reading, rows=rows.drop(index=passed), notes=notes, warnings=warnings)


def _drop_projections(reading: Reading, table: Records, options: ReadOptions) -> pd.DataFrame:
    """Give the rows that are no projections, and add a note on the others to the reading."""
    rows, projected = reading.rows, is_projection(reading.rows, options)
    note, noted = rows_noted_as_projections(table, rows)
    opening = f'"{note[:80]}" speaks of projections, but'
    if options.projections == "drop":
        projected |= noted
    elif options.projections is None and (years := year_ranges(rows, noted & ~projected)):
        reading.warnings.append(
            Message(
                f"{opening} these years are used: {years}. "
                "--projections drop leaves them out, and --projections keep confirms them.",
                kind="noted-projections-used",
            )
        )
    unplaced = projections_in_notes(table, rows["year"].min())[1] is None and not projected.any()
    if note and unplaced and options.projections != "keep":
        reading.warnings.append(
            Message(
                f"{opening} not of their years, so all are used. Write them as 2027f, or confirm "
                "them with --projections keep.",
                kind="unplaced-projections",
            )
        )
    if not projected.any():
        return rows
    if years := year_ranges(rows, projected & rows[list(NUMBER_ROLES)].notna().any(axis=1)):
        reading.notes.append(
            Message(
                f"Left out as projections: {years}. --projections keep uses them.",
                kind=PROJECTIONS_LEFT_OUT,
            )
        )
    return rows[~projected]


def read_table(table: Records, columns: ColumnRoles, options: ReadOptions) -> Reading:
    """Read a table whose columns have their roles into rows, each with its period, money and place.

    A row that cannot be read stays, with a message in its `fault`, in case it is not selected. Its
    `only_cost_at_fault` says that the message is of a cost that is no number.
    """
    found, size = columns.found, len(table.rows)
    numeric = {role: found[role] for role in NUMBER_ROLES if role in found}
    periods = row_periods(table, columns)

    def name_rows(rows: Iterable[int]) -> str:
        dated = periods.index.isin(list(rows)) & periods["year"].notna()
        return year_ranges(periods, dated) or lines_of(table, rows)

    figures = read_figures(table, numeric, options, name_rows=name_rows)
    numbers = {role: figures.values.get(role, np.full(size, np.nan)) for role in NUMBER_ROLES}
    names = {
        role: _texts(table.texts(found[role]) if role in found else [""] * size)
        for role in NAME_ROLES
    }
    reading = Reading(
        periods.assign(**numbers, **names, **_places(table, found)),
        columns={role: table.headers[c] or f"#{c + 1}" for role, c in found.items()},
        left_out=list(_left_out(table, columns, options)),
        tables=[table.located(found)],
        missing=figures.missing,
        notes=figures.notes,
        warnings=[
            *figures.warnings,
            *columns.warnings,
            *_unclear_amounts(table, columns),
            *opening_stock_warnings(table, columns),
            *unapplied_qualifier_warnings(table, found.values(), options.cost_scale is not None),
        ],
    )
    if any(re.fullmatch(LOT_HEADER, plain_words(header)) for header in reading.left_out):
        reading.warnings.append(
            Message(
                "It has a column of lots, and was read as a yearly series. To fit unit "
                "numbers, give --theory unit, or to add, --kind lots.",
                kind="lots-read-as-years",
            )
        )
    if not found.keys() & {"cost", "total_cost"}:
        reading.advice = cost_advice(table, columns.headers, found)
    reading, mixed = _add_money_and_units(reading, table, columns, options)
    reading = read_opening_totals(reading, table, columns)
    faults = mixed | figures.row_faults | _overlong_row_faults(table)
    reading = _settle_yearless_rows(reading, table, columns, faults, figures.faults.get("cost", {}))
    rows = drop_unfinished_production(_drop_projections(reading, table, options))
    reading.rows = rows.assign(apart=_flags_for_repeats(table, columns, rows)).reset_index(
        drop=True
    )
    return check_table_against_figures(reading, table, columns)
