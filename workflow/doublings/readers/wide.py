"""Tables with years as columns, and a row for each technology or quantity."""

import math
from itertools import pairwise
from typing import Any

from doublings.errors import InputError
from doublings.readers.cells import year_of
from doublings.readers.grid import Grid, Place, Reading, Records, text_of
from doublings.readers.headers import NUMBERS, money_in, money_scale, role_of, unit_in
from doublings.readers.plain import find_columns, read_table
from doublings.settings.reading import ReadOptions


def year_columns(grid: Grid) -> tuple[int, dict[int, float]] | None:
    """The first row that ends in three or more ordered years, and the year of each column."""
    for row in range(min(len(grid.rows), 200)):
        cells = {
            column: year_of(cell) for column, cell in enumerate(grid.rows[row]) if text_of(cell)
        }
        years = {column: year for column, year in cells.items() if not math.isnan(year)}
        steps = [later - earlier for earlier, later in pairwise(years.values())]
        ordered = all(0 < step <= 10 for step in steps) or all(-10 <= step < 0 for step in steps)
        if len(years) >= 3 and ordered and all(year.is_integer() for year in years.values()):
            return row, years
    return None


def year_header(grid: Grid) -> tuple[int, dict[int, float]]:
    if found := year_columns(grid):
        return found
    raise InputError(f"{grid.file}: no row has years as its headers.")


def recognises(grid: Grid, options: ReadOptions) -> bool:
    return year_columns(grid) is not None


def read(grid: Grid, options: ReadOptions) -> Reading:
    header, years = year_header(grid)
    first, headers = min(years), grid.texts(header)
    declared = {name.lower(): role for role, name in options.columns.items()}
    series: dict[str, dict[str, tuple[int, dict[str, str]]]] = {}
    notes, name, scales = [], "", {}
    for row in range(header + 1, len(grid.rows)):
        cells = grid.texts(row)
        if not any(cells[first:]):
            continue
        roles = {
            i: declared.get(text.lower()) or role_of(text) for i, text in enumerate(cells[:first])
        }
        about = [
            i
            for i, role in roles.items()
            if role in NUMBERS and role_of(headers[i]) != "technology"
        ]
        units = [i for i in roles if role_of(headers[i]) == "production_unit"]
        name = " ".join(cells[i] for i in roles if i not in about + units and cells[i]) or name
        label = " ".join(
            [cells[i] for i in about if i not in units] + [f"({cells[i]})" for i in units]
        )
        role = roles[about[0]] if about else role_of(grid.top(header)) or "cost"
        if not about:
            label = f"{grid.top(header)} {' '.join(headers[:first])} {label}"
            notes.append(f"Rows that do not say what they hold were read as {role}.")
        if role in series.setdefault(name, {}):
            raise InputError(
                f"{grid.file}, line {grid.lines[row]}: a second row of {role} for "
                f'"{name or "the series"}". Keep one, with --range in a workbook.'
            )
        stated = money_in(label) if role == "cost" else {"production_unit": unit_in(label)}
        series[name][role or "cost"] = row, stated
        if role == "cost" and (scale := money_scale(label)) != 1:
            scales[name] = scale
            notes.append(f"Costs in line {grid.lines[row]} were multiplied by {scale:g}.")
    table = _lengthened(grid, series, years)
    reading = read_table(table, find_columns(table, ReadOptions()), options)
    for name, scale in scales.items():
        reading.rows.loc[reading.rows["technology"] == name, ["cost", "cost_error"]] *= scale
    reading.notes += dict.fromkeys(notes)
    return reading


def _lengthened(
    grid: Grid, series: dict[str, dict[str, tuple[int, dict[str, str]]]], years: dict[int, float]
) -> Records:
    roles = [role for role in NUMBERS if any(role in held for held in series.values())]
    labels = ["currency", "price_year", "cost_per", "production_unit"]
    rows: list[list[Any]] = []
    places: list[list[Place]] = []
    for name, held in series.items():
        stated = {key: value for _, said in held.values() for key, value in said.items() if value}
        sources = [held.get(role, next(iter(held.values())))[0] for role in roles]
        for column, year in years.items():
            cells = [
                grid.rows[row][column] if role in held and column < len(grid.rows[row]) else ""
                for role, row in zip(roles, sources, strict=True)
            ]
            rows.append([*cells, year, name, *(stated.get(label, "") for label in labels)])
            places.append([grid.place(row, column) for row in sources])
    headers = [*roles, "year", "technology", *labels]
    return Records(
        grid, headers, rows, lambda row, column: places[row][min(column, len(roles) - 1)]
    )
