"""Ferioli, Schoots and van der Zwaan 2009, whose tables follow from stated values."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from doublings.analyses.fits import learning_rates
from doublings.analyses.fits.components import components_table
from doublings.analyses.targets.breakeven import PathToTarget, breakeven_row
from doublings.prepare.money.conversion import money_factor
from doublings.replication.parts import PV, Paper, PublishedNumber, StudyData, as_figure
from doublings.report.charts.chart import Chart, line_style
from doublings.report.charts.components import component_charts
from doublings.report.charts.fits import across_charts, extrapolation_charts
from doublings.report.charts.targets import breakeven_charts
from doublings.settings.config import Settings
from doublings.settings.fits import CurveSettings
from doublings.settings.money import MoneySettings
from doublings.settings.outlook import Component, OutlookSettings
from doublings.tables.frames import frame
from doublings.tables.targets import BREAKEVEN

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TARGETS = (0.5, 0.2, 0.1, 0.05, 0.02, 0.01)
_TABLE_1 = {
    ("experience", 0.19): "10 199 1943 1.9E+4 3.8E+5",
    ("experience", 0.34): "3 15 47 148 682 2168",
    ("investment", 0.03): "1.6E+5",
    ("investment", 0.19): "1 16 84 1362 3374 1.7E+4",
    ("investment", 0.34): "0.4 5 9 16 18 30",
}
"""The printed values by column and learning rate, for each target until "over a million"."""
_ROUNDED = "A difference of under 3% may come from a rounded exponent, or from cut digits."
_MISPRINT = "A larger one is a misprint: it does not follow from the paper's Eq 3 and 4."
_OTHER_INDEX = (
    "The paper does not name its price index. Ours is the study's, which in the template is the "
    "GDP deflator; the US consumer price index gives 1164 and 0.0485."
)


def _draw_rates(axes: Axes, rates: tuple[float, ...]) -> None:
    axes.set(xlabel="Experience over today's", ylabel="Cost over today's")
    axes.set(xscale="log", yscale="log")
    built = np.array([1, 1e4])
    for index, rate in enumerate(rates):
        axes.plot(built, built ** np.log2(1 - rate), label=f"{rate:.0%}", **line_style(index))


def _spread_of_rates(study: StudyData) -> Iterator[Chart]:
    section = CurveSettings(methods=("loglog",))
    tables = learning_rates.analyse(list(study.series.values()), Settings(fit=section))
    charts = (chart for chart in across_charts(tables) if chart.name == "distribution")
    yield from as_figure("1", charts, "This study's rates, in place of the paper's")


def _table_1(study: StudyData) -> Iterator[PublishedNumber | Chart]:
    for (column, rate), printed in _TABLE_1.items():
        for target, text in zip(_TARGETS, printed.split(), strict=False):
            ours = PathToTarget(1, 1, target).takes(np.log2(1 - rate), 0)[column]
            why = _ROUNDED if abs(ours / float(text) - 1) < 0.03 else _MISPRINT
            yield PublishedNumber(
                f"{column} at {rate:.0%} to a cost of {target}", text, ours, "", why
            )
    text, subtitle = (
        "Cost under three learning rates",
        "Their mean, and the ends of their 95% range",
    )
    yield from as_figure(
        "2", [Chart("", text, subtitle, f"{text}.", _draw_rates, ((0.03, 0.19, 0.34),))]
    )
    row = breakeven_row(PathToTarget(1, 1, 0.1), np.log2(0.81)) | {
        "technology": "The learning investment"
    }
    yield from as_figure("3", breakeven_charts({"breakeven": frame(BREAKEVEN, [row])}))


def _sum_of_components(study: StudyData) -> Iterator[PublishedNumber | Chart]:
    parts = {
        "learns": Component(cost=0.6, learning_rate=1 - 2**-0.3),
        "stays": Component(cost=0.4, learning_rate=0),
    }
    rows = components_table(Settings(outlook=OutlookSettings(components={"sum": parts})))
    last, why = (
        rows.iloc[-1],
        "The paper does not say where its points lie. Ours are a doubling apart.",
    )
    yield PublishedNumber(
        "apparent learning rate in %", "7", 100 * last["apparent_learning_rate"], "", why
    )
    yield PublishedNumber("R² of that line", "0.95", last["r_squared"], "", why)
    title = "60% of the cost learns at 19%, and the rest does not"
    yield from as_figure("4", component_charts({"components": rows}), title)


def _extrapolations(study: StudyData) -> Iterator[Chart]:
    section = CurveSettings(methods=("loglog", "floor", "piecewise"))
    tables = learning_rates.analyse(list(study.series.values()), Settings(fit=section))
    floors = tables["fits"].dropna(subset="floor_cost")
    name = floors.loc[floors["n"].idxmax(), "technology"] if len(floors) else PV
    fits = {"fits": tables["fits"][tables["fits"]["technology"] == name]}
    charts = extrapolation_charts(study.series_table(name) | tables | fits)
    yield from as_figure("7", charts, f"{name}, in place of gas turbines")


def _wind_costs(study: StudyData) -> Iterator[PublishedNumber]:
    euros = money_factor(
        "USD", 1995, MoneySettings(currency="EUR", price_year=2004), study.prepared
    )
    doublings, start = np.log2(47 / 5), 1333 * euros
    cost = start * 0.96**doublings
    yield PublishedNumber("installation cost in €/kW", "1.16E+3", cost, "", _OTHER_INDEX)
    yield PublishedNumber(
        "electricity cost in €/kWh", "0.049", 0.066 * euros * 0.91**doublings, "", _OTHER_INDEX
    )
    slow, fast = (PathToTarget(start, 5, cost).takes(np.log2(ratio), 0) for ratio in (0.96, 0.91))
    why = "The paper states the last three without a calculation. Ours follow from its Eq 3 and 4."
    yield PublishedNumber("GW that a rate of 9% needs", "14", fast["experience"], "", why)
    yield PublishedNumber("investment at 4%, billion €", "3", slow["investment"] / 1000, "", why)
    yield PublishedNumber("investment at 9%, billion €", "0.6", fast["investment"] / 1000, "", why)


PAPER = Paper(
    "ferioli-2009",
    {
        "§2": _spread_of_rates,
        "Table 1": _table_1,
        "Fig 4": _sum_of_components,
        "§3": _extrapolations,
        "Table 2": _wind_costs,
    },
)
