"""The figures of each past forecast's error."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import stdtr

from doublings.report.charts.chart import BLUE, INK, Chart, line_style
from doublings.tables.frames import Frames
from doublings.tables.hindcasts import REFERENCE_MODEL

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS = 6000
_SCALED = np.linspace(-8, 8, 161)


def _pair(axes: Axes, errors: pd.DataFrame, across: str, up: str) -> None:
    axes.set(xlabel=f"Normalised error of {across}", ylabel=f"Normalised error of {up}")
    x, y = errors[:: 1 + len(errors) // _MOST_POINTS].to_numpy().T
    axes.plot(x, y, ".", color=BLUE, markersize=2.5, alpha=0.4, label="a forecast")
    axes.axline((0, 0), slope=1, color=INK, linewidth=0.8, label="equal")


def pair_charts(tables: Frames) -> Iterator[Chart]:
    """Chart the reference model's errors against Moore's law's (Lafond et al. 2018, Fig 8).

    Where one of the two is missing, another model takes its place.
    """
    keys = ["technology", "origin", "year"]
    errors = tables["hindcast_each"].pivot(index=keys, columns="model", values="normalised_error")
    models = sorted(errors.columns, key=lambda name: (name != REFERENCE_MODEL, name != "moore"))[:2]
    if len(models) == 2 and len(pair := errors[models[::-1]].dropna()):
        title = f"The errors of {models[0]} and {models[1]}"
        subtitle = "Each over the error that a random walk with the window's drift expects"
        text = f"{title} in {len(pair):,} forecasts, and the line of equality."
        yield Chart("error-pairs", title, subtitle, text, _pair, (pair, *models[::-1]))


def _cumulative(axes: Axes, errors: pd.DataFrame) -> None:
    axes.set(xlabel="Error over the forecast's scale", ylabel="Outcomes beyond it", yscale="log")
    for index, (model, rows) in enumerate(errors.groupby("model", sort=False)):
        below = np.searchsorted(np.sort(rows["scaled_error"]), _SCALED) / len(rows)
        beyond = np.where(_SCALED < 0, below, 1 - below)
        axes.plot(_SCALED, np.where(beyond > 0, beyond, np.nan), label=model, **line_style(index))
    model = (
        REFERENCE_MODEL if (errors["model"] == REFERENCE_MODEL).any() else errors["model"].iloc[0]
    )
    shares = errors["degrees"][errors["model"] == model].value_counts(normalize=True)
    student = shares.to_numpy() @ stdtr(shares.index.to_numpy(float)[:, None], -np.abs(_SCALED))
    axes.plot(_SCALED, student, color=INK, linewidth=0.8, label=f"Student's t, as {model} expects")
    axes.set_ylim(0.5 / len(errors), 1)


def cumulative_charts(tables: Frames) -> Iterator[Chart]:
    """Chart the distribution of the errors against Student's t (Lafond et al. 2018, Fig 11).

    Each tail is counted from its own end, so that both show.
    """
    if len(errors := tables["hindcast_each"][["model", "scaled_error", "degrees"]].dropna()):
        title, subtitle = "The distribution of the errors", "The share that lies further from zero"
        text = f"{title} of each model, against Student's t."
        yield Chart("error-distribution", title, subtitle, text, _cumulative, (errors,))


def error_charts(tables: Frames) -> Iterator[Chart]:
    """Chart the errors of two models against each other, and the distribution of all errors."""
    yield from pair_charts(tables)
    yield from cumulative_charts(tables)
