"""The figures of windows and monitoring."""

import pandas as pd
from matplotlib.ticker import MaxNLocator

from doublings.report.style import (
    COLOURS,
    LINES,
    by_technology,
    cost_unit,
    figure_name,
    new_axes,
    svg,
)
from doublings.tables.frames import Frames


def _windows(name: str, windows: pd.DataFrame, moving: pd.DataFrame | None) -> bytes:
    axes = new_axes("Last year of the window", "Learning rate (%)")
    band = 100 * windows.groupby("last_year")["learning_rate"].agg(["min", "median", "max"])
    axes.fill_between(band.index, band["min"], band["max"], color="#d6e8f3", label="all windows")
    axes.plot(band.index, band["median"], ".-", color=COLOURS[0], label="their median")
    if moving is not None:
        for index, (length, rows) in enumerate(moving.groupby("length"), 1):
            rates = 100 * (1 - rows["progress_ratio"])
            axes.plot(
                rows["last_year"],
                rates,
                linestyle=LINES[index % 5],
                color=COLOURS[index % 5],
                label=f"{length} years, nonlinear",
            )
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    return svg(axes, name)


def _monitor(name: str, series: pd.DataFrame, rows: pd.DataFrame) -> bytes:
    axes = new_axes("Year", f"Cost ({cost_unit(series)})")
    bounds = axes.plot(
        rows["year"], rows[["lower_95", "upper_95"]], "--", color=COLOURS[0], linewidth=1
    )
    bounds[0].set_label("95% interval")
    axes.fill_between(
        rows["year"],
        rows["envelope_low"],
        rows["envelope_high"],
        color="#d6e8f3",
        label="earlier windows",
    )
    axes.semilogy(rows["year"], rows["actual"], "o", color="#333333", markersize=3)
    if len(outside := rows[rows["outside_interval"]]):
        axes.plot(
            outside["year"],
            outside["actual"],
            "D",
            color=COLOURS[1],
            markersize=4,
            label="outside the interval",
        )
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    return svg(axes, name)


def draw(tables: Frames) -> dict[str, bytes]:
    series, moving = by_technology(tables["series"]), by_technology(tables["moving"])
    drawn = {
        figure_name(name, "windows"): _windows(name, rows, moving.get(name))
        for name, rows in by_technology(tables["windows"]).items()
    }
    return drawn | {
        figure_name(name, "monitor"): _monitor(name, series[name], rows)
        for name, rows in by_technology(tables["monitor"]).items()
    }
