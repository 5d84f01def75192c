"""A file of scenarios or of others' projections: each scenario is read as a file of its own."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from doublings.errors import InputError, suggestion
from doublings.lines import line_ranges
from doublings.messages import Message
from doublings.readers.grid import Grid, Reading, Records
from doublings.readers.series import read_grid, sheet_with_table
from doublings.readers.tables.cells import is_number
from doublings.readers.tables.column_names import (
    column_named,
    column_position,
    filter_rows,
    fold_name,
    same_name,
    wanted_values,
)
from doublings.readers.tables.header_search import row_with_headers, top_rows
from doublings.readers.tables.roles import AMOUNT_ROLES
from doublings.readers.tables.scenario_columns import has_alternatives
from doublings.readers.tables.table_rows import remark_notes
from doublings.readers.tables.total_rows import total_and_note_rows
from doublings.readers.tables.undated_tables import fill_down, role_column
from doublings.readers.tables.wide_tables import year_columns
from doublings.readers.tables.yearly_tables import yearly_tables_in
from doublings.readers.words.periods import mark_of, year_of
from doublings.settings.reading import ReadOptions

MOST_SCENARIOS = 30


@dataclass(frozen=True)
class _Scenarios:
    """A sheet, split into one for each scenario."""

    grids: dict[str, Grid] = field(default_factory=dict)
    table: Records | None = None
    """The sheet's table before it was split."""
    naming: list[int] = field(default_factory=list)
    """The columns that the scenarios' names are from."""
    notes: list[Message] = field(default_factory=list)


def _alternatives(headers: list[str], strict: bool) -> list[int]:
    """Find the columns of scenarios and models. Under `strict` they have IAMC's very headers."""
    if not strict:
        return [column for column, text in enumerate(headers) if has_alternatives(text)]
    names = list(map(fold_name, headers))
    return [
        c for c, name in enumerate(names) if name in ("scenario", "model") and "scenario" in names
    ]


def _scenario_table(grid: Grid, options: ReadOptions) -> tuple[Records, list[int]] | None:
    """Find the table that has columns of scenarios, and those columns, if there is one."""
    if "scenario" not in options.columns:
        for row in top_rows(grid):
            texts = grid.texts(row)
            columns = _alternatives(texts, options.strict)
            if sum(map(bool, texts)) > 2 and any(len(texts[column]) < 20 for column in columns):
                return grid.below(row), columns
            if sum(map(is_number, grid.rows[row])) > 1:
                break
        return None
    if not (name := options.columns["scenario"].strip()):
        return None
    row, count = row_with_headers(grid, [name] if column_position(name) is None else [])
    wide = None if options.names_of("year") else year_columns(grid)
    if not (count or wide) and (yearly := yearly_tables_in(grid, _of_one_scenario(options))):
        first = yearly[0]
        rows = [grid.rows[grid.lines.index(first.place(r, 0)[0])] for r in range(len(first.rows))]
        table = replace(
            first, headers=first.headers[: len(first.headers) - len(first.sums)], rows=rows, sums={}
        )
    else:
        table = grid.below(wide[0] if wide and not count else row)
    return table, [column_named(table, name, "columns", "scenario")]


def _of_one_scenario(options: ReadOptions) -> ReadOptions:
    columns = {role: name for role, name in options.columns.items() if role != "scenario"}
    return options.model_copy(update={"columns": columns})


def _unify_spellings(texts: list[str]) -> list[str]:
    """Give each name its usual spelling, lest a capital or a full stop split a scenario in two."""
    usual: dict[str, str] = {}
    for text, _ in Counter(texts).most_common():
        usual.setdefault(fold_name(text).rstrip("."), text)
    return [usual[fold_name(text).rstrip(".")] for text in texts]


def _split_by_scenario(grid: Grid, options: ReadOptions) -> _Scenarios:
    """Split a grid into one for each scenario.

    Each has the header and the lines of text, and lacks the totals and the rows that `--where`
    rules out.
    """
    if (scenario_table := _scenario_table(grid, options)) is None:
        return _Scenarios()
    whole, columns = scenario_table
    numbered = {row for row, cells in enumerate(whole.rows) if any(map(is_number, cells))}
    # A scenario may well be called Average.
    labels = options.model_copy(update={"further": [f"#{column + 1}" for column in columns]})
    totals = numbered & total_and_note_rows(whole, labels)
    data = sorted(numbered - totals)
    table = whole.only(data)
    names = {column: _unify_spellings(fill_down(table.texts(column))) for column in columns}
    rows = [
        [names[column][row] if column in names else cell for column, cell in enumerate(cells)]
        for row, cells in enumerate(table.rows)
    ]
    table = filter_rows(replace(table, rows=rows), options)
    # A model's name is part of a scenario's only where the file has several.
    named = [
        c for c in columns if len(set(table.texts(c))) > 1 or "scenario" in whole.headers[c].lower()
    ] or columns[-1:]
    # Under a header that says nothing, the names would be taken for those of technologies.
    blanked = [column for column in columns if not has_alternatives(whole.headers[column])]
    found: dict[str, dict[int, list[object]]] = {}
    for row, texts in enumerate(zip(*map(table.texts, named), strict=True)):
        line, label = table.place(row, 0)[0], " ".join(filter(None, texts))
        if not label:
            raise InputError(
                "the row names no scenario.",
                kind="unnamed-row",
                at=table.where(row, columns[-1]),
            )
        found.setdefault(label, {})[line] = [
            "" if c in blanked else cell for c, cell in enumerate(table.rows[row])
        ]
    taken = {whole.place(row, 0)[0] for row in numbered}
    shared = {
        line: row for line, row in zip(grid.lines, grid.rows, strict=True) if line not in taken
    }
    lines = {label: dict(sorted((shared | kept).items())) for label, kept in found.items()}
    grids = {
        label: replace(grid, rows=[*kept.values()], lines=[*kept]) for label, kept in lines.items()
    }
    return _Scenarios(grids, whole, named, remark_notes(whole, totals))


def _pick_region(table: Records, options: ReadOptions) -> str | None:
    """Pick the region that every scenario is read for, if the file has several."""
    if options.entity:
        return options.entity
    if (column := role_column(table, "entity", options)) is None:
        return None
    named = wanted_values(options, table.headers[column]) or table.texts(column)
    regions = list(dict.fromkeys(filter(None, named)))
    if len(regions) > 1 and not any(same_name(region, "World") for region in regions):
        raise InputError(
            f"it has several regions. {suggestion('', regions)} Pick one with --entity NAME.",
            kind="several-entities",
            at=table.grid.file,
        )
    return "World" if len(regions) > 1 else None


def _empty_cell_notes(
    reading: Reading, grid: Grid, options: ReadOptions, label: str, roles: list[str]
) -> Iterator[Message]:
    """Say in which of the file's years a scenario has no figure."""
    # Of a wide or a long table, the rows have only the cells that are filled.
    stated = set[float]()
    if reading.format == "wide" and (wide := year_columns(grid)):
        stated = set(wide[1].values())
    elif reading.format == "long":
        tables = yearly_tables_in(grid, options)
        stated = {year_of(cell) for table in tables for cell in table.column(table.year_column)}
    gaps: dict[str, set[float]] = {}
    for technology, rows in reading.rows.groupby("technology"):
        years = {year for year in (*stated, *rows["year"]) if year == year}
        for role in (role for role in roles if rows[role].notna().any()):
            filled = rows["year"][rows[role].notna() | (rows["fault"] != "")]
            if lacking := years - set(filled):
                gaps.setdefault(str(technology), set()).update(lacking)
    if gaps:
        listed = line_ranges(int(year) for lacking in gaps.values() for year in lacking)
        several = reading.rows["technology"].nunique() > 1
        of = f' for "{min(gaps)}"{" and others" if len(gaps) > 1 else ""}' if several else ""
        yield Message(
            f'"{label}" has no figure{of} in {listed}, so its course is drawn through its other '
            "years.",
            kind="empty-scenario-cell",
        )


def _read_scenario(
    grid: Grid, options: ReadOptions, name: str, label: str, roles: list[str]
) -> Reading:
    """Read one scenario's grid, and keep the rows that have a fault or one of these roles."""
    reading = read_grid(grid, options, name, grid.file)
    rows = reading.rows[reading.rows[roles].notna().any(axis=1) | (reading.rows["fault"] != "")]
    if rows.empty:
        wanted = "cost" if roles == ["cost"] else "cumulative or yearly production"
        example = "Cost (2020 USD/kW)" if roles == ["cost"] else "Cumulative capacity (GW)"
        advice = (
            f'Give it the columns scenario, year and one such as "{example}". With years as '
            "columns, say what each row holds under variable and unit."
        )
        raise InputError(f"it has no {wanted}. {advice}", kind="no-scenario-values", at=grid.file)
    reading.notes += _empty_cell_notes(reading, grid, options, label, roles)
    header = reading.columns.get("cumulative_production", "").lower()
    iamc = any(
        "variable" in map(str.lower, grid.texts(row)) for row in range(min(len(grid.rows), 20))
    )
    # Beside additions, the header's words would choose the figures that are used.
    heeded = iamc or not (options.strict and "production" in reading.columns)
    reading.rows = rows.assign(
        installed=heeded and "capacity" in header and "cumul" not in header,
        averaged=iamc and "capacity additions" in reading.columns.get("production", "").lower(),
    )
    return reading


def read_by_scenario(
    data: Path | pd.DataFrame, options: ReadOptions, name: str, file: str, costs: bool
) -> Reading:
    """Read the rows that have `costs`, or else production, each with its `scenario`.

    `installed` marks capacity that stands, as against all that was ever built. `averaged` marks
    IAMC's additions, which are the yearly mean since the file's last year. A file without a column
    of scenarios is one scenario, called `name`.
    """
    roles = ["cost"] if costs else list(AMOUNT_ROLES)
    columns = options.columns if costs else options.columns | {"cost": ""}
    options = options.model_copy(update={"projections": "keep", "columns": columns})
    sheet = sheet_with_table(data, options, file)
    split = _split_by_scenario(sheet, options)
    grids, options = split.grids, _of_one_scenario(options)
    # "Historical" is no scenario, but "A" is.
    grids = {k: grid for k, grid in grids.items() if len(k) < 3 or mark_of(k) != "actual"} or grids
    if len(grids) > MOST_SCENARIOS:
        raise InputError(
            f"its {len(grids)} scenarios are more than the limit of {MOST_SCENARIOS}. "
            "Choose some with --where Scenario=NAME, which may be repeated.",
            kind="too-many-scenarios",
            at=file,
        )
    notes = list(split.notes)
    if grids and split.table:
        if (region := _pick_region(split.table, options)) != options.entity:
            notes.append(
                Message(
                    "Of its regions World was taken; --entity picks another.", kind="world-taken"
                )
            )
        options = options.model_copy(update={"where": {}, "entity": region})
    readings, failures = {}, {}
    for label, grid in (grids or {name: sheet}).items():
        try:
            readings[label] = _read_scenario(grid, options, name, label, roles)
        except InputError as error:
            failures[label] = error
    if not readings:
        raise next(iter(failures.values()))
    parts = list(readings.values())
    rows = pd.concat([reading.rows.assign(scenario=label) for label, reading in readings.items()])
    warnings = [text for reading in parts for text in reading.warnings]
    warnings += [
        Message(
            f'The scenario "{label}" is left out: {error.faults[0].removeprefix(f"{file}: ")}',
            kind="scenario-left-out",
        )
        for label, error in failures.items()
    ]
    headers = {role: header for reading in parts for role, header in reading.columns.items()}
    tables = parts[0].tables
    if grids and split.table:
        tables = [replace(table, last_line=sheet.lines[-1]) for table in tables]
        if len(split.naming) == 1:
            column = split.naming[0]
            headers["scenario"] = split.table.headers[column] or f"#{column + 1}"
            naming = split.table.located({"scenario": column}).roles
            tables = [replace(t, roles=t.roles | naming) for t in tables]
    return replace(
        parts[0],
        tables=tables,
        missing=list(dict.fromkeys(code for reading in parts for code in reading.missing)),
        rows=rows.assign(outside=False).reset_index(drop=True),
        columns=headers,
        left_out=[text for text in parts[0].left_out if not (grids and has_alternatives(text))],
        notes=list(dict.fromkeys([*notes, *(text for reading in parts for text in reading.notes)])),
        warnings=list(dict.fromkeys(warnings)),
    )
