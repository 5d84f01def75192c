"""What each part of a replication is given, and what it yields."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from doublings.analyses.series import Series, split_series
from doublings.errors import NotApplicable
from doublings.report.charts.chart import Chart
from doublings.tables.frames import Frames, of_technologies

PV = "pv-nemet"
"""The public series of module prices: nearly Nemet's, and a stand-in for the other papers'."""


@dataclass(frozen=True)
class StudyData:
    """The data that each part of a replication works from.

    Attributes:
        prepared: The study's series, each in its source's money, and its `indices` and `rates`.
        seed: The study's seed.
    """

    prepared: Frames
    seed: int

    @cached_property
    def series(self) -> dict[str, Series]:
        """The study's series, by technology."""
        return {one.technology: one for one in split_series(self.prepared)}

    def series_named(self, name: str) -> Series:
        """Look up a series, or raise `NotApplicable` if the study lacks it."""
        if name not in self.series:
            raise NotApplicable(f"the study has no series {name}", kind="no-such-series")
        return self.series[name]

    def series_table(self, name: str) -> Frames:
        """The rows of one series as the table `series`, for a figure to draw."""
        return {"series": of_technologies(self.prepared["series"], [name])}


@dataclass(frozen=True)
class PublishedNumber:
    """A published number, and ours in the same unit.

    Attributes:
        quantity: What the number is, in words.
        printed: The published number, with the digits that the paper prints.
        ours: The number that doublings finds.
        technology: The series that ours rests on. It is empty if ours follows from stated values,
            or from all series.
        if_it_differs: What is known of the cause, should the two differ.
        all_technologies: Whether ours rests on all series.
    """

    quantity: str
    printed: str
    ours: float
    technology: str = ""
    if_it_differs: str = ""
    all_technologies: bool = False

    @property
    def agrees(self) -> bool:
        """Whether ours is within half of the last printed digit."""
        last = int(Decimal(self.printed).as_tuple().exponent)
        return bool(abs(self.ours - float(self.printed)) <= 0.5 * 10.0**last * (1 + 1e-9))


PaperPart = Callable[[StudyData], Iterator[PublishedNumber | Chart]]
"""The function that redoes one section, table or figure of a paper."""


@dataclass(frozen=True)
class Paper:
    """One paper, and the parts of it that are redone.

    Attributes:
        key: Its key in `tables.replication.PAPERS`.
        parts: The function for each part, by its place in the paper, such as `Table 1`.
    """

    key: str
    parts: dict[str, PaperPart]


def as_figure(number: str, charts: Iterable[Chart], title: str = "") -> Iterator[Chart]:
    """Name and title charts by the paper's figure number. Several are the panels a, b and so on."""
    panels = list(charts)
    for letter, chart in zip("abcdefghij", panels, strict=False):
        label = number + (letter if len(panels) > 1 else "")
        yield replace(chart, name=label, title=f"Fig {label}: {title or chart.title}")
