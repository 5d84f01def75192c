"""Reads every source, keeps the selected rows, and reports all their faults at once."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pandas as pd

from doublings.errors import InputError, NoCurrency, a_few_of_each, typed
from doublings.lines import line_ranges, lines_in
from doublings.messages import Message
from doublings.prepare.sources.corrections import apply_corrections
from doublings.prepare.sources.joins import join_series
from doublings.prepare.sources.part_years import resolve_periods
from doublings.prepare.sources.row_checks import row_faults
from doublings.prepare.sources.selection import (
    mark_outside_years,
    rows_in_years,
    select_rows,
    unsound_outside,
)
from doublings.prepare.sources.shared_flags import (
    FlaggedReading,
    faults_of_unused_flags,
    read_with_fitting_flags,
)
from doublings.prepare.units import to_one_unit
from doublings.readers.grid import Reading
from doublings.readers.kinds import lots, projects
from doublings.readers.kinds.factors import ParsedFile
from doublings.readers.kinds.scenario_files import read_by_scenario
from doublings.readers.prices.detection import read_price_table
from doublings.readers.prices.price_rows import price_reading
from doublings.readers.series import read_series
from doublings.readers.summary import summarise_reading
from doublings.readers.tables.opening_totals import UNUSED_OPENING_TOTAL
from doublings.readers.tables.row_marks import messages_on_marks
from doublings.readers.tables.undated_tables import grids_in
from doublings.settings.money import MoneySettings
from doublings.settings.selection import Join, Selection, SeriesPart
from doublings.settings.sources import ITEM_KINDS, SCENARIO_KINDS, Declarations, Sources
from doublings.tables.declaration import Row
from doublings.tables.frames import Frames, frame
from doublings.tables.observations import INDICES, OBSERVATIONS, RATES
from doublings.tables.series import NOTES


@dataclass(frozen=True)
class Input:
    """One source of data, a file or a frame, with what is declared about it."""

    data: Path | pd.DataFrame
    name: str
    """The name for a series that the file does not name."""
    file: str
    """The file as messages name it."""
    declared: Declarations
    metadata: Path | None = None


_SHIPPED_FILES = ("starter-indices", "starter-rates")
"""What a quick look calls the shipped indices and rates. It has them at hand, used or not."""

_shipped_readings: dict[tuple[str, bytes, str], Reading] = {}
"""The shipped tables that this process has read, by name, content and declarations."""


def study_inputs(root: Path, sources: Sources) -> dict[str, Input]:
    """Describe each source of the study in the folder `root`, by its id."""
    return {
        name: Input(root / s.file, name, s.file, s, root / s.metadata if s.metadata else None)
        for name, s in sources.sources.items()
    }


def _read_series(item: Input, source: str) -> Reading:
    declared = item.declared
    reading = read_series(item.data, declared, item.name, item.file, item.metadata)
    apply_corrections(reading, declared.corrections)
    if declared.initial:
        reading.warnings = [
            warning for warning in reading.warnings if warning.kind != UNUSED_OPENING_TOTAL
        ]
    if declared.years:
        rows = mark_outside_years(reading.rows, declared.years)
        unsound = rows["production_lines"][unsound_outside(rows)]
        if lines := [line for text in unsound for line in lines_in(text)]:
            reading.warnings.append(
                Message(
                    f"Outside the years {declared.years}, the production in lines "
                    f"{line_ranges(lines)} cannot be right, and does not count.",
                    kind="bad-production-outside-years",
                )
            )
    rows = select_rows(reading.rows, declared)
    if rows.empty:
        raise InputError(
            f"it has no rows in the years {declared.years}.", kind="no-rows-in-years", at=item.file
        )
    inside = rows[~rows["outside"]]
    for absent in sorted(set(declared.exclude) - set(inside["year"])):
        reading.warnings.append(
            Message(f"There is no year {absent:g} to exclude.", kind="no-year-to-exclude")
        )
    for level, remark in messages_on_marks(inside[~inside["excluded"]], declared):
        (reading.notes if level == "note" else reading.warnings).append(remark)
    reading.rows = rows.assign(
        source=source, file=item.file, production_source=source, production_file=item.file
    )
    return reading


def _read_items(item: Input) -> Reading:
    declared, sheets = item.declared, grids_in(item.data, item.declared, item.file)
    if declared.kind == "lots":
        reader, tables = lots.read, lots.find_lot_tables(sheets, declared, asked=True)
        wanted = "first_unit and last_unit, or unit"
    else:
        reader, tables = projects.read, projects.find_project_tables(sheets, declared)
        wanted = "cost and cumulative_production"
    if not tables:
        raise InputError(
            f"{declared.kind} need the columns {wanted}. "
            f"--column {wanted.split()[0]}=HEADER and the like name them.",
            kind="no-column",
            at=item.file,
        )
    if len(tables) > 1:
        raise InputError(
            f"{len(tables)} sheets hold {declared.kind}. "
            f"Choose one, as with --sheet {typed(tables[0].grid.sheet)}.",
            kind="several-sheets",
            at=item.file,
        )
    if declared.timing or declared.initial or declared.corrections or declared.repeats == "mean":
        raise InputError(
            f"{declared.kind} take no timing, initial experience, corrections or "
            "means, as each row states its own experience.",
            kind="option-not-for-kind",
            at=item.file,
        )
    reading = reader(tables[0], declared, item.name)
    if (declared.years or declared.exclude) and reading.rows["year"].isna().any():
        raise InputError(
            "years cannot be picked, as not every row has one.",
            kind="years-of-undated-rows",
            at=item.file,
        )
    rows = rows_in_years(reading.rows, declared.years)
    reading.rows = rows[~rows["year"].isin(declared.exclude)].assign(outside=False)
    if reading.rows.empty:
        raise InputError("there is no cost in the selected rows.", kind="no-costs", at=item.file)
    return reading


def _read_scenarios_or_projections(item: Input) -> Reading:
    declared, costs = item.declared, item.declared.kind == "projections"
    if declared.timing or declared.initial or declared.corrections or declared.repeats != "refuse":
        raise InputError(
            f"{declared.kind} take no timing, initial, repeats or corrections.",
            kind="option-not-for-kind",
            at=item.file,
        )
    reading = read_by_scenario(item.data, declared, item.name, item.file, costs)
    rows = rows_in_years(reading.rows, declared.years)
    reading.rows = rows[~rows["year"].isin(declared.exclude)]
    if reading.rows.empty:
        raise InputError(
            "it has no rows in the selected years.", kind="no-rows-in-years", at=item.file
        )
    return reading


def _read_prices(item: Input) -> Reading:
    """Read indices or rates. A shipped table is parsed once, and each caller gets a copy."""
    path, declared = Path(item.data), item.declared
    if item.file not in _SHIPPED_FILES or not path.is_file():
        return read_price_table(path, item.file, declared, declared.kind)
    key = item.file, path.read_bytes(), declared.model_dump_json()
    if key not in _shipped_readings:
        _shipped_readings[key] = read_price_table(path, item.file, declared, declared.kind)
    return deepcopy(_shipped_readings[key])


def read_input(item: Input, source: str) -> Reading:
    """Read the selected and corrected rows of the source with that id, without checking them."""
    if item.declared.kind == "series":
        return _read_series(item, source)
    if item.declared.kind in ITEM_KINDS:
        reading = _read_items(item)
    elif item.declared.kind in SCENARIO_KINDS:
        reading = _read_scenarios_or_projections(item)
    elif item.declared.kind == "factors":
        reading = ParsedFile(item.data, item.declared, item.file).reading()
    else:
        reading = _read_prices(item)
    reading.rows = reading.rows.assign(source=source, file=item.file)
    return reading


def _read_as(item: Input, source: str, currency: str | None, declared: Declarations) -> Reading:
    """Read under other declarations. An index or rate that names no currency is for `currency`."""
    try:
        return read_input(replace(item, declared=declared), source)
    except NoCurrency:
        if not currency:
            raise
    reading = _read_as(item, source, None, declared.model_copy(update={"currency": currency}))
    reading.notes.append(
        Message(
            f"It names no currency, and was taken to be for {currency}.", kind="assumed-currency"
        )
    )
    return reading


def _needed_currency(kind: str, series: Mapping[str, Reading], money: MoneySettings) -> str | None:
    """Name the one currency that indices or rates are needed for, if there is just one."""
    codes = {code for reading in series.values() for code in reading.rows["currency"].unique()}
    if kind == "rates":
        codes = (codes | {money.currency}) - {"USD"}
    elif money.order == "convert-first":
        codes = {money.currency}
    codes -= {"", "none"}
    return codes.pop() if len(codes) == 1 else None


def _read_all(
    inputs: Mapping[str, Input], shared: bool, currency: str | None = None
) -> tuple[dict[str, Reading], list[Message]]:
    """Give the readings and the faults. `shared` declarations apply to the files that they fit."""
    found: dict[str, FlaggedReading] = {}
    faults: list[Message] = []
    for source, item in inputs.items():
        read = partial(_read_as, item, source, currency)
        try:
            found[source] = (
                read_with_fitting_flags(read, item.declared)
                if shared
                else FlaggedReading(read(item.declared), [], item.declared)
            )
        except InputError as error:
            faults += error.faults
    flagged = (
        file
        for source, file in found.items()
        if source != f"starter-{inputs[source].declared.kind}"
    )
    return {
        source: file.reading for source, file in found.items()
    }, faults or faults_of_unused_flags(flagged)


def _evident_joins(
    sources: Mapping[str, pd.DataFrame], inputs: Mapping[str, Input]
) -> dict[str, Join]:
    """Join a quick look's one file without costs to the files without production."""
    bare = [source for source, rows in sources.items() if rows["cost"].isna().all()]
    if len(bare) != 1:
        return {}
    offered, joins = sources[bare[0]]["technology"].unique().tolist(), {}
    for source, rows in sources.items():
        if source != bare[0] and rows[["production", "cumulative_production"]].isna().all(
            axis=None
        ):
            choices = inputs[source].declared.model_dump(include=set(Selection.model_fields))
            names = rows["technology"].unique().tolist()
            for name in names:
                partner = offered[0] if len(offered) == len(names) == 1 else name
                if partner in offered:
                    parts = {
                        "cost": [SeriesPart(source=source, technology=name)],
                        "production": [SeriesPart(source=bare[0], technology=partner)],
                    }
                    joins[name] = Join.model_validate(choices | parts)
    return joins


def name_taken(name: str, owner: str, at: str) -> Message:
    """Write the fault of the file `at`, which has a series of the same name as one in `owner`."""
    text = f'"{name}" is also in {owner}. Give one of them another name.'
    return Message(text, kind="series-name-taken", at=at)


def _assemble_series(
    readings: Mapping[str, Reading], joins: Mapping[str, Join], declared: bool
) -> tuple[list[pd.DataFrame], list[Row], list[Message]]:
    """Give the joined series and those that no join has taken, with notes and faults.

    `declared` says that the joins are from the config, which is then the place of their faults.
    """
    sources = {source: reading.rows for source, reading in readings.items()}
    used: set[tuple[str, str]] = set()
    pieces, notes, faults = [], [], []
    for name, join in joins.items():
        try:
            whole = join_series(name, join, sources, used)
        except InputError as error:
            config = "config/sources.yaml" if declared else ""
            raise InputError(*(fault.within(config, ", ") for fault in error.faults)) from None
        pieces.append(select_rows(whole.rows, join))
        notes += whole.notes
    owners = dict.fromkeys(joins, "a joined series")
    for source, rows in sources.items():
        file, taken = rows["file"].iloc[0], [name for part, name in used if part == source]
        if rows["cost"].isna().all() and (rows["fault"] == "").all():
            if not taken:
                text = f"there is no cost in the selected rows. {readings[source].advice}"
                faults.append(Message(text.strip(), kind="no-costs", at=file))
            continue
        rows = rows[~rows["technology"].isin(taken)]
        clashes = [
            name
            for name in rows["technology"].unique()
            if owners.setdefault(name, source) != source
        ]
        faults += [name_taken(name, owners[name], at=file) for name in clashes]
        pieces.append(rows[~rows["technology"].isin(clashes)])
    return pieces, notes, faults


def reading_notes(file: str, reading: Reading) -> list[Row]:
    """Make rows of `notes` that say how a file was read, and what was assumed or doubted."""
    lines = [] if file in _SHIPPED_FILES else summarise_reading(reading)
    by_level = {"read": lines, "note": reading.notes, "warning": reading.warnings}
    return [
        {"level": level, "message": message.within(file)}
        for level, messages in by_level.items()
        for message in a_few_of_each(messages)
    ]


def ingest(
    inputs: Mapping[str, Input],
    need_money: bool,
    joins: Mapping[str, Join] | None = None,
    units: Sequence[str] = (),
    money: MoneySettings | None = None,
) -> Frames:
    """Read and check all series, indices and rates.

    Args:
        inputs: The sources, by id. Those of other kinds are passed over.
        need_money: Whether a cost without a currency or a price year is a fault.
        joins: The series that are made of several sources. With None, as in a quick look,
            evident joins are made and each flag applies to the files that it fits.
        units: The preferred units, such as `kW`.
        money: If given, an index or rate that names no currency is for the one that is needed.

    Returns:
        The tables `observations`, `indices`, `rates` and `notes`.
    """
    series = {source: item for source, item in inputs.items() if item.declared.kind == "series"}
    readings, faults = _read_all(series, shared=joins is None and len(series) > 1)
    prices: dict[str, Reading] = {}
    for kind in ("indices", "rates"):
        of_kind = {source: item for source, item in inputs.items() if item.declared.kind == kind}
        needed = _needed_currency(kind, readings, money) if money else None
        read, more = _read_all(of_kind, shared=joins is None, currency=needed)
        prices |= read
        faults += more if not (faults and money) else []
    if faults and joins != {}:
        raise InputError(*faults)
    evident = (
        _evident_joins({source: reading.rows for source, reading in readings.items()}, inputs)
        if joins is None
        else {}
    )
    pieces, notes, more = _assemble_series(readings, joins or evident, declared=bool(joins))
    faults += more
    observations = pd.DataFrame()
    if pieces:
        observations = to_one_unit(pd.concat(pieces, ignore_index=True), units)
        faults += row_faults(observations, need_money)
    if faults:
        raise InputError(*faults)
    if pieces:
        observations, summed = resolve_periods(observations)
        notes += summed
    on_reading = [
        note
        for source, reading in (readings | prices).items()
        for note in reading_notes(inputs[source].file, reading)
    ]
    tables = {
        kind: pd.concat(
            [
                reading.rows
                for source, reading in prices.items()
                if inputs[source].declared.kind == kind
            ]
            or [price_reading([]).rows.assign(source="", file="")],
            ignore_index=True,
        )
        for kind in ("indices", "rates")
    }
    # The rest of what the readers say of a row is of no use once it has been checked.
    observations = observations.assign(provisional=False).reindex(columns=OBSERVATIONS.names)
    return {
        "indices": frame(INDICES, tables["indices"]),
        "rates": frame(RATES, tables["rates"]),
        "observations": frame(OBSERVATIONS, observations),
        "notes": frame(NOTES, on_reading + notes),
    }
