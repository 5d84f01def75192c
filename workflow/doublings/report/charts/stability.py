"""The figures of tests of a rate: its periods, Chow's, added noise, and an audit's variants."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from doublings.report.charts.chart import (
    BLUE,
    INK,
    ORANGE,
    Chart,
    by_technology,
    figure_name,
    line_style,
)
from doublings.report.charts.fits import draw_points
from doublings.report.charts.targets import window_charts
from doublings.tables.display import format_measured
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


def _periods(axes: Axes, series: pd.DataFrame, rows: pd.DataFrame) -> None:
    draw_points(axes, series)
    for index, fit in enumerate(rows.fillna({"floor_cost": 0}).to_dict("records")):
        first = fit["first_year"] if pd.isna(fit["break_year"]) else fit["break_year"]
        built = series["experience"][series["year"].between(first, fit["last_year"])].to_numpy()
        learning = (fit["last_fitted_cost"] - fit["floor_cost"]) * (built / built[-1]) ** fit[
            "exponent"
        ]
        method = f", {fit['method']}" if rows["method"].nunique() > 1 else ""
        ratio = format_measured(fit["progress_ratio"], fit["progress_ratio_error"])
        label = f"{first:g}–{fit['last_year']:g}{method}: {ratio}"
        axes.plot(built, fit["floor_cost"] + learning, label=label, **line_style(index))


def period_charts(tables: Frames) -> Iterator[Chart]:
    """Chart the fitted curve of each period of a series (Van Sark 2008, Figs 2 and 3)."""
    series = by_technology(tables["series"])
    for name, rows in by_technology(tables["periods"]).items():
        text, data = "The curve of each period, with its progress ratio", (series[name], rows)
        yield Chart(figure_name(name, "periods"), name, text, f"{text}.", _periods, data)


def _moving_fit(axes: Axes, rows: pd.DataFrame) -> None:
    axes.set(xlabel="Last year of the window", ylabel="R²")
    for index, (length, group) in enumerate(rows.groupby("length"), 1):
        label, style = f"{length} years", line_style(index)
        axes.plot(group["last_year"], group["r_squared"], marker=".", label=label, **style)


def moving_charts(tables: Frames) -> Iterator[Chart]:
    """Chart the rates of moving windows, and beside them R² (Van Sark et al. 2008, Fig 5)."""
    moving = by_technology(tables["moving"])
    for rates in window_charts({"moving": tables["moving"]}):
        name, text = rates.title, "How well each moving window is fitted"
        yield rates
        yield Chart(figure_name(name, "r2"), name, text, f"{text}.", _moving_fit, (moving[name],))


def _copies(axes: Axes, series: pd.DataFrame, rows: pd.DataFrame) -> None:
    draw_points(axes, series)
    for index, (level, group) in enumerate(rows[rows["draw"] == 1].groupby("randomness")):
        look = {"color": line_style(index)["color"], "markersize": 3.5, "fillstyle": "none"}
        axes.plot(group["experience"], group["cost"], "osD^v<>"[index], label=f"{level}%", **look)


def _trial_ratios(axes: Axes, rows: pd.DataFrame) -> None:
    axes.set(xlabel="R²", ylabel="Progress ratio, with its error")
    ratio, error = rows["progress_ratio"], rows["progress_ratio_error"]
    axes.errorbar(rows["r_squared"], ratio, error, fmt="o", color=BLUE, markersize=3, lw=0.8)
    exact = float(np.mean(ratio - rows["progress_ratio_shift"]))
    axes.axhline(exact, color=INK, linewidth=0.8, label="without noise")


def _trial_errors(axes: Axes, rows: pd.DataFrame) -> None:
    axes.set(xlabel="R²", ylabel="Error of the progress ratio")
    axes.plot(rows["r_squared"], rows["progress_ratio_error"], "o", color=BLUE, markersize=3)


def trial_charts(tables: Frames) -> Iterator[Chart]:
    """Chart noisy copies of a curve, and their fits (Van Sark et al. 2008, Figs 2 to 4)."""
    series = by_technology(tables["series"])
    trials = by_technology(tables["noise_trials"]) if "noise_trials" in tables else {}
    for name, costs in by_technology(tables["noisy_costs"]).items():
        text = "The costs, and the fitted curve with noise of each width"
        data = series[name], costs
        yield Chart(figure_name(name, "copies"), name, text, f"{text}.", _copies, data)
        for kind, draw, text in (
            ("trial-ratios", _trial_ratios, "The progress ratio of each noisy copy"),
            ("trial-errors", _trial_errors, "The worse the fit, the larger the error"),
        ):
            if name in trials:
                yield Chart(figure_name(name, kind), name, text, f"{text}.", draw, (trials[name],))


def check_charts(tables: Frames) -> Iterator[Chart]:
    """Chart whichever there are of Chow's test, fits with added noise, and an audit's variants."""
    for kind, draw, subtitle in (
        ("chow", _chow, "The evidence for a break, by its year"),
        ("noise", _noise, "The fit after noise is added to the costs"),
        ("audit", _audit, "The progress ratio under every choice, but for the outer 1%"),
    ):
        for name, rows in by_technology(tables[kind]).items() if kind in tables else ():
            yield Chart(figure_name(name, kind), name, subtitle, f"{subtitle}.", draw, (rows,))
