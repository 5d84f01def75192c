"""The figures of the fitted curves."""

import numpy as np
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


def _curve(
    name: str, series: pd.DataFrame, fits: pd.DataFrame, segments: pd.DataFrame | None
) -> bytes:
    unit = series["production_unit"].iloc[0]
    axes = new_axes(f"Experience ({unit})" if unit else "Experience", f"Cost ({cost_unit(series)})")
    axes.loglog(series["experience"], series["cost"], "o", color="#333333", markersize=3.5)
    experience = series["experience"].to_numpy()
    x = np.log(experience / experience[-1])
    for index, fit in enumerate(fits.fillna({"floor_cost": 0}).itertuples()):
        logs = fit.exponent * x
        if fit.method == "piecewise" and segments is not None:
            at = dict(zip(series["year"], x, strict=True))
            logs = sum(
                piece.exponent
                * (np.clip(x, at[piece.first_year], at[piece.last_year]) - at[piece.last_year])
                for piece in segments.itertuples()
            )
        costs = fit.floor_cost + (fit.last_fitted_cost - fit.floor_cost) * np.exp(logs)
        label = f"{fit.method}: {fit.learning_rate:.1%}".replace("-", "−")
        axes.plot(
            experience, costs, linestyle=LINES[index % 5], color=COLOURS[index % 5], label=label
        )
    return svg(axes, name)


def _distribution(fits: pd.DataFrame) -> bytes:
    axes = new_axes("Learning rate (%)", "Technologies")
    axes.hist(
        100 * fits["learning_rate"].round(6),
        color=COLOURS[0],
        edgecolor="white",
        label=fits["method"].iloc[0],
    )
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    return svg(axes, "Learning rates across technologies")


def draw(tables: Frames) -> dict[str, bytes]:
    series, segments = by_technology(tables["series"]), by_technology(tables["segments"])
    fits = tables["fits"]
    drawn = {
        figure_name(name, "curve"): _curve(name, series[name], rows, segments.get(name))
        for name, rows in by_technology(fits).items()
    }
    if len(first := fits[fits["method"].isin(fits["method"].head(1))]) > 2:
        drawn["distribution.svg"] = _distribution(first)
    return drawn
