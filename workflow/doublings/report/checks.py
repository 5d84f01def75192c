"""The figures of tests of a rate: Chow's, added noise, and an audit's variants."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from doublings.report.charts import BLUE, ORANGE, Chart, by_technology, figure_name
from doublings.tables.frames import Frames

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _chow(axes: Axes, rows: pd.DataFrame) -> None:
    axes.set(xlabel="First year of the second period", ylabel="Chow's F")
    axes.plot(rows["year"], rows["statistic"], ".-", color=BLUE)


def _noise(axes: Axes, rows: pd.DataFrame) -> None:
    axes.set(xlabel="Width of the added noise (%)", ylabel="Progress ratio, with its error")
    axes.errorbar(
        rows["randomness"],
        rows["progress_ratio"],
        rows["progress_ratio_error"],
        fmt="o",
        color=BLUE,
    )


def _audit(axes: Axes, rows: pd.DataFrame) -> None:
    axes.set(xlabel="Progress ratio", ylabel="Variants")
    ratios, matches = rows["progress_ratio"], rows["matches"]
    low, high = ratios.quantile([0.01, 0.99]).round(6)
    groups = [ratios[matches], ratios[~matches]]
    axes.hist(
        groups,
        40,
        range=(low - 0.005, high + 0.005),
        stacked=True,
        color=[ORANGE, BLUE],
        label=["match the claim", "do not"],
    )


def check_charts(tables: Frames) -> Iterator[Chart]:
    for kind, draw, subtitle in (
        ("chow", _chow, "The evidence for a break, by its year"),
        ("noise", _noise, "The fit after noise is added to the costs"),
        ("audit", _audit, "The progress ratio under every choice, but for the outer 1%"),
    ):
        for name, rows in by_technology(tables[kind]).items() if kind in tables else ():
            yield Chart(figure_name(name, kind), name, subtitle, f"{subtitle}.", draw, (rows,))
