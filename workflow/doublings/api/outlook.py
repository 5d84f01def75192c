"""Notebook functions for windows, monitoring and the way to a target cost."""

import warnings
from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np
import pandas as pd

from doublings.analyses.money_factor import worth
from doublings.analyses.series import Series
from doublings.analyses.targets import breakeven as breakeven_analysis
from doublings.analyses.targets import windows as window_analysis
from doublings.api.inputs import Data, InputOptions
from doublings.api.looks import read_and_analyse, result_table
from doublings.errors import DoublingsNote, InputError, chosen
from doublings.settings.base import from_flags
from doublings.settings.config import Settings
from doublings.settings.outlook import OutlookSettings, Target
from doublings.tables.catalogue import TABLES
from doublings.tables.frames import frame


def _settings(series: list[Series], target: Target, **flags: Any) -> Settings:
    targets = {one.technology: target for one in series}
    section = from_flags(OutlookSettings, targets=targets, **flags)
    return Settings(outlook=section.model_copy(update={"target_share": None}))


def windows(
    *data: Data,
    min_years: int | None = None,
    target: float | None = None,
    cost: float | None = None,
    growth: float | None = None,
    discount: float | None = None,
    niche: float | None = None,
    production: float | None = None,
    capacity_factor: float | None = None,
    lifetime: float | None = None,
    table: str = "windows",
    **options: Unpack[InputOptions],
) -> pd.DataFrame:
    """The learning rate in every run of years, with its crossover year and subsidy (Nemet
    2009).

    Args:
        data: Files or frames of costs and production.
        min_years: The shortest window; 10 by default.
        target: The cost to reach, in the series' money and unit. Without it there are only
            rates.
        cost: Today's cost; by default the last.
        growth: The yearly growth of experience until crossover, as a fraction; 0.15 by default.
        discount: The yearly discount rate of the subsidy; 0.05 by default.
        niche: The share of that production which niche markets take; 0.1 by default.
        production: The base year's production; by default what the growth implies.
        capacity_factor: A fraction. With `lifetime`, it turns a cost per kWh into sums of
            money.
        lifetime: The years for which a plant generates.
        table: `windows`, or `percentiles`, which sums them up.

    Returns:
        That table.
    """
    chosen([table], ("windows", "percentiles"), "table")
    plant = {"capacity_factor": capacity_factor, "lifetime": lifetime}
    aim = from_flags(Target, target=target, cost=cost, production=production, **plant)
    flags = {"min_years": min_years, "growth": growth, "discount": discount, "niche": niche}
    return read_and_analyse(
        table,
        data,
        options,
        lambda series: window_analysis.analyse(
            series, _settings(series, aim, **flags), sorted({"windows", table})
        ),
    )


def monitor(
    *data: Data,
    since: int | None = None,
    min_years: int | None = None,
    **options: Unpack[InputOptions],
) -> pd.DataFrame:
    """Whether each year's cost was a surprise, beside the two tests of Nemet (2009, §5).

    Args:
        data: Files or frames of costs and production.
        since: Set the years from this one against one fit; by default each against those
            before.
        min_years: The shortest window of earlier years; 10 by default.

    Returns:
        The table `monitor`.
    """
    settings = _settings([], Target(), since=since, min_years=min_years)
    return read_and_analyse(
        "monitor",
        data,
        options,
        lambda series: window_analysis.analyse(series, settings, ["monitor"]),
    )


def breakeven(
    *data: Data,
    target: float,
    by: int | None = None,
    learning_rate: float | None = None,
    cost: float | None = None,
    experience: float | None = None,
    floor: float | None = None,
    method: str | None = None,
    year: int | None = None,
    capacity_factor: float | None = None,
    lifetime: float | None = None,
    table: str | None = None,
    goals: Sequence[tuple[int, float]] = (),
    ratio_changes: Sequence[float] | None = None,
    pivot: float | None = None,
    **options: Unpack[InputOptions],
) -> pd.DataFrame:
    """The experience and the investment that reach a target cost (Ferioli et al. 2009, Eq 3,
    4).

    Args:
        data: Files or frames of costs and production. None for a given rate.
        target: The cost to reach, in the series' money and unit.
        by: The year by which to reach it, for the growth needed (van Sark et al. 2008, Eq 9).
        learning_rate: Without a file, the rate, as a fraction.
        cost: Today's cost; by default the last.
        experience: Today's cumulative production; by default the last.
        floor: The part of the cost that does not learn.
        method: The fit that gives the rate; `loglog` by default.
        year: Without a file, the year of today's cost.
        capacity_factor: A fraction. With `lifetime`, it turns a cost per kWh into sums of
            money.
        lifetime: The years for which a plant generates.
        table: `breakeven`, or `sensitivity` for other ratios and targets.
        goals: Further targets, each a year and a cost.
        ratio_changes: The shares by which to change the progress ratio: 0.01 turns 0.8 into
            0.808.
        pivot: The experience at which those curves meet; by default today's.

    Returns:
        That table.
    """
    varied = bool(goals or ratio_changes or pivot)
    table = table or ("sensitivity" if varied else "breakeven")
    if chosen([table], ("breakeven", "sensitivity"), "table") == ["breakeven"] and varied:
        raise InputError(
            "--goal, --ratio-change and --pivot are for --table sensitivity.",
            kind="conflicting-options",
        )
    further = [{"by": when, "target": wanted} for when, wanted in goals]
    changes = ratio_changes or None
    start = {"cost": cost, "experience": experience, "floor": floor}
    plant = {"capacity_factor": capacity_factor, "lifetime": lifetime}
    aim = from_flags(Target, target=target, by=by, goals=further, pivot=pivot, **start, **plant)
    if data:
        if learning_rate is not None or year is not None:
            raise InputError(
                "With a file, the learning rate and the year come from it.",
                kind="stated-beside-file",
            )
        return read_and_analyse(
            table,
            data,
            options,
            lambda series: breakeven_analysis.analyse(
                series, _settings(series, aim, method=method, ratio_changes=changes)
            ),
        )
    if learning_rate is None or cost is None or experience is None:
        raise InputError(
            "Name a file, or give --learning-rate, --cost and --experience.", kind="no-input"
        )
    units = [options.get("currency", ""), options.get("cost_per", ""), options.get("unit", "")]
    money = worth(units[0].upper(), units[1], units[2], aim)
    if money.remark:
        warnings.warn(DoublingsNote(money.remark), stacklevel=2)
    if not -1 < learning_rate < 1:
        raise InputError(
            f"--learning-rate is {learning_rate:g}. Give a fraction, as 0.2 for 20%.",
            kind="not-a-fraction",
        )
    due = [when for when in (by, *(goal.by for goal in aim.goals)) if when is not None]
    if due and (year is None or min(due) <= year):
        raise InputError(
            "Without a file, --by and --goal need an earlier --year for today's cost.",
            kind="needs-option",
        )
    years = by - year if by and year else None
    way = breakeven_analysis.Way(cost, experience, target, years, money.factor)
    row = breakeven_analysis.reach(way, np.log2(1 - learning_rate), aim.floor)
    steps = from_flags(OutlookSettings, ratio_changes=changes).ratio_changes
    made = {
        "breakeven": [row],
        "sensitivity": breakeven_analysis.sensitivity(way, row, aim, year or 0, steps),
    }
    about = {"technology": options.get("technology", "given")}
    about["money_unit"] = money.unit if any(units) else ""
    rows = frame(TABLES[table], [values | about for values in made[table]])
    return result_table(table, {table: rows}, options)
