"""The fan charts."""

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from doublings.report.style import COLOURS, by_technology, cost_unit, figure_name, new_axes, svg
from doublings.tables.frames import Frames


def headline(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Of one technology's forecasts, those of the first model that suits it."""
    return forecasts[forecasts["model"].isin(forecasts["model"].head(1))]


def _fan(name: str, series: pd.DataFrame, forecast: pd.DataFrame) -> bytes:
    axes = new_axes("Year", f"Cost ({cost_unit(series)})")
    axes.semilogy(
        series["year"], series["cost"], "o-", color="#333333", markersize=2.5, linewidth=0.8
    )
    years = np.r_[series["year"].iloc[-1], forecast["year"]]
    start = series["cost"].iloc[-1]
    for level, colour in ((95, "#d6e8f3"), (80, "#aed2e7"), (50, "#7fb8d8")):
        low, high = (np.r_[start, forecast[f"{side}_{level}"]] for side in ("lower", "upper"))
        axes.fill_between(years, low, high, color=colour, label=f"{level}% interval")
    label = f"median ({forecast['model'].iloc[0]})"
    axes.plot(years, np.r_[start, forecast["median"]], color=COLOURS[0], label=label)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    return svg(axes, name)


def draw(tables: Frames) -> dict[str, bytes]:
    series = by_technology(tables["series"])
    return {
        figure_name(name, "fan"): _fan(name, series[name], headline(rows))
        for name, rows in by_technology(tables["forecasts"]).items()
    }
