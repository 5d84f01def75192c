"""Reads costs and production from a file of any format, and applies what the user declared."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from doublings.errors import InputError, Unfit, suggestion, typed
from doublings.messages import Message, where
from doublings.readers.files.containers import file_content
from doublings.readers.files.plugin_readers import PLUGIN_READERS
from doublings.readers.formats import long, owid, pcdb, plain, prepared, usgs, wide
from doublings.readers.grid import Grid, Reading, fault_column
from doublings.readers.tables.column_names import fold_name
from doublings.readers.tables.undated_tables import grids_in
from doublings.readers.tables.yearly_tables import yearly_tables_in
from doublings.readers.words.currencies import currency_in
from doublings.readers.words.headers import parse_header
from doublings.settings.reading import ReadOptions

FORMATS = {
    "pcdb": pcdb,
    "usgs": usgs,
    "owid": owid,
    "prepared": prepared,
    "long": long,
    "plain": plain,
    "wide": wide,
}
"""Tried in this order. Each has `recognises(grid, options)` and `read(grid, options)`."""

_CONTAINERS = ("csv", "tsv", "xlsx", "xls", "ods", "parquet")
BUILT_IN_FORMATS = (*FORMATS, *_CONTAINERS)
"""All that `--format` takes for series without a plugin."""


def read_series(
    data: Path | pd.DataFrame,
    options: ReadOptions,
    name: str,
    file: str,
    metadata: Path | None = None,
) -> Reading:
    """Read a file or a frame of yearly costs and production, in whichever format it is.

    Args:
        data: The file, or a frame that stands for one.
        options: What the user declared of it.
        name: The name for a series that the file does not name.
        file: The file as messages name it.
        metadata: Our World in Data's metadata file, if there is one.

    Returns:
        A reading with a row for each series and period. A row that cannot be read stays, with a
        message in its `fault`, in case it is not among the selected years.
    """
    grid = sheet_with_table(data, options, file)
    if metadata:
        grid = replace(grid, metadata=file_content(metadata, str(metadata)))
    return read_grid(grid, options, name, file)


def sheet_with_table(data: Path | pd.DataFrame, options: ReadOptions, file: str) -> Grid:
    """Open a file and give the one sheet that holds a table, or ask the user to choose."""
    chosen = options.format
    if (
        chosen
        and chosen not in BUILT_IN_FORMATS
        and not (chosen in PLUGIN_READERS and isinstance(data, Path))
    ):
        offer = suggestion(chosen, [*FORMATS, *PLUGIN_READERS])
        raise InputError(
            f'"{chosen}" is no format of series. {offer}', kind="unknown-choice", at=file
        )
    return _only_sheet(grids_in(data, options, file), file, options)


def read_grid(grid: Grid, options: ReadOptions, name: str, file: str) -> Reading:
    """Read the series of one sheet. `name` and `file` are as for `read_series`."""
    chosen = None if options.format in _CONTAINERS else options.format
    chosen = "plain" if chosen in PLUGIN_READERS else chosen or _format_of(grid, options) or "plain"
    if grid.metadata and chosen == "plain":
        chosen = "owid"
    reading: Reading = FORMATS[chosen].read(grid, options)
    reading.format = options.format if options.format in PLUGIN_READERS else chosen
    reading.notes += grid.notes
    reading.warnings += grid.warnings
    if reading.rows.empty:
        fault = " ".join(["it has a header and no rows with a year.", *reading.notes])
        raise InputError(fault, kind="no-rows", at=file)
    _unify_spellings(reading)
    choose_series(reading, options, name, file)
    apply_declarations(reading, options, file)
    return reading


def _format_of(grid: Grid, options: ReadOptions) -> str | None:
    return next(
        (name for name, reader in FORMATS.items() if reader.recognises(grid, options)), None
    )


def _only_sheet(sheets: list[Grid], file: str, options: ReadOptions) -> Grid:
    if not sheets:
        raise InputError("there is nothing in it to read.", kind="empty-file", at=file)
    if len(sheets) == 1:
        return sheets[0]
    tables = [grid for grid in sheets if _format_of(grid, options)]
    tables = tables or [grid for grid in sheets if yearly_tables_in(grid, options)] or sheets[:1]
    if len(tables) > 1:
        names = ", ".join(f'"{grid.sheet}"' for grid in tables[:30])
        raise InputError(
            f"{len(tables)} sheets hold a table: {names}. "
            f"Choose one, as with --sheet {typed(tables[0].sheet)}.",
            kind="several-sheets",
            at=file,
        )
    return tables[0]


def _spelling_key(name: str) -> str:
    return fold_name(name).rstrip(".")


def _unify_spellings(reading: Reading) -> None:
    """Merge names that differ by a space, capital or full stop, which must not split a series."""
    for column in ("technology", "entity"):
        names = set(reading.rows[column].tolist())
        if len(set(map(_spelling_key, names))) == len(names):
            continue
        usual: dict[str, str] = {}
        spelling = {}
        for name in reading.rows[column].value_counts().index:
            spelling[name] = usual.setdefault(_spelling_key(name), name)
        merged = reading.rows.assign(name=reading.rows[column].map(spelling))
        # Spellings that share a year are different series after all.
        keys = list(dict.fromkeys(["name", "year", *({"technology", "entity"} - {column})]))
        clash = merged.drop_duplicates([*keys, column]).duplicated(keys)
        apart = set(merged.loc[clash[clash].index, "name"])
        for name, kept in spelling.items():
            if name != kept and kept not in apart:
                reading.rows.loc[reading.rows[column] == name, column] = kept
                reading.notes.append(
                    Message(f'"{name}" was read as "{kept}".', kind="spellings-merged")
                )


def matching_names(names: pd.Series, wanted: str) -> pd.Series:
    """Mark the names that a user means by `wanted`: the exact one, or else the nearest fits."""
    exact = names == wanted
    if exact.any():
        return exact
    # Of IAMC's paths, "Solar" picks "Electricity|Solar", and failing that "Solar|PV" and its like.
    paths, wanted_path = (
        {name: f"|{fold_name(name)}|" for name in names.unique()},
        f"|{fold_name(wanted)}|",
    )
    for fits in (str.__eq__, str.endswith, str.__contains__):
        if found := [name for name, path in paths.items() if fits(path, wanted_path)]:
            return names.isin(found)
    return exact


def choose_series(reading: Reading, options: ReadOptions, name: str, file: str) -> None:
    """Keep the reading's wanted entity and technology, and give every row its series' name."""
    rows, wanted = reading.rows, options.technology
    entities = rows["entity"].unique().tolist()
    named = (rows["technology"] != "").any()
    entity = options.entity
    if entity is None and len(entities) > 1:
        if wanted and not named and matching_names(rows["entity"], wanted).any():
            entity = wanted
        elif matching_names(rows["entity"], "World").any():
            entity = "World"
            reading.notes.append(
                Message(
                    f"Of {len(entities)} entities World was taken; --entity picks another.",
                    kind="world-taken",
                )
            )
        elif named:
            raise InputError(
                f"it has several entities. {suggestion('', entities)} "
                f"Pick one, as with --entity {typed(max(entities, key=bool))}.",
                kind="several-entities",
                at=file,
            )
        else:
            rows, named = rows.assign(technology=rows["entity"]), True
    if entity is not None and entities == [""]:
        raise Unfit(
            "entity", "it has no column of countries or regions.", kind="no-column", at=file
        )
    if entity is not None:
        rows = rows[matching_names(rows["entity"], entity)]
        if rows.empty:
            raise InputError(
                f'there is no entity "{entity}". {suggestion(entity, entities)}',
                kind="unknown-choice",
                at=file,
            )
    # Spreadsheets name a block of rows once, in a merged or a first cell.
    names = rows["technology"].where(rows["technology"] != "").ffill()
    if named and names.isna().any():
        place = where(file, rows["cost_lines"].iloc[0])
        raise InputError("the row names no technology.", kind="unnamed-row", at=place)
    if named and (rows["technology"] == "").any():
        reading.notes.append(
            Message(
                "Rows without a technology were given that of the row above.",
                kind="technology-filled-down",
            )
        )
    rows = rows.assign(technology=names.fillna(name).astype("str"))
    if wanted and rows["technology"].nunique() == 1:
        rows = rows.assign(technology=wanted)
    elif wanted:
        picked = rows[matching_names(rows["technology"], wanted)]
        if picked.empty:
            offer = suggestion(wanted, rows["technology"].unique())
            raise InputError(
                f'there is no technology "{wanted}". {offer}', kind="unknown-choice", at=file
            )
        rows = picked
    reading.rows = rows.drop(columns="entity").reset_index(drop=True)


def _currency(text: str) -> str | None:
    if text.lower() in ("", "none"):
        return text.lower()
    if parse_header(text).money.scale != 1:
        return None
    return text.upper() if re.fullmatch("[A-Za-z]{3}", text) else currency_in(text) or None


def _price_year(text: str) -> str | None:
    text = {"current": "nominal"}.get(text.lower(), text.lower()).removesuffix(".0")
    return text if re.fullmatch(r"|nominal|unknown|[12]\d{3}", text) else None


def apply_declarations(reading: Reading, options: ReadOptions, file: str) -> None:
    """Give the reading's rows the declared money and units, and check those that they state."""
    rows = reading.rows
    for label, declared, clean, advice in (
        ("currency", options.currency, _currency, "Use a code such as USD, or none."),
        ("price_year", options.price_year, _price_year, "Use a year, nominal or unknown."),
        ("cost_per", options.cost_per, str.strip, ""),
        ("production_unit", options.unit, str.strip, ""),
    ):
        cleaned = {text: clean(text) for text in rows[label].unique()}
        if declared:
            value = clean(declared)
            if value is None:
                raise InputError(
                    f'the declared {label} is "{declared}". {advice}', kind="bad-option", at=file
                )
            stated = sorted({text for text in cleaned.values() if text and text != value})
            if stated:
                reading.warnings.append(
                    Message(
                        f"The file's {label} is {stated[0]}; {value} was declared and used.",
                        kind="declaration-overrides-file",
                    )
                )
            rows[label] = value
            continue
        if all(text == value for text, value in cleaned.items()):
            continue
        values = rows[label].map(cleaned)
        bad = values.isna()
        if bad.any():
            faults = (
                Message(
                    f'{label} is "{text}". {advice}', kind="unknown-money", at=where(file, line)
                )
                for line, text in zip(rows["cost_lines"], rows[label], strict=True)
            )
            rows["fault"] = fault_column(faults, rows.index).where(bad, rows["fault"])
        rows[label] = values.fillna("").astype("str")
