"""The figures, in one style and with the same bytes every time."""

import warnings
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from doublings.report import fits as fit_figures
from doublings.report import forecasts as forecast_figures
from doublings.report import hindcasts, outlook
from doublings.report.style import COLOURS, LINES, cost_unit, figure_name, new_axes, svg
from doublings.tables.frames import Frames

_POWER_LAWS = ("loglog", "nonlinear", "differences")


def headline(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Of one technology's forecasts, those of the first model that suits it."""
    return forecasts[forecasts["model"].isin(forecasts["model"].head(1))]


def _curve(name: str, series: pd.DataFrame, fits: pd.DataFrame) -> bytes:
    unit = series["production_unit"].iloc[0]
    axes = new_axes(f"Experience ({unit})" if unit else "Experience", f"Cost ({cost_unit(series)})")
    axes.loglog(series["experience"], series["cost"], "o", color="#333333", markersize=3.5)
    ends = series["experience"].to_numpy()[[0, -1]]
    for index, fit in enumerate(fits[fits["method"].isin(_POWER_LAWS)].itertuples()):
        costs = fit.last_fitted_cost * (ends / ends[-1]) ** fit.exponent
        label = f"{fit.method}: {fit.learning_rate:.1%}"
        axes.plot(ends, costs, linestyle=LINES[index % 3], color=COLOURS[index % 3], label=label)
    return svg(axes, name)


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


def _pit(pit: pd.DataFrame) -> bytes:
    axes = new_axes("Percentile of the forecast at which the outcome fell", "Share of outcomes (%)")
    for index, (model, rows) in enumerate(pit.groupby("model", sort=False)):
        style: dict[str, Any] = {
            "linestyle": LINES[index % 3],
            "color": COLOURS[index % 3],
            "linewidth": 1.6,
        }
        axes.stairs(100 * rows["share"], range(0, 101, 10), baseline=None, label=model, **style)
    axes.axhline(10, color="#333333", linewidth=0.8, label="ideal")
    axes.set_ylim(bottom=0)
    return svg(axes, "Are the intervals honest?")


def draw_all(tables: Frames) -> dict[str, bytes]:
    """SVG files by name."""
    fits, forecasts = (
        dict(list(tables[name].groupby("technology"))) for name in ("fits", "forecasts")
    )
    drawn = {}
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        # Text stays text: it is never mathtext, and the reader's browser has the glyphs.
        matplotlib.rcParams.update(
            {
                "text.parse_math": False,
                "svg.fonttype": "none",
                "svg.hashsalt": "doublings",
                "font.size": 9,
            }
        )
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for name, series in tables["series"].groupby("technology"):
            if name in fits:
                drawn[figure_name(name, "curve")] = _curve(name, series, fits[name])
            if name in forecasts:
                drawn[figure_name(name, "fan")] = _fan(name, series, headline(forecasts[name]))
        if len(tables["pit"]):
            drawn["pit.svg"] = _pit(tables["pit"])
        for subject in (fit_figures, outlook, hindcasts, forecast_figures):
            drawn |= subject.draw(tables)
    return drawn
