"""Others' projections of a cost, in the money and units of the series that they are of."""

import math

import pandas as pd

from doublings.errors import InputError
from doublings.messages import where
from doublings.prepare.money.conversion import traced_factor
from doublings.prepare.scenarios.scenario_files import SeriesUnits, unit_sizes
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
    if math.isnan(series.price_year) or series.currency in ("", "none"):
        if currency == series.currency and (year in ("", "unknown") or currency == "none"):
            return 1.0, {}
        raise InputError(
            f"the money of {series.technology} is not fully known, so this cost cannot "
            "be brought to it. State the currency and the price year of both.",
            kind="series-money-unknown",
            at=place,
        )
    if currency in ("", "none") or year in ("", "unknown"):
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
        return traced_factor(key, currency, priced, target, prices)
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
    parts: list[Frames] = []
    larger = unit_sizes(
        rows["cost_per"], series.cost_per, "".join(rows["file"][:1]), "costs are per"
    )
    for index, row in rows.iterrows():
        about = {"technology": series.technology, "year": row["year"]}
        key = about | {"quantity": "cost", "only_for": PROJECTIONS.name}
        factor, made = _in_money(row, key, series, money, prices)
        stated = f"{row['currency']} {row['price_year']}".strip()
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
