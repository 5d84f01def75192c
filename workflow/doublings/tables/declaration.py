"""How a table, and the analysis that makes it, are declared.

Schemas, number ids and the reference follow from these declarations.
They import no numerical library, so that planning a run is quick.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

Row = Mapping[str, Any]
ALL = "all"
"""The `technology` of a row over all technologies, which also has `all_technologies` true."""


_UNITS = {
    "cost": " (in the series' money and unit)",
    "production": " (in the series' unit of production)",
    "fraction": " (a fraction)",
}


@dataclass(frozen=True)
class Range:
    """The values that a column of numbers may hold, beside missing ones. None is infinite."""

    least: float = -math.inf
    most: float = math.inf
    above: bool = False
    """Whether `least` itself is ruled out."""

    def __str__(self) -> str:
        low = f"{'above' if self.above else 'from'} {self.least:g}"
        ends = ((low, self.least), (f"up to {self.most:g}", self.most))
        return " ".join(words for words, end in ends if math.isfinite(end))


POSITIVE, NOT_NEGATIVE = Range(0, above=True), Range(0)
# A sum of shares may pass one by a rounding.
SHARE, AT_MOST_ONE = Range(0, 1 + 1e-9), Range(most=1 + 1e-9)


@dataclass(frozen=True)
class Column:
    name: str
    kind: Literal["text", "number", "integer", "year", "flag"]
    meaning: str
    unit: str = ""
    """`cost` and `production` stand for the series' own units, `fraction` for a share or rate."""
    required: bool = False
    within: Range | None = None
    """Unset, counts and amounts of `cost` or `production` cannot be negative."""
    choices: tuple[str, ...] = ()
    """The only words that a text may be, unless it is empty."""
    published: bool = True
    """False if it only passes between stages, and is in no CSV file and no reference page."""

    @property
    def range(self) -> Range:
        amount = self.kind == "integer" or self.unit in ("cost", "production")
        return self.within or (NOT_NEGATIVE if amount else Range())

    @property
    def demand(self) -> str:
        """What its schema asks of a value, such as `number above 0`."""
        if self.choices:
            return " or ".join(f"`{choice}`" for choice in self.choices)
        return f"{self.kind} {self.range}".strip()

    @property
    def described(self) -> str:
        return f"{self.meaning}{_UNITS.get(self.unit, '')}."


MESSAGE_COLUMNS = (
    Column("kind", "text", "A short name for the message's cause", published=False),
    Column("place", "text", "The place with which the message starts", published=False),
)


@dataclass(frozen=True)
class Method:
    """How a table is computed."""

    description: str
    paper: str = ""


@dataclass(frozen=True)
class Table:
    name: str
    meaning: str
    keys: tuple[str, ...]
    columns: tuple[Column, ...]
    method: Method
    brief: tuple[str, ...] = ()
    """The columns that a terminal shows when all do not fit; `--csv` and `--json` have all."""
    from_data: bool = True
    """False if its numbers follow from the settings alone."""
    unique: bool = True
    """Whether the keys tell every two rows apart."""
    message: str = ""
    """The column of a table of messages. Their kinds and places are in `MESSAGE_COLUMNS`."""

    @property
    def published(self) -> list[Column]:
        """The columns that users see."""
        return [column for column in self.columns if column.published]

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def numbers(self) -> list[str]:
        """The columns whose cells have an id and a trace."""
        return [c.name for c in self.columns if c.kind in ("number", "integer", "year")]

    @property
    def unique_by(self) -> list[str]:
        """A series may be named like the row over all technologies."""
        return [*self.keys, *(name for name in self.names if name == "all_technologies")]

    def column(self, name: str) -> Column:
        return self.columns[self.names.index(name)]


@dataclass(frozen=True)
class Analysis:
    """The Snakemake rule of this name calls `analyse(series, settings)` of a module."""

    name: str
    module: str
    tables: tuple[Table, ...]
    settings: tuple[str, ...]
    """The dotted config keys that it reads. A change elsewhere does not run it again."""
    sharded: bool = True
    """False if it needs all series at once."""
    stage: str = ""
    """The function of `stages.steps` that runs it, if `analyse` takes the prepared tables in
    place of the series."""

    @property
    def of_series(self) -> bool:
        return not self.stage

    def values(self, config: Row) -> list[Any]:
        """Of its keys in a config; None for one that an earlier version did not have."""
        values = []
        for key in self.settings:
            section, _, name = key.partition(".")
            values.append(config[section].get(name) if name else config.get(section))
        return values

    def borrows(self, config: Row) -> bool:
        """Whether, under this config, one series' results depend on the other series."""
        choices = [
            choice
            for value in self.values(config)
            for choice in (value.values() if isinstance(value, dict) else [value])
        ]
        return "estimated" in choices or "leave-one-out" in choices


TECHNOLOGY = Column("technology", "text", "The series' name", required=True)
ALL_TECHNOLOGIES = Column("all_technologies", "flag", "Whether the row is over all technologies")
TIMING = Column(
    "timing",
    "text",
    "Whether experience is that at the `start` or `end` of a year",
    choices=("start", "end"),
)
INITIAL = Column("initial", "text", "How the experience before the first year was found")
MODEL = Column("model", "text", "The forecast model")
RATE = Column(
    "learning_rate", "number", "The fall in cost for each doubling", "fraction", within=AT_MOST_ONE
)
TARGET = Column("target", "number", "The cost to reach", "cost")
MONEY_UNIT = Column("money_unit", "text", "The unit of the sums of money")
