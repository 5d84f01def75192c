"""The figure of a cost that is a sum of parts."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from doublings.report.charts.chart import BLUE, ORANGE, PALE, Chart, figure_name
from doublings.tables.display import format_percent
from doublings.tables.frames import Frames

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _sum(axes: Axes, rows: pd.DataFrame) -> None:
    axes.set(xlabel="Experience over today's", ylabel="Cost", xscale="log", yscale="log")
    built, last = 2.0 ** rows["doublings"], rows.iloc[-1]
    axes.plot(built, rows["cost"], "s", color=BLUE, markersize=4, label="the sum")
    if rows["cost_lower_95"].notna().all():
        low, high = rows["cost_lower_95"], rows["cost_upper_95"]
        axes.fill_between(built, low, high, color=PALE, zorder=0.8, label="95% interval")
    steps = rows["doublings"] - rows["doublings"].mean()
    line = np.exp(np.log(rows["cost"]).mean()) * (1 - last["apparent_learning_rate"]) ** steps
    axes.plot(built, line, "--", color=ORANGE, linewidth=1.2, label="one power law")


def component_charts(tables: Frames) -> Iterator[Chart]:
    """Chart each product's summed cost beside one power law (Ferioli et al. 2009, Fig 4)."""
    for name, rows in tables["components"].groupby("product", sort=False):
        last = rows.iloc[-1]
        if pd.notna(last["apparent_learning_rate"]):
            rate = format_percent(last["apparent_learning_rate"])
            text = f"Over {last['doublings']} doublings the sum seems to learn at {rate}"
            yield Chart(figure_name(name, "components"), name, text, f"{text}.", _sum, (rows,))
