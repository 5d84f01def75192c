"""The figures of forecast accuracy."""

from typing import Any

import pandas as pd
from matplotlib.ticker import MaxNLocator

from doublings.report.style import (
    COLOURS,
    LINES,
    new_axes,
    svg,
)
from doublings.tables.frames import Frames


def _pit(pit: pd.DataFrame) -> bytes:
    axes = new_axes("Percentile of the forecast at which the outcome fell", "Share of outcomes (%)")
    for index, (model, rows) in enumerate(pit.groupby("model", sort=False)):
        style: dict[str, Any] = {
            "linestyle": LINES[index % 5],
            "color": COLOURS[index % 5],
            "linewidth": 1.6,
        }
        axes.stairs(100 * rows["share"], range(0, 101, 10), baseline=None, label=model, **style)
    first = pit[pit["model"] == pit["model"].iloc[0]]
    if first["surrogate_share"].notna().all():
        low, high = (100 * first[f"surrogate_share_{end}"].to_numpy() for end in ("low", "high"))
        label = f"95% of surrogates ({first['model'].iloc[0]})"
        axes.stairs(
            high,
            range(0, 101, 10),
            baseline=low,
            fill=True,
            color="#d6e8f3",
            label=label,
            zorder=0.8,
        )
    axes.axhline(10, color="#333333", linewidth=0.8, label="ideal")
    axes.set_ylim(bottom=0)
    return svg(axes, "Are the intervals honest?")


def _horizons(horizons: pd.DataFrame) -> bytes:
    axes = new_axes("Years ahead", "Mean squared normalised error")
    for index, (model, rows) in enumerate(horizons.groupby("model", sort=False)):
        axes.semilogy(
            rows["horizon"],
            rows["normalised_mse"],
            linestyle=LINES[index % 5],
            color=COLOURS[index % 5],
            label=model,
        )
        if index == 0 and rows["surrogate_normalised_mse"].notna().all():
            low, high = (rows[f"surrogate_normalised_mse_{end}"] for end in ("low", "high"))
            axes.fill_between(
                rows["horizon"], low, high, color="#d6e8f3", label=f"95% of surrogates ({model})"
            )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return svg(axes, "Errors by horizon")


def _identity(trends: pd.DataFrame, across: str, up: str, title: str) -> bytes:
    axes = new_axes(*(name.replace("_", " ").capitalize() for name in (across, up)))
    axes.plot(trends[across], trends[up], "o", color=COLOURS[0], label="a technology")
    middle = trends[across].mean()
    axes.axline((middle, middle), slope=1, color="#333333", linewidth=0.8, label="equal")
    return svg(axes, title)


def draw(tables: Frames) -> dict[str, bytes]:
    drawn = {}
    if len(tables["pit"]):
        drawn["pit.svg"] = _pit(tables["pit"])
    if len(errors := tables["horizons"].query("normalised_mse > 0")):
        drawn["horizons.svg"] = _horizons(errors)
    for name, across, up, title in (
        ("sahal", "sahal_exponent", "exponent", "Sahal's identity"),
        (
            "smoothing",
            "predicted_experience_volatility",
            "experience_volatility",
            "Experience smooths production",
        ),
    ):
        if len(trends := tables["trends"].dropna(subset=[across, up])) > 1:
            drawn[f"{name}.svg"] = _identity(trends, across, up, title)
    return drawn
