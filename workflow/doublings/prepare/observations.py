"""One row of the `observations` table, for the steps that work a row at a time."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from doublings.tables.frames import frame
from doublings.tables.observations import OBSERVATIONS


class Observation(NamedTuple):
    """One row of `observations`, whose declaration explains the fields. Unknown numbers are NaN."""

    technology: str
    year: float
    span: float
    cost: float
    cost_error: float
    production: float
    cumulative_production: float
    currency: str
    price_year: str
    cost_per: str
    production_unit: str
    provisional: bool
    outside: bool
    cut: bool
    excluded: bool
    repeats: str
    timing: str
    initial: str
    source: str
    file: str
    cost_lines: str
    cost_cell: str
    production_source: str
    production_file: str
    production_lines: str
    production_cell: str
    deflator: float
    deflator_name: str
    deflator_lines: str
    deflator_cell: str
    raw_cost: float
    corrected_cost: float
    cost_correction: str
    production_correction: str
    raw_cost_per: str
    raw_production_unit: str
    cost_per_factor: float
    production_unit_factor: float


def observations_in(table: pd.DataFrame) -> list[Observation]:
    """List the rows of a frame of `observations`."""
    columns = (table[name].tolist() for name in Observation._fields)
    return list(map(Observation._make, zip(*columns, strict=True)))


def observations_by_series(table: pd.DataFrame) -> dict[str, list[Observation]]:
    """Group the rows of a frame of `observations` by technology, in the table's order."""
    found: dict[str, list[Observation]] = {}
    for row in observations_in(table):
        found.setdefault(row.technology, []).append(row)
    return found


def observations_table(rows: Sequence[Observation]) -> pd.DataFrame:
    """Put rows together as a frame of `observations`."""
    return frame(OBSERVATIONS, pd.DataFrame(rows, columns=Observation._fields))
