"""Nemet 2009, on solar modules from 1976 to 2006. Its series of wind turbines is not public."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from doublings.analyses.fits import learning_rates
from doublings.analyses.series import Series
from doublings.analyses.targets import windows
from doublings.errors import NotApplicable
from doublings.replication.parts import PV, Paper, PublishedNumber, StudyData, as_figure
from doublings.report.charts.chart import BLUE, ORANGE, Chart
from doublings.report.charts.fits import curve_charts, draw_points
from doublings.report.charts.targets import monitor_charts, spread_charts, window_charts
from doublings.settings.config import Settings
from doublings.settings.fits import CurveSettings
from doublings.settings.outlook import OutlookSettings, Target
from doublings.tables.frames import Frames

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TITLE, _PRICE_OF_2006 = "Solar modules", 3.74
_OTHER_DATA = "The public file differs a little from the paper's series."
_LAG = "Its experience is lagged by a year already; lagged once more, the rate is 0.220."
_SUBSIDY = (
    f"{_OTHER_DATA} The sums do not follow from Eq 5 as printed either; ours start from the "
    "production that the assumed growth implies, which is a guess at what the paper did."
)
_STATISTICS = {"5": "5th percentile", "50": "median", "95": "95th percentile", "sd": "σ"}
_TABLE_1 = {
    ("all", "learning_rate"): "0.25 0.21 0.14 0.03",
    ("all", "crossover_year"): "2028 2034 2049 8",
    ("all", "subsidy"): "38 62 175 229",
    ("latest", "learning_rate"): "0.21 0.15 0.08 0.04",
    ("latest", "crossover_year"): "2034 2048 2082 15",
    ("latest", "subsidy"): "59 163 2172 713",
}
_TABLE_3 = {
    (0.01, "subsidy_after_niches"): ("59", "159"),
    (0.1, "subsidy_after_niches"): ("46", "124"),
    (0.01, "niche_share"): ("4", "9"),
    (0.1, "niche_share"): ("25", "29"),
}
_UNITS = {
    "learning_rate": ("learning rate", 1, _OTHER_DATA),
    "crossover_year": ("crossover year", 1, _OTHER_DATA),
    "subsidy": ("subsidy in billion $", 1e-9, _SUBSIDY),
    "subsidy_after_niches": ("subsidy in billion $", 1e-9, _SUBSIDY),
    "niche_share": ("savings in %", 100, _SUBSIDY),
}


def _solar_series(study: StudyData) -> Series:
    one = study.series_named(PV)
    if one.cost_per != "W" or one.year[-1] != 2006:
        raise NotApplicable(f"{PV} must be per W, and end in 2006", kind="not-the-papers-series")
    return one


def _windows(study: StudyData, **overrides: Any) -> Frames:
    targets = {PV: Target(target=1, cost=_PRICE_OF_2006)}
    settings = Settings(outlook=OutlookSettings(targets=targets, **overrides))
    return study.series_table(PV) | windows.analyse([_solar_series(study)], settings)


def _loglog(one: Series) -> Frames:
    return learning_rates.analyse([one], Settings(fit=CurveSettings(methods=("loglog",))))


def _percentile(
    tables: Frames, which: str, column: str, key: str, printed: str, case: str
) -> PublishedNumber:
    row = tables["percentiles"].set_index(["windows", "statistic"]).loc[which, key]
    words, factor, why = _UNITS[column]
    return PublishedNumber(
        f"{case}, {words}, {_STATISTICS[key]}", printed, factor * row[column], PV, why
    )


def _curve(study: StudyData) -> Iterator[PublishedNumber | Chart]:
    tables = _loglog(_solar_series(study))
    yield PublishedNumber(
        "R² of 1976–2006", "0.96", tables["fits"]["r_squared"].iloc[0], PV, _OTHER_DATA
    )
    yield from as_figure("3", curve_charts(study.series_table(PV) | tables), _TITLE)
    rows = _windows(study)["windows"]
    means = rows.groupby("last_year")["learning_rate"].mean()
    slope = np.polyfit(means.index, means, 1)[0]
    yield PublishedNumber("yearly change of the mean rate", "-0.005", slope, PV, _OTHER_DATA)
    yield from as_figure("5", window_charts({"windows": rows}), _TITLE)


def _table_1(study: StudyData) -> Iterator[PublishedNumber | Chart]:
    tables = _windows(study)
    counts = tables["percentiles"].groupby("windows")["n"].first()
    for which, printed in (("all", "253"), ("latest", "22")):
        yield PublishedNumber(f"{which} windows, count", printed, counts[which], PV)
    for (which, column), texts in _TABLE_1.items():
        for key, printed in zip(_STATISTICS, texts.split(), strict=True):
            yield _percentile(tables, which, column, key, printed, f"{which} windows")
    yield from as_figure("6", spread_charts(tables), _TITLE)


def _draw_interval(axes: Axes, series: pd.DataFrame, rows: pd.DataFrame) -> None:
    draw_points(axes, series)
    built = rows.merge(series, on="year")["experience"]
    label = "95% interval of the fit to 2003"
    axes.vlines(built, rows["lower_95"], rows["upper_95"], color=ORANGE, label=label)


def _prediction(study: StudyData) -> Iterator[PublishedNumber | Chart]:
    one, tables = _solar_series(study), _windows(study, since=2004)
    fit, last = _loglog(one.rows(one.year <= 2003))["fits"].iloc[0], tables["monitor"].iloc[-1]
    reach = (fit["learning_rate_upper_95"] - fit["learning_rate_lower_95"]) / 2
    for quantity, printed, ours in (
        ("R² of 1976–2003", "0.98", fit["r_squared"]),
        ("its learning rate", "0.22", fit["learning_rate"]),
        ("half of that rate's 95% interval", "0.01", reach),
        ("price of 2006, lower bound", "1.58", last["lower_95"]),
        ("price of 2006, upper bound", "2.51", last["upper_95"]),
    ):
        yield PublishedNumber(quantity, printed, ours, PV, f"{_OTHER_DATA} {_LAG}")
    text, data = (
        "The last three years against the fit before them",
        (tables["series"], tables["monitor"]),
    )
    yield from as_figure("9", [Chart("", _TITLE, text, f"{text}.", _draw_interval, data)])


def _draw_projections(axes: Axes, rows: pd.DataFrame) -> None:
    axes.set(xlabel="Last year of the window", ylabel="Price projected for 2006 ($/W)")
    axes.plot(rows["last_year"], rows["price"], ".", color=BLUE, label="a window")
    axes.axhline(_PRICE_OF_2006, color=ORANGE, linestyle="--", label="the price of 2006")


def _envelope(study: StudyData) -> Iterator[PublishedNumber | Chart]:
    tables = _windows(study)
    rows = tables["windows"].query("last_year < 2006")
    rows = rows.merge(tables["series"], left_on="last_year", right_on="year")
    growth = _solar_series(study).experience[-1] / rows["experience"]
    rows["price"] = rows["cost"] * growth ** np.log2(1 - rows["learning_rate"])
    yield PublishedNumber("projections for 2006", "231", len(rows), PV)
    yield PublishedNumber(
        "those at or above its price", "0", (rows["price"] >= _PRICE_OF_2006).sum(), PV
    )
    outside = tables["monitor"].query("year < 2004")["outside_envelope"].sum()
    why = f"{_OTHER_DATA} Most of ours are in the first years, when few windows make the envelope."
    yield PublishedNumber("years before 2004 outside the envelope", "2", outside, PV, why)
    text = "What each earlier window projects for the experience of 2006"
    yield from as_figure("10", [Chart("", _TITLE, text, f"{text}.", _draw_projections, (rows,))])
    yield from as_figure("11", monitor_charts(tables), _TITLE)


def _table_3(study: StudyData) -> Iterator[PublishedNumber]:
    for (niche, column), texts in _TABLE_3.items():
        tables = _windows(study, niche=niche)
        for key, printed in zip(("50", "95"), texts, strict=True):
            yield _percentile(tables, "all", column, key, printed, f"niches of {niche:.0%}")


PAPER = Paper(
    "nemet-2009",
    {
        "§4.1": _curve,
        "Table 1": _table_1,
        "§5.1": _prediction,
        "§5.2": _envelope,
        "Table 3": _table_3,
    },
)
