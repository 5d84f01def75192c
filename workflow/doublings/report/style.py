"""What all figures have in common."""

import io

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from doublings.files import safe_name

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00")
LINES = ("-", "--", ":", "-.", (0, (5, 1)))


def cost_unit(series: pd.DataFrame) -> str:
    first = series.iloc[0]
    money = "" if first["currency"] == "none" else first["currency"]
    year = "" if pd.isna(first["price_year"]) else f" of {first['price_year']:.0f}"
    per = f" per {first['cost_per']}" if first["cost_per"] else ""
    return f"{money}{year}{per}".strip() or "as in the source"


def figure_name(technology: str, kind: str) -> str:
    return f"{safe_name(technology)}-{kind}.svg"


def _tick(value: float, position: float) -> str:
    return (
        f"{value:,.0f}"
        if 1000 <= value < 1e6
        else f"{value:g}".replace("e+0", "e").replace("e+", "e")
    )


def new_axes(across: str, up: str) -> Axes:
    axes = Figure(figsize=(5.2, 3.6), layout="constrained").subplots()
    axes.set(xlabel=across, ylabel=up)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6e6e6", linewidth=0.6)
    axes.set_axisbelow(True)
    return axes


def svg(axes: Axes, title: str) -> bytes:
    axes.set_title(title, loc="left", fontweight="bold")
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            low, high = axis.get_view_interval()
            span = high / low
            within = (
                MaxNLocator(5) if span < 8 else LogLocator(subs=(1, 2, 5) if span < 300 else (1,))
            )
            axis.set_major_locator(within)
            axis.set_major_formatter(_tick)
            axis.set_minor_formatter(NullFormatter())
    axes.legend(frameon=False)
    content = io.BytesIO()
    figure = axes.get_figure(root=True)
    assert figure is not None
    figure.savefig(content, format="svg", metadata={"Date": None})
    return content.getvalue()


def by_technology(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return dict(list(table.groupby("technology")))
