"""Others' projections of a cost, in the money and units of the series that they are of."""

import math

import pandas as pd

from doublings.errors import InputError
from doublings.messages import where
from doublings.prepare.money.conversion import as_observations, money_steps, traced_factor
from doublings.prepare.money.deflators import Deflators
from doublings.prepare.observations import observations_in
from doublings.prepare.scenarios.scenario_files import SeriesUnits, unit_sizes
from doublings.prepare.sources.money_checks import is_convertible, money_faults
from doublings.readers.words.units import conversion_factor
from doublings.settings.money import MoneySettings
from doublings.tables.declaration import Row
from doublings.tables.forecasts import PROJECTED, PROJECTIONS
from doublings.tables.frames import Frames, frame, merge
from doublings.tables.series import LINEAGE, STEPS


def _in_money(
    row: pd.Series, key: Row, series: SeriesUnits, money: MoneySettings, prices: Frames
) -> tuple[float, Frames]:
    """Give the factor that brings a projected cost to the series' money, and its trace."""
    place = where(row["file"], row["cost_lines"], row["cost_cell"])
    currency, year = row["currency"], row["price_year"]
    if not row["cost"] > 0:
        raise InputError(
            f"cost is {row['cost']:g}. It must be above zero.", kind="cost-not-positive", at=place
        )
    steps, known = [], "" if math.isnan(series.price_year) else f"{series.price_year:.0f}"
    if row.get("deflator_name"):
        nominal = observations_in(as_observations(pd.DataFrame([row])))
        level = Deflators(prices["indices"]).level(nominal, int(known) if known else None)
        steps, year = [level.step(nominal[0])], level.price_year
    if not is_convertible(series.currency, known):
        alike = year in ("", "unknown") or currency == "none" or (steps and year == known)
        if currency == series.currency and alike:
            return traced_factor(key, steps)
        raise InputError(
            f"the money of {series.technology} is not fully known, so this cost cannot "
            "be brought to it. State the currency and the price year of both.",
            kind="series-money-unknown",
            at=place,
        )
    if not is_convertible(currency, year):
        raise InputError(
            "its currency or its price year is not stated. Put both into the "
            'header, as in "Cost (2020 USD/kW)", or give them to `doublings add`.',
            kind="unknown-money",
            at=place,
        )
    target = money.model_copy(
        update={"currency": series.currency, "price_year": int(series.price_year)}
    )
    try:
        priced = int(row["year"] if year == "nominal" else year)
        return traced_factor(key, steps + money_steps(currency, priced, target, prices))
    except InputError as error:
        cause = "a nominal cost must be deflated, and " if year == "nominal" else ""
        raise InputError(f"{cause}{error}", kind=error.faults[0].kind, at=place) from None


def convert_projections(
    series: SeriesUnits, rows: pd.DataFrame, money: MoneySettings, prices: Frames
) -> Frames:
    """Convert one series' projections to rows of `projected`, with their `lineage` and `steps`."""
    rows = rows.dropna(subset="cost").sort_values("year", kind="stable")
    for row in rows[rows.duplicated(["scenario", "year"]) | (rows["span"] < 1)][:1].itertuples():
        raise InputError(
            f"a projection has one cost a year, and {row.year:g} has more. "
            "A column named scenario tells several apart.",
            kind="several-a-year",
            at=where(row.file, row.cost_lines, row.cost_cell),
        )
    if faults := money_faults(rows, need_money=False):
        raise InputError(*faults)
    parts: list[Frames] = []
    larger = unit_sizes(
        rows["cost_per"], series.cost_per, "".join(rows["file"][:1]), "costs are per"
    )
    for index, row in rows.iterrows():
        about = {"technology": series.technology, "year": row["year"]}
        key = about | {"quantity": "cost", "only_for": PROJECTIONS.name}
        factor, made = _in_money(row, key, series, money, prices)
        prices_of = "nominal" if row.get("deflator_name") else row["price_year"]
        stated = f"{row['currency']} {prices_of}".strip()
        steps = [key | {"step": "read", "value": row["cost"], "detail": f"projected, {stated}"}]
        if larger[index] != 1:
            detail = f"per {row['cost_per']} to per {series.cost_per}"
            steps.append(key | {"step": "unit", "factor": 1 / larger[index], "detail": detail})
        size = conversion_factor(row["production_unit"], series.production_unit)
        values = {
            "source": row["source"],
            "their_scenario": row["scenario"],
            "projected": row["cost"] * factor / larger[index],
            "their_experience": row["cumulative_production"] * size,
        }
        place = {"source": row["source"], "lines": row["cost_lines"], "cells": row["cost_cell"]}
        of_row = {
            PROJECTED.name: frame(PROJECTED, [about | values]),
            "lineage": frame(LINEAGE, [key | place]),
            "steps": frame(STEPS, steps),
        }
        parts += [of_row, made]
    return merge(parts)
