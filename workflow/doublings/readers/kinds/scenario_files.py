"""A file of scenarios or of others' projections: each scenario is read as a file of its own."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import pandas as pd

from doublings.errors import InputError, suggestion, typed
from doublings.messages import Message
from doublings.readers.grid import Grid, Reading
from doublings.readers.series import read_grid, sheet_with_table
from doublings.readers.tables.cells import is_number
from doublings.readers.tables.column_names import filter_rows, fold_name, same_name, wanted_values
from doublings.readers.tables.roles import AMOUNT_ROLES
from doublings.readers.tables.scenario_columns import has_alternatives
from doublings.readers.tables.undated_tables import fill_down, role_column, total_and_note_rows
from doublings.readers.tables.yearly_tables import HEADER_SEARCH_ROWS
from doublings.readers.words.periods import mark_of
from doublings.settings.reading import ReadOptions

MOST_SCENARIOS = 30


def _header_row(grid: Grid) -> int | None:
    """Find the header row that has a column of scenarios, if there is one."""
    for row in range(min(len(grid.rows), HEADER_SEARCH_ROWS)):
        texts = grid.texts(row)
        if sum(map(bool, texts)) > 2 and any(len(t) < 20 and has_alternatives(t) for t in texts):
            return row
        if sum(map(is_number, grid.rows[row])) > 1:
            break
    return None


def _unify_spellings(texts: list[str]) -> list[str]:
    """Give each name its usual spelling, lest a capital or a full stop split a scenario in two."""
    usual: dict[str, str] = {}
    for text, _ in Counter(texts).most_common():
        usual.setdefault(fold_name(text).rstrip("."), text)
    return [usual[fold_name(text).rstrip(".")] for text in texts]


def _split_by_scenario(grid: Grid, options: ReadOptions) -> dict[str, Grid]:
    """Split a grid into one for each scenario.

    Each has the header and the lines of text, and lacks the rows that `--where` rules out.
    """
    header = _header_row(grid)
    if header is None:
        return {}
    whole = grid.below(header)
    numbered = {row for row, cells in enumerate(whole.rows) if any(map(is_number, cells))}
    columns = [column for column, text in enumerate(whole.headers) if has_alternatives(text)]
    # A scenario may well be called Average.
    labels = options.model_copy(update={"further": [whole.headers[c] for c in columns]})
    data = sorted(numbered - total_and_note_rows(whole, labels))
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
    ]
    found: dict[str, dict[int, list[object]]] = {}
    for row, texts in enumerate(zip(*map(table.texts, named or columns[-1:]), strict=True)):
        line, label = table.place(row, 0)[0], " ".join(filter(None, texts))
        if not label:
            raise InputError(
                "the row names no scenario.",
                kind="unnamed-row",
                at=table.where(row, columns[-1]),
            )
        found.setdefault(label, {})[line] = table.rows[row]
    taken = {grid.lines[header + 1 + row] for row in numbered}
    shared = {
        line: row for line, row in zip(grid.lines, grid.rows, strict=True) if line not in taken
    }
    lines = {label: dict(sorted((shared | kept).items())) for label, kept in found.items()}
    return {
        label: replace(grid, rows=[*kept.values()], lines=[*kept]) for label, kept in lines.items()
    }


def _pick_region(grid: Grid, options: ReadOptions) -> str | None:
    """Pick the region that every scenario is read for, if the file has several."""
    header = _header_row(grid)
    if header is None or options.entity:
        return options.entity
    table = grid.below(header)
    if (column := role_column(table, "entity", options)) is None:
        return None
    named = wanted_values(options, table.headers[column]) or table.texts(column)
    regions = list(dict.fromkeys(filter(None, named)))
    if len(regions) > 1 and not any(same_name(region, "World") for region in regions):
        raise InputError(
            f"it has several regions. {suggestion('', regions)} "
            f"Pick one, as with --entity {typed(regions[0])}.",
            kind="several-entities",
            at=grid.file,
        )
    return "World" if len(regions) > 1 else None


def _read_scenario(grid: Grid, options: ReadOptions, name: str, roles: list[str]) -> Reading:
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
    header = reading.columns.get("cumulative_production", "").lower()
    iamc = any(
        "variable" in map(str.lower, grid.texts(row)) for row in range(min(len(grid.rows), 20))
    )
    reading.rows = rows.assign(
        installed="capacity" in header and "cumul" not in header,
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
    grids = _split_by_scenario(sheet, options)
    # "Historical" is no scenario, but "A" is.
    grids = {k: grid for k, grid in grids.items() if len(k) < 3 or mark_of(k) != "actual"} or grids
    if len(grids) > MOST_SCENARIOS:
        raise InputError(
            f"its {len(grids)} scenarios are more than the limit of {MOST_SCENARIOS}. "
            "Choose some with --where Scenario=NAME, which may be repeated.",
            kind="too-many-scenarios",
            at=file,
        )
    notes = []
    if grids:
        if (region := _pick_region(sheet, options)) != options.entity:
            notes.append(
                Message(
                    "Of its regions World was taken; --entity picks another.", kind="world-taken"
                )
            )
        options = options.model_copy(update={"where": {}, "entity": region})
    readings, failures = {}, {}
    for label, grid in (grids or {name: sheet}).items():
        try:
            readings[label] = _read_scenario(grid, options, name, roles)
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
    return replace(
        parts[0],
        rows=rows.assign(outside=False).reset_index(drop=True),
        columns={role: header for reading in parts for role, header in reading.columns.items()},
        left_out=[text for text in parts[0].left_out if not (grids and has_alternatives(text))],
        notes=list(dict.fromkeys([*notes, *(text for reading in parts for text in reading.notes)])),
        warnings=list(dict.fromkeys(warnings)),
    )
