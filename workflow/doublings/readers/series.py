"""Reads costs and production from a file of any format, and applies what the user declared."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

import pandas as pd

from doublings.errors import InputError, Unfit, suggestion
from doublings.messages import Message, where
from doublings.readers.files.containers import file_content
from doublings.readers.files.plugin_readers import PLUGIN_READERS
from doublings.readers.formats import long, owid, pcdb, plain, prepared, usgs, wide
from doublings.readers.grid import Grid, Reading, fault_column
from doublings.readers.tables.cells import is_number
from doublings.readers.tables.column_names import fold_name
from doublings.readers.tables.header_search import HEADER_SEARCH_ROWS
from doublings.readers.tables.roles import AMOUNT_ROLES
from doublings.readers.tables.row_money import (
    clean_currency,
    clean_price_year,
    overridden_warning,
    same_unit,
)
from doublings.readers.tables.undated_tables import grids_in
from doublings.readers.tables.yearly_tables import yearly_tables_in
from doublings.readers.words.periods import is_period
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

_MOST_SHEETS = 30
_SHEET_ADVICE = (
    "Choose one with --sheet NAME. `doublings inspect` shows them all, and a recipe joins several."
)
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
    check_format(data, options, file)
    return only_sheet(grids_in(data, options, file), file, options)


def check_format(data: Path | pd.DataFrame, options: ReadOptions, file: str) -> None:
    """Refuse a declared format that is none of series."""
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


def read_grid(grid: Grid, options: ReadOptions, name: str, file: str) -> Reading:
    """Read the series of one sheet. `name` and `file` are as for `read_series`."""
    chosen = None if options.format in _CONTAINERS else options.format
    chosen = "plain" if chosen in PLUGIN_READERS else chosen or _format_of(grid, options) or "plain"
    if grid.metadata and chosen == "plain":
        chosen = "owid"
    reading: Reading = FORMATS[chosen].read(grid, options)
    reading.format = options.format if options.format in PLUGIN_READERS else chosen
    top = min((table.first_line for table in reading.tables), default=0)
    above = sum(line < top for line in grid.lines[:HEADER_SEARCH_ROWS])
    reading.titles = tuple(map(grid.line, range(above)))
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


def _holds_figures(grid: Grid, least: int = 2) -> bool:
    """Tell whether a sheet has a table of any kind: `least` rows with two numbers or dates each."""
    rows = grid.rows[:HEADER_SEARCH_ROWS]
    numeric = (row for row in rows if sum(is_number(c) or is_period(c) for c in row) > 1)
    return len(list(islice(numeric, least))) == least


def _sheet_names(sheets: list[Grid], most: int = _MOST_SHEETS) -> str:
    more = f" and {len(sheets) - most} more" if len(sheets) > most else ""
    return ", ".join(f'"{grid.sheet}"' for grid in sheets[:most]) + more


def several_sheets_error(sheets: list[Grid], what: str, file: str) -> InputError:
    """Make the refusal of a workbook in which these sheets all hold `what`, such as `lots`."""
    return InputError(
        f"{len(sheets)} sheets hold {what}: {_sheet_names(sheets)}. {_SHEET_ADVICE}",
        kind="several-sheets",
        at=file,
    )


def unused_sheet_warnings(used: Grid, sheets: list[Grid]) -> tuple[Message, ...]:
    """Warn of the other sheets that hold a table, where the user did not choose the `used` one."""
    others = [grid for grid in sheets if grid.sheet != used.sheet and _holds_figures(grid)]
    text = f'Only the sheet "{used.sheet}" was read, and not the tables in {_sheet_names(others)}.'
    return (Message(f"{text} {_SHEET_ADVICE}", kind="unused-sheets"),) if others else ()


def advice_on_other_sheets(data: Path | pd.DataFrame, options: ReadOptions, file: str) -> str:
    """Write what to do if the chosen sheet is not enough, or "" if no other holds a table."""
    others: list[Grid] = []
    if options.sheet:
        with suppress(InputError):
            sheets = grids_in(data, options.model_copy(update={"sheet": None, "range": None}), file)
            chosen = fold_name(options.sheet)
            others = [g for g in sheets if fold_name(g.sheet) != chosen and _holds_figures(g)]
    if not others:
        return ""
    return (
        f"Other sheets hold tables: {_sheet_names(others, most=5)}. A recipe joins costs and "
        "production from different sheets, and `doublings inspect` drafts one."
    )


def only_sheet(sheets: list[Grid], file: str, options: ReadOptions) -> Grid:
    """Give the one of a file's sheets that holds a table, or ask the user to choose."""
    if not sheets:
        raise InputError("there is nothing in it to read.", kind="empty-file", at=file)
    if len(sheets) == 1:
        return sheets[0]
    tables = [grid for grid in sheets if _format_of(grid, options)]
    # A cover sheet may have a word such as "Date" in it, and no table.
    if not any(_holds_figures(grid, least=1) for grid in tables):
        filled = [grid for grid in sheets if _holds_figures(grid)]
        dated = [grid for grid in sheets if yearly_tables_in(grid, options)]
        tables = (
            [grid for grid in dated if grid in filled] or tables or dated or filled or sheets[:1]
        )
    # A stray word must not single out one of several sheets that are laid out alike.
    alike = [
        grid for grid in sheets if grid.texts(0) == tables[0].texts(0) and _holds_figures(grid)
    ]
    if len(tables) > 1 or (len(alike) > 1 and sum(map(bool, alike[0].texts(0))) > 1):
        listed = [grid for grid in sheets if grid in tables or _holds_figures(grid)]
        raise several_sheets_error(listed, "a table", file)
    [used] = tables
    return replace(used, warnings=used.warnings + unused_sheet_warnings(used, sheets))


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
                f"it has several entities. {suggestion('', entities)} Pick one with --entity NAME.",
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


def _declare(reading: Reading, label: str, value: str, own: pd.Series, strict: bool) -> None:
    """Give the rows a declared money or unit. `own` has what each states, or "".

    Where the rows differ, the declaration fills in those that leave it open. It never gives one
    currency's rows the name of another beside it. Otherwise it overrides the file.
    """
    rows = reading.rows
    figures = list(AMOUNT_ROLES) if label == "production_unit" else ["cost"]
    found = set(own[rows.reindex(columns=figures).notna().any(axis=1)].unique())
    fills = strict or label == "currency" or (label == "price_year" and "" in found)
    if fills and len(found) > 1 and value not in ("none", "unknown"):
        rows[label] = own.mask(own == "", value)
        if "" not in found:
            text = f"Each row has its own {label}, so the declared {value} was not applied."
            reading.warnings.append(Message(text, kind="declaration-not-applied"))
        return
    rows[label] = value
    others = set(own.unique()) - {"", value}
    if label in ("cost_per", "production_unit"):
        # Mt is declared for "mt" on the advice of a warning.
        others = {
            u for u in others if not same_unit(u, value) and (u.lower(), value) != ("mt", "Mt")
        }
    if others:
        reading.warnings.append(overridden_warning(label, min(others), value))


def apply_declarations(reading: Reading, options: ReadOptions, file: str) -> None:
    """Give the reading's rows the declared money and units, and check those that they state."""
    rows = reading.rows
    for label, declared, clean, advice in (
        ("currency", options.currency, clean_currency, "Use a code such as USD, or none."),
        ("price_year", options.price_year, clean_price_year, "Use a year, nominal or unknown."),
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
            own = rows[label].map(cleaned).fillna("").astype("str")
            _declare(reading, label, value, own, options.strict)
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
