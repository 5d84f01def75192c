"""A scenario file's rows as the future production of the study's series."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pandas as pd

from doublings.errors import InputError, suggestion, typed
from doublings.lines import line_ranges, lines_in
from doublings.messages import Message, where
from doublings.readers.series import matching_names
from doublings.readers.tables.column_names import same_name
from doublings.readers.words.units import conversion_factor
from doublings.settings.stated import part_name
from doublings.tables.declaration import Row
from doublings.tables.energy_models import PLANS
from doublings.tables.frames import Frames, frame
from doublings.tables.series import LINEAGE, NOTES, STEPS


@dataclass(frozen=True)
class SeriesUnits:
    """A series, or a component of a stated one, with the money and units of its results."""

    technology: str
    production_unit: str
    cost_per: str = ""
    currency: str = ""
    price_year: float = math.nan
    component: str = ""

    @property
    def name(self) -> str:
        """The name by which `--map` knows the series or the component."""
        return part_name(self.technology, self.component) if self.component else self.technology


def _rows_named(rows: pd.DataFrame, wanted: str, file: str) -> pd.DataFrame:
    named = rows[matching_names(rows["technology"], wanted)]
    found = named["technology"].unique().tolist()
    if not found:
        offer = suggestion(wanted, rows["technology"].unique())
        raise InputError(
            f'there is no technology "{wanted}". {offer}', kind="no-such-technology", at=file
        )
    if len(found) > 1:
        raise InputError(
            f'"{wanted}" fits both "{found[0]}" and "{found[1]}". Name one.',
            kind="ambiguous-technology",
            at=file,
        )
    return named


def match_series(
    rows: pd.DataFrame, names: Mapping[str, str], known: Mapping[str, SeriesUnits], alone: str
) -> tuple[list[tuple[SeriesUnits, pd.DataFrame]], list[Row]]:
    """Pair each series that a file has with its rows, and give rows of `notes` too.

    `names` has what the file calls a series. If `alone` is given, the only series takes the file's
    only technology. That is warned of, unless the technology is called `alone`, which is the name
    that it gets in a file that names none.
    """
    file, theirs = rows["file"].iloc[0], rows["technology"].unique().tolist()
    for name in names.keys() - known.keys():
        raise InputError(
            f'there is no series "{name}". {suggestion(name, known)}',
            kind="no-such-series",
            at=file,
        )
    wanted = {name: other for name in known for other in theirs if same_name(other, name)} | dict(
        names
    )
    notes: list[Row] = []
    wholes = [name for name, series in known.items() if not series.component]
    if alone and not wanted and len(wholes) == len(theirs) == 1:
        wanted = {wholes[0]: theirs[0]}
        if theirs[0] != alone:
            flag = f"--map {typed(f'{wholes[0]}={theirs[0]}')} confirms that."
            message = Message(
                f'Its only technology, "{theirs[0]}", is taken for {wholes[0]}. {flag}',
                kind="only-technology-taken",
                at=file,
            )
            notes.append({"level": "warning", "message": message})
    if not wanted:
        pair = f"{next(iter(known), 'SERIES')}={theirs[0]}"
        raise InputError(
            f"none of its technologies has the name of a series. {suggestion('', theirs)} "
            f"Say which is which, as with --map {typed(pair)}.",
            kind="no-technology-matches",
            at=file,
        )
    pairs = [(known[name], _rows_named(rows, other, file)) for name, other in wanted.items()]
    used = {named["technology"].iloc[0] for _, named in pairs}
    if idle := ", ".join([f'"{name}"' for name in theirs if name not in used][:12]):
        text = f"No series follows {idle}. --map SERIES=NAME says which does."
        notes.append(
            {"level": "note", "message": Message(text, kind="unused-technologies", at=file)}
        )
    return pairs, notes


def unit_sizes(units: pd.Series, target: str, file: str, what: str) -> pd.Series:
    """Give how many of `target` make each of `units`. Either both have a unit, or neither.

    `what` names the quantity in the fault, as in `costs are per`.
    """
    found = units.map(lambda unit: conversion_factor(unit, target)).astype(float)
    if found.isna().any():
        unit = units[found.isna()].iloc[0]
        raise InputError(
            f"its {what} {unit or 'no stated unit'}, which cannot be converted to the "
            f"series' {target or 'unstated one'}. State both units, in the files or by flags.",
            kind="inconvertible-unit",
            at=file,
        )
    return found


def _sound_rows(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """Sort the rows by year, and refuse all but one sound value a year."""
    rows = rows.dropna(subset=column).sort_values("year", kind="stable")
    not_yearly = rows.duplicated("year") | (rows["year"] % 1 != 0) | (rows["span"] < 1)
    for kind, text, bad in (
        ("several-a-year", "a scenario has one row a year", not_yearly),
        ("negative-production", f"{column} cannot be negative", rows[column] < 0),
        ("bad-year", "the year is out of range", ~rows["year"].between(1000, 3000)),
    ):
        for row in rows[bad][:1].itertuples():
            place = where(row.file, row.production_lines, row.production_cell)
            raise InputError(f'{text}, in "{row.scenario}" for {row.year:g}.', kind=kind, at=place)
    return rows


def _course(rows: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """Choose the column that a scenario is read from, and give its checked rows.

    Additions are preferred to installed capacity, which does not count replacements.
    """
    counted = rows["cumulative_production"].notna().any() and not rows["installed"].any()
    column = "cumulative_production" if counted or rows["production"].isna().all() else "production"
    return column, _sound_rows(rows, column)


def _remarks(rows: pd.DataFrame, amounts: pd.Series) -> Iterator[tuple[str, Message]]:
    """Yield notes on a course of cumulative production, and refuse one that falls far."""
    label, falls = rows["scenario"].iloc[0], rows[amounts < amounts.cummax()]
    if rows["installed"].any():
        text = (
            "Installed capacity stands for cumulative production in a scenario file, so "
            "replacements are not counted. A file with capacity additions would count them."
        )
        yield "note", Message(text, kind="installed-as-cumulative")
    elif (amounts < 0.9 * amounts.cummax()).any():
        row = falls.iloc[0]
        raise InputError(
            f'cumulative production falls in "{label}". '
            "If it is yearly, give --column production=HEADER.",
            kind="cumulative-falls",
            at=where(row["file"], row["production_lines"], row["production_cell"]),
        )
    if len(falls):
        years = line_ranges(map(int, falls["year"]))
        text = f"In {label} the file's figure falls in {years}; experience stays at its peak."
        yield "note", Message(text, kind="experience-held-at-peak")


def _doubt_additions(rows: pd.DataFrame) -> Iterator[tuple[str, Message]]:
    """Yield a warning if a scenario's additions cannot make its own capacity."""
    both = rows.dropna(subset=["production", "cumulative_production"]).sort_values("year")
    most = (both["production"].rolling(2).max() * both["year"].diff()).sum()
    if most < 0.75 * both["cumulative_production"].diff().sum():
        label = rows["scenario"].iloc[0]
        text = f"In {label} capacity grows by more than its additions, which are used."
        yield "warning", Message(text, kind="too-few-additions")


def scenario_plan(series: SeriesUnits, given: pd.DataFrame) -> Frames:
    """Give one scenario's rows of `plans`, with their `notes`, `lineage` and `steps`."""
    column, rows = _course(given)
    first, name = given.iloc[0], series.technology
    what = f'production of "{first["technology"]}" is in'
    factors = unit_sizes(rows["production_unit"], series.production_unit, first["file"], what)
    amounts = rows[column] * factors
    remarks = list(_doubt_additions(given) if column == "production" else _remarks(rows, amounts))
    values = {"production": amounts} if column == "production" else {"experience": amounts.cummax()}
    about = {"technology": name, "component": series.component, **values}
    key = {"technology": name, "quantity": "experience", "only_for": first["scenario"]}
    places = rows[["production_lines", "production_cell"]].drop_duplicates()
    lines = line_ranges({line for text in places["production_lines"] for line in lines_in(text)})
    place = {
        "source": first["source"],
        "lines": lines,
        "cells": " ".join(filter(None, places["production_cell"])),
    }
    detail = (
        f"in {first['scenario']}, {series.name} follows the {column.replace('_', ' ')} of "
        f'"{first["technology"]}"'
    )
    steps: list[Row] = [key | {"step": "scenario", "detail": detail}]
    steps += [
        key | {"step": "unit", "factor": by, "detail": f"{unit} to {series.production_unit}"}
        for unit, by in dict(zip(rows["production_unit"], factors, strict=True)).items()
        if by != 1
    ]
    plans = rows[["scenario", "year", "source"]].assign(**about)
    if column == "production" and first["averaged"]:
        # The first column's step is taken to be as long as the next, or else five years.
        known = rows["year"].astype(int).tolist()
        start = known[0] - (known[1] - known[0] if len(known) > 1 else 5) + 1
        years = pd.Index(range(start, known[-1] + 1), name="year")
        plans = plans.set_index("year").reindex(years, method="bfill").reset_index()
        steps.append(key | {"step": "scenario", "detail": "additions hold for each year of a step"})
    return {
        "plans": frame(PLANS, plans),
        "notes": frame(
            NOTES,
            [
                {"technology": name, "level": level, "message": message}
                for level, message in remarks
            ],
        ),
        "lineage": frame(LINEAGE, [key | place] if lines else []),
        "steps": frame(STEPS, steps),
    }
