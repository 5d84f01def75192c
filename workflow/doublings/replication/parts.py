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
class Given:
    prepared: Frames
    """The study's series, each in its source's own money, and its `indices` and `rates`."""
    seed: int

    @cached_property
    def series(self) -> dict[str, Series]:
        return {one.technology: one for one in split_series(self.prepared)}

    def one(self, name: str) -> Series:
        if name not in self.series:
            raise NotApplicable(f"the study has no series {name}", kind="no-such-series")
        return self.series[name]

    def points(self, name: str) -> Frames:
        """The table `series` of one, for a figure."""
        return {"series": of_technologies(self.prepared["series"], [name])}


@dataclass(frozen=True)
class Number:
    """A published number, and ours in the same unit."""

    quantity: str
    printed: str
    ours: float
    technology: str = ""
    """Empty for one that follows from stated values, or from `all_technologies`."""
    if_it_differs: str = ""
    """What is known of the cause."""
    all_technologies: bool = False

    @property
    def agrees(self) -> bool:
        """To half of the last printed digit."""
        last = int(Decimal(self.printed).as_tuple().exponent)
        return bool(abs(self.ours - float(self.printed)) <= 0.5 * 10.0**last * (1 + 1e-9))


Part = Callable[[Given], Iterator[Number | Chart]]


@dataclass(frozen=True)
class Paper:
    key: str
    parts: dict[str, Part]
    """By their place in the paper."""


def as_figure(number: str, charts: Iterable[Chart], title: str = "") -> Iterator[Chart]:
    """Under the paper's number for it. Several are the panels a, b and so on."""
    panels = list(charts)
    for letter, chart in zip("abcdefghij", panels, strict=False):
        own = number + (letter if len(panels) > 1 else "")
        yield replace(chart, name=own, title=f"Fig {own}: {title or chart.title}")
