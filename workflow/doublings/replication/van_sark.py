"""Van Sark 2008, on Brazilian ethanol, and van Sark et al. 2008, on solar modules."""

from collections.abc import Iterator, Sequence

import numpy as np

from doublings.analyses.fits import learning_rates, stability
from doublings.analyses.series import Series
from doublings.analyses.targets.breakeven import PathToTarget, breakeven_row, sensitivity_rows
from doublings.replication.parts import PV, Paper, PublishedNumber, StudyData, as_figure
from doublings.report.charts.chart import Chart
from doublings.report.charts.fits import curve_charts
from doublings.report.charts.stability import moving_charts, period_charts, trial_charts
from doublings.report.charts.targets import sensitivity_charts
from doublings.settings.config import Settings
from doublings.settings.fits import CurveSettings
from doublings.settings.outlook import Goal, Target
from doublings.tables.frames import Frames, frame
from doublings.tables.targets import SENSITIVITY

_ETHANOL = "ethanol-brazil"
_FIT_COLUMNS = {
    "progress_ratio": "progress ratio",
    "progress_ratio_error": "error",
    "r_squared": "R²",
}
_ETHANOL_FITS = {
    "1980:2002": ("0.832", "0.013", "0.856"),
    "1980:1985": ("0.932", "0.011", "0.887"),
    "1985:2002": ("0.71", "0.02", "0.885"),
    "1985:2002 without 1999": ("0.724", "0.015", "0.938"),
}
_ON_PV = "Solar modules, from Nemet's series"
_RATIO, _FIRST_COST, _EUROS, _TODAY = 0.7944, 45.29, 0.797043, 8.07
"""The curve behind Table 5: dollars a watt at 1 MW, euros a dollar, and gigawatts in 2006."""
_CHANGES = (-0.03, -0.01, 0, 0.01, 0.03)
_TABLE_5 = {
    (2013, 1.0): ("13.87 31.20 49.02 79.85 240.7", "8.05 21.3 29.4 38.7 62.4"),
    (2013, 0.8): ("25.11 59.39 95.98 161.2 520.3", "17.6 33.0 42.4 53.4 81.3"),
    (2020, 0.75): ("29.82 71.55 116.6 197.4 650.3", "9.78 16.9 21.0 25.7 36.8"),
    (2020, 0.6): ("53.98 136.2 228.3 398.6 1406", "14.5 22.4 26.9 32.1 44.6"),
    (2030, 0.4): ("158.7 438.9 774.0 1428 5707", "13.2 18.1 20.9 24.1 31.4"),
    (2030, 0.3): ("341.0 1007 1841 3532 15421", "16.9 22.2 25.4 28.8 37.0"),
}


def _fit_periods(one: Series, periods: Sequence[str]) -> Frames:
    section = CurveSettings(methods=("nonlinear",), periods={one.technology: tuple(periods)})
    return stability.analyse([one], Settings(fit=section), [])


def _ethanol(study: StudyData) -> Iterator[PublishedNumber | Chart]:
    one = study.series_named(_ETHANOL)
    tables = _fit_periods(one, list(_ETHANOL_FITS)[:3])
    without = _fit_periods(one.rows(one.year != 1999), ["1985:2002"])
    found = {row["period"]: row for row in tables["periods"].to_dict("records")}
    for row in without["periods"].to_dict("records"):
        found[f"{row['period']} without 1999"] = row
    why = "The public file need not have the very figures that the paper fitted."
    for period, row in found.items():
        for (column, words), printed in zip(
            _FIT_COLUMNS.items(), _ETHANOL_FITS[period], strict=True
        ):
            quantity = f"{period.replace(':', '–')}, {words}"
            yield PublishedNumber(quantity, printed, row[column], _ETHANOL, why)
    yield from as_figure(
        "2", period_charts(study.series_table(_ETHANOL) | tables), "Brazilian ethanol"
    )


def _solar_periods(study: StudyData) -> Iterator[Chart]:
    tables = _fit_periods(study.series_named(PV), ["1976:2001", "1981:1990", "1991:2000"])
    yield from as_figure("3", period_charts(study.series_table(PV) | tables), _ON_PV)


def _solar_stability(study: StudyData) -> Iterator[Chart]:
    one, section = study.series_named(PV), CurveSettings(methods=("nonlinear",), noise_trials=10)
    settings, tests = Settings(fit=section, seed=study.seed), ["moving", "noise_trials"]
    tables = study.series_table(PV) | learning_rates.analyse([one], settings)
    tables |= stability.analyse([one], settings, [*tests, "noisy_costs"])
    yield from as_figure("1", curve_charts(tables), _ON_PV)
    for number, chart in zip("234", trial_charts(tables), strict=False):
        yield from as_figure(number, [chart], _ON_PV)
    yield from as_figure("5", moving_charts(tables), _ON_PV)


def _table_5(study: StudyData) -> Iterator[PublishedNumber | Chart]:
    first, *further = (Goal(by=year, target=cost) for year, cost in _TABLE_5)
    exponent = float(np.log2(_RATIO))
    way = PathToTarget(_FIRST_COST * _EUROS * (1000 * _TODAY) ** exponent, _TODAY, first.target)
    aim = Target(by=first.by, goals=tuple(further), pivot=0.001)
    rows = sensitivity_rows(way, breakeven_row(way, exponent), aim, 2006, _CHANGES)
    why = "The paper gives its curve to four digits, and the table moves with the fifth."
    for row in rows:
        printed = _TABLE_5[row["year"], row["target"]]
        gigawatts, growth = (text.split()[_CHANGES.index(row["ratio_change"])] for text in printed)
        case = f"{row['target']:g} €/W by {row['year']}, ratio {row['progress_ratio']:.3f}"
        yield PublishedNumber(f"{case}, GW", gigawatts, row["experience"], "", why)
        rounded = "The paper's own capacity gives a growth that rounds otherwise."
        yield PublishedNumber(f"{case}, growth in %", growth, 100 * row["growth"], "", rounded)
    table = frame(SENSITIVITY, [row | {"technology": "modules"} for row in rows])
    title = "The targets for modules, in €/W and GW"
    yield from as_figure("8", sensitivity_charts({"sensitivity": table}), title)


PAPER = Paper("van-sark-2008", {"§3.2": _ethanol, "§3.3": _solar_periods})
PAPER_ET_AL = Paper("van-sark-et-al-2008", {"§3.1": _solar_stability, "Table 5": _table_5})
