"""Why each number differs, found by applying the changes one after another."""

import importlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from doublings.analyses.series import split_series
from doublings.errors import InputError
from doublings.prepare.experience import build_experience
from doublings.prepare.ingest import ingest, study_inputs
from doublings.prepare.money import normalise
from doublings.settings.config import Settings
from doublings.settings.selection import Selection
from doublings.settings.sources import Sources
from doublings.study.config import load_settings, load_sources
from doublings.tables.catalogue import ANALYSES, STUDY_TABLES
from doublings.tables.frames import Frames, frame, read_csv, records
from doublings.tables.history import CAUSES, DIFF
from doublings.tables.ids import row_ids

_COMPARED = {
    name: table for name, table in STUDY_TABLES.items() if table.numbers and name != "claims"
}


@dataclass(frozen=True)
class Side:
    results: Path
    study: Path


def _numbers(tables: Frames) -> pd.Series:
    values = {
        f"{stem}/{column}": row[column]
        for name, table in _COMPARED.items()
        if name in tables
        for stem, row in row_ids(table, records(table, frame(table, tables[name])))
        for column in table.numbers
        if column not in table.keys
    }
    return pd.Series(values, dtype=float)


def _stored(side: Side) -> pd.Series:
    files = {name: side.results / f"tables/{name}.csv" for name in _COMPARED}
    return _numbers(
        {name: read_csv(_COMPARED[name], file) for name, file in files.items() if file.is_file()}
    )


def _computed(normalised: Frames, settings: Settings) -> pd.Series:
    tables = build_experience(normalised)
    series = split_series(tables)
    # A target for a series that is not there yet has no effect yet.
    targets = {
        name: aim
        for name, aim in settings.outlook.targets.items()
        if name in set(tables["series"]["technology"])
    }
    settings = settings.model_copy(
        update={"outlook": settings.outlook.model_copy(update={"targets": targets})}
    )
    for analysis in ANALYSES.values():
        tables |= importlib.import_module(analysis.module).analyse(series, settings)
    return _numbers(tables)


def _ingested(side: Side, sources: Sources, settings: Settings) -> Frames:
    return ingest(study_inputs(side.study, sources), True, sources.series, settings.units)


def _with_choices(old: Sources, new: Sources) -> Sources:
    """The old snapshots, read as they were, under the new choices of years and experience."""
    choices = {
        name: {key: getattr(source, key) for key in Selection.model_fields}
        for name, source in new.sources.items()
    }
    sources = {
        name: source.model_copy(update=choices.get(name, {}))
        for name, source in old.sources.items()
    }
    return old.model_copy(update={"sources": sources})


def _keys(rows: pd.DataFrame) -> pd.Index:
    return pd.MultiIndex.from_frame(rows.reindex(columns=["technology", "year"]))


def _restated(
    old: pd.DataFrame, new: pd.DataFrame, old_raw: pd.DataFrame, new_raw: pd.DataFrame
) -> pd.DataFrame:
    """Where a publisher declared other money, the shift common to all years is one of money."""
    if old.empty or new.empty:
        return old
    then, now = (
        raw.groupby("technology")[["currency", "price_year"]].last() for raw in (old_raw, new_raw)
    )
    redeclared = then.ne(now.reindex(then.index)).any(axis=1)
    before, after = (rows.groupby(["technology", "year"])["cost"].mean() for rows in (old, new))
    shift = (after / before).groupby("technology").median()
    factor = old["technology"].map(shift.reindex(then.index)[redeclared]).fillna(1)
    return old.assign(cost=old["cost"] * factor, cost_error=old["cost_error"] * factor)


def _states(a: Side, b: Side) -> list[tuple[Frames, Settings]]:
    """The inputs after each cause in turn."""
    then, now = load_settings(a.study), load_settings(b.study)
    old, new = load_sources(a.study), load_sources(b.study)
    chosen, latest = _ingested(a, _with_choices(old, new), now), _ingested(b, new, now)
    final = normalise(latest, now.money)
    repriced = normalise(chosen | {kind: latest[kind] for kind in ("indices", "rates")}, now.money)
    after = final["observations"]
    before = _restated(
        repriced["observations"], after, chosen["observations"], latest["observations"]
    )
    kept = after[_keys(after).isin(_keys(before))]
    revised = pd.concat([kept, before[~_keys(before).isin(_keys(after))]])
    if len(revised):
        revised = revised.sort_values(["technology", "year"], kind="stable")
    return [
        (normalise(_ingested(a, old, then), then.money), then),
        (normalise(chosen, then.money), now),
        *((final | {"observations": rows}, now) for rows in (before, revised, kept, after)),
    ]


def diff(a: Side, b: Side) -> pd.DataFrame:
    """A number that a state lacks counts as zero there, so that the effects always sum."""
    try:
        states, values = _states(a, b), [_stored(a)]
        for index, (inputs, settings) in enumerate(states):
            last, last_settings = states[index - 1]
            same = (
                index
                and settings == last_settings
                and inputs["observations"].equals(last["observations"])
            )
            values.append(values[-1] if same else _computed(inputs, settings))
    except InputError as error:
        raise InputError(
            "A state between the two cannot be computed, so the change cannot be split:",
            *error.faults,
        ) from None
    steps = pd.concat([*values, _stored(b)], axis=1).sort_index()
    before, after, filled = steps.iloc[:, 0], steps.iloc[:, -1], steps.fillna(0).to_numpy()
    effects = np.diff(filled)
    # What the later release's code did differently from today's.
    effects[:, 0] += effects[:, -1]
    table = pd.DataFrame(effects[:, :-1], columns=CAUSES).assign(
        id=steps.index, before=before.to_numpy(), after=after.to_numpy()
    )
    table = table[~np.isclose(before, after, rtol=1e-12, atol=0, equal_nan=True)]
    change = (table["after"] - table["before"]).abs()
    headline = table["id"].str.fullmatch(r"fits/.*/learning_rate")
    order = np.lexsort((-(change / table["before"].abs().where(~headline, 1)).fillna(0), ~headline))
    return frame(DIFF, table.iloc[order])
