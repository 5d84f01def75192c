"""The figures of scenarios' costs, and of segments for optimisers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from doublings.report.charts.chart import (
    BLUE,
    GREY,
    Chart,
    by_technology,
    figure_name,
    line_style,
    named_rows,
)
from doublings.tables.display import format_percent, is_missing
from doublings.tables.frames import Frames

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROWS = 40
_SCALES = ((1e12, "trillion "), (1e9, "billion "), (1e6, "million "))


def _sums(axes: Axes, rows: pd.DataFrame, name: str, labels: list[str]) -> None:
    first, at = rows.iloc[0], named_rows(axes, labels)
    size, word = next((s for s in _SCALES if rows[f"{name}_median"].abs().max() >= s[0]), (1, ""))
    for level, width in ((95, 1.2), (50, 5)):
        low, high = (rows[f"{name}_{end}_{level}"] / size for end in ("lower", "upper"))
        axes.hlines(at, low, high, color=BLUE, linewidth=width, label=f"{level}% interval")
    axes.plot(
        rows[f"{name}_median"] / size, at, "o", color="white", markeredgecolor=BLUE, label="median"
    )
    axes.axvline(0, color=GREY, linewidth=0.8)
    priced = "" if is_missing(first["price_year"]) else f" of {first['price_year']:g}"
    axes.set_xlabel(f"Discounted {name} ({word}{first['money_unit']}{priced})")


def _sum_chart(rows: pd.DataFrame, name: str, title: str, labels: pd.Series) -> Iterator[Chart]:
    total = rows[rows["all_technologies"]][:_MOST_ROWS]
    if len(total):
        first = total.iloc[0]
        text = (
            f"{first['first_year']:g}–{first['last_year']:g}, discounted at "
            f"{100 * first['discount']:g}% a year; technologies' shocks are independent"
        )
        data = total, name, labels[total.index].tolist()
        yield Chart(f"scenario_{name}s", title, text, f"{title}, {text}.", _sums, data, len(total))


def cost_charts(tables: Frames) -> Iterator[Chart]:
    """Chart each scenario's discounted cost over all technologies, with its intervals."""
    rows = tables["scenario_costs"]
    return _sum_chart(rows, "cost", "What each scenario costs", rows["scenario"])


def difference_charts(tables: Frames) -> Iterator[Chart]:
    """Chart the discounted cost of each scenario less that of its baseline."""
    rows = tables["scenario_differences"]
    labels = rows["scenario"].str[:12] + " − " + rows["baseline"].str[:12]
    return _sum_chart(
        rows, "difference", "One scenario less another, under the same shocks", labels
    )


def _segments(axes: Axes, rows: pd.DataFrame) -> None:
    unit, made_in = rows["cost_unit"].iloc[0], rows["production_unit"].iloc[0]
    axes.set_xlabel(f"Cumulative production ({made_in})" if made_in else "Cumulative production")
    axes.set_ylabel(f"Cost ({unit})" if unit else "Cost")
    for index, (rate, segments) in enumerate(rows.groupby("rate", sort=False)):
        label = (
            f"{rate.replace('_95', '')} rate, {format_percent(segments['learning_rate'].iloc[0])}"
        )
        slopes = np.r_[segments["slope"].iloc[1], segments["slope"].iloc[1:]]
        axes.step(segments["experience"], slopes, where="pre", label=label, **line_style(index))
    axes.set_ylim(bottom=0)


def segment_charts(tables: Frames) -> Iterator[Chart]:
    """Chart the unit cost on each segment of a technology's linearised curve."""
    for name, rows in by_technology(tables["linearised"]).items():
        text = "The unit cost that an optimiser sees on each segment"
        yield Chart(figure_name(name, "linearised"), name, text, f"{text}.", _segments, (rows,))
