"""Brings nominal costs to one year's prices by their table's own column of deflators."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from doublings.errors import InputError
from doublings.lines import line_ranges
from doublings.prepare.money.indices_and_rates import YearValue
from doublings.prepare.money.steps import ConversionStep
from doublings.prepare.observations import Observation

_BASES = (1.0, 100.0)


@dataclass(frozen=True)
class PriceLevel:
    """The level of a deflator that costs are brought to."""

    price_year: str
    """Its year, or `unknown` for the base of a deflator without years."""
    value: float
    used: list[YearValue]

    def step(self, row: Observation) -> ConversionStep:
        """Give the step that brings one row's nominal cost to this level."""
        of_row = YearValue(row.deflator, row.source, row.deflator_lines, row.deflator_cell, ())
        to = "its base" if self.price_year == "unknown" else f"the prices of {self.price_year}"
        detail = f"nominal to {to}, by the table's own deflator"
        return ConversionStep("deflator", self.value / row.deflator, detail, [of_row, *self.used])


@dataclass(frozen=True)
class Deflators:
    """The deflators that tables have beside their costs, among the rows of `indices`."""

    indices: pd.DataFrame

    @cached_property
    def _by_name(self) -> dict[str, dict[int, YearValue]]:
        found: dict[str, dict[int, YearValue]] = {}
        for row in self.indices[self.indices["trust"] == "deflator"].itertuples():
            value = YearValue(row.value, row.source, row.lines, row.cells, ())
            found.setdefault(row.currency, {})[int(row.year)] = value
        return found

    def level(self, rows: Sequence[Observation], target: int | None) -> PriceLevel:
        """Choose the level for the costs that share one deflator.

        It is that of their declared price year. Without one, it is that of the year nearest the
        `target`; without that, of the year in which the deflator is 100 or 1, or else of its last.
        A deflator without years has only its base, which is 100 or 1.
        """
        first = rows[0]
        years = self._by_name.get(first.deflator_name, {})
        declared = first.price_year.isdigit()
        if not years:
            usual = statistics.median(row.deflator for row in rows)
            base = min(_BASES, key=lambda base: abs(math.log(usual / base)))
            return PriceLevel(first.price_year if declared else "unknown", base, [])
        if declared:
            year = int(first.price_year)
        elif target is not None:
            year = min(years, key=lambda year: (abs(year - target), -year))
        else:
            year = max([year for year, held in years.items() if held.value in _BASES] or years)
        if year not in years:
            raise InputError(
                f"the deflator covers {line_ranges(years)}, and not the declared price year "
                f"{year}. Declare one of those years, or none.",
                kind="year-not-covered",
                at=first.file,
            )
        return PriceLevel(str(year), years[year].value, [years[year]])
