"""The work of `doublings add`: taking a file or a URL into a study as a vintage of a source."""

import re
import tempfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from doublings.errors import InputError, typed
from doublings.messages import Message
from doublings.prepare.lots_and_projects import money_faults
from doublings.prepare.sources.ingest import Input, read_input
from doublings.prepare.sources.row_checks import row_faults
from doublings.prepare.sources.tripwires import ForecastErrors
from doublings.prepare.units import to_one_unit
from doublings.readers.files.containers import file_content
from doublings.readers.formats.owid import metadata_beside
from doublings.readers.grid import Reading
from doublings.readers.prices.detection import detect_kind
from doublings.readers.prices.fred import currency_of_code
from doublings.readers.summary import summarise_reading
from doublings.settings.base import parse_section
from doublings.settings.sources import ITEM_KINDS, SCENARIO_KINDS, Declarations
from doublings.settings.vintages import Vintage
from doublings.study.config import SOURCES, load_settings, load_sources
from doublings.study.downloads import Downloader
from doublings.study.editions import contradicted_declarations, edition_tripwires, last_vintage
from doublings.study.snapshots import finish_interrupted_store, recorded_hashes, restore_snapshots
from doublings.study.source_names import FileOrigin, default_id, file_name
from doublings.study.storing import (
    DECLARATION_KEYS,
    entry_for,
    entry_with,
    store_vintages,
    vintage_with_bytes,
)
from doublings.study.vintage_records import SourceHistories


@dataclass(frozen=True)
class Request:
    """What `doublings add` is asked to do."""

    place: str
    """A file or a URL, as it was typed."""
    source: str | None
    """The source's id. Without one, it follows from the file's name."""
    flags: dict[str, Any]
    """The declarations that were given, by their keys in `sources.yaml`."""
    reason: str | None
    misses: Callable[[Path, Mapping[str, Input]], Mapping[str, ForecastErrors]]
    """The function that sets new editions against the last release's forecasts."""


def add(
    root: Path, request: Request, advance: Callable[[int, int], None]
) -> tuple[list[str], list[Message]]:
    """Store a file or a URL as a source's current vintage.

    Returns the lines that say what was understood of it, and the warnings. `advance` is called with
    the bytes received and the bytes due of a download.
    """
    place = request.place
    finish_interrupted_store(root)
    if not re.match("https?://", place):
        return _add_file(
            root, request, Path(place), FileOrigin.of_file(root, Path(place)), request.flags
        )
    content, metadata = Downloader(root, load_settings(root).refresh, None, advance).download(place)
    name, flags = Path(file_name(place) or "download"), request.flags
    if metadata:
        name = name.with_suffix(".csv")
    # FRED's API does not repeat which series it answers with.
    is_fred = "series_id=" in place and "columns" not in flags
    if is_fred and (currency := currency_of_code(name.stem)):
        flags = {"currency": currency} | flags
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, name.name)
        path.write_bytes(content)
        if metadata:
            path.with_name(f"{path.stem}.metadata.json").write_bytes(metadata)
        return _add_file(root, request, path, FileOrigin(path.name, url=place), flags)


def _suffix(path: Path) -> str:
    return path.suffix.lower() if re.fullmatch(r"(?i)\.(?!dvc$)[a-z0-9]{1,7}", path.suffix) else ""


def _add_file(
    root: Path, request: Request, path: Path, origin: FileOrigin, flags: dict[str, Any]
) -> tuple[list[str], list[Message]]:
    shown, beside, sources = request.place, metadata_beside(path), load_sources(root)
    content, metadata = file_content(path, shown), beside.read_bytes() if beside else None
    # Two entries that disagree about a file must be settled first.
    recorded_hashes(sources)
    histories = SourceHistories(root, sources)
    name = request.source or default_id(root, histories, origin, content)
    earlier = sources.sources.get(name)
    known = vintage_with_bytes(root, histories, name, content, metadata)
    entry = entry_for(root, histories, name, known, content, metadata, _suffix(path))
    kept = entry.model_dump(
        mode="json", include={*DECLARATION_KEYS} - {*flags}, exclude_defaults=True
    )
    declared = parse_section(Declarations, kept | flags)
    if declared.map and declared.kind not in SCENARIO_KINDS:
        raise InputError(
            "--map is for a file of --kind scenarios or --kind projections.",
            kind="conflicting-options",
        )
    kind = detect_kind(path, shown, declared)
    provenance = {"origin": origin.name, "url": None} if not known else {}
    keeps_kind = kind == "series" or entry.kind in ("projects", "factors", *SCENARIO_KINDS)
    entry = entry_with(entry, **(provenance | {"kind": entry.kind if keeps_kind else kind} | flags))
    entry = entry_with(entry, url=origin.url or entry.url)
    if entry.pinned_sha256 not in (None, entry.sha256):
        raise InputError(
            f"{name} is pinned to other bytes. Remove pinned_sha256 in {SOURCES}.",
            kind="pinned-bytes",
            at=shown,
        )
    if known and entry.metadata and not beside:
        recorded = last_vintage(root, name, entry)
        beside = recorded.metadata if recorded else None
    new = Input(path, name, shown, entry, beside)
    reading, tripped = read_input(new, name), []
    if earlier and earlier.sha256 and not known:
        # A snapshot that cannot be had must not keep a source from being added again.
        with suppress(InputError):
            restore_snapshots(root, sources.fetched())
        last = last_vintage(root, name, earlier)
        command = f"doublings add {typed(shown)} --id {typed(name)}"
        if faults := contradicted_declarations(last, new, set(kept), command):
            raise InputError(*faults, at=shown)
        misses = request.misses(root, {name: new}).get(name, {})
        tripped = edition_tripwires(root, last, reading.rows, misses)
    vintage = known or Vintage(
        source=name,
        entry=entry,
        folder=origin.folder,
        reason="added by hand",
        tripwires=tuple(map(str, tripped)),
    )
    updates = {"source": name, "entry": entry, "read_as": tuple(summarise_reading(reading))}
    updates["reason"] = request.reason or vintage.reason
    store_vintages(root, [vintage.model_copy(update=updates)], filter(None, (content, metadata)))
    lines = [f"{name}: vintage {entry.vintage} in {entry.file}, {entry.kind} ({reading.format})"]
    if known:
        lines.append(f"  These bytes were already recorded as vintage {entry.vintage}.")
    lines += [f"  kept from before: {key} = {value}" for key, value in kept.items()]
    series = entry.kind == "series"
    bad_rows: Iterable[Message] = (
        row_faults(to_one_unit(reading.rows, ()), need_money=True) if series else []
    )
    if entry.kind in ITEM_KINDS:
        bad_rows = money_faults(reading.rows, need_money=True)
    stops = [Message(f"this will stop a run: {fault}", fault.kind) for fault in bad_rows]
    return lines + _describe_reading(reading), tripped + stops


def _describe_reading(reading: Reading) -> list[str]:
    lines = [f"  {line}" for line in summarise_reading(reading)]
    labels = [
        name
        for name in ("currency", "price_year", "cost_per", "production_unit")
        if name in reading.rows
    ]
    series = "technology" in reading.rows
    selected = reading.rows[~reading.rows["outside"]] if series else reading.rows
    for name, rows in selected.groupby("technology" if series else "currency"):
        stated = (f"{label} {'/'.join(rows[label].unique()) or 'not stated'}" for label in labels)
        years = f"{rows['year'].min():g}–{rows['year'].max():g}"
        facts = [f"{len(rows)} rows", years if rows["year"].notna().any() else "no years", *stated]
        lines.append(f"  {name}: {', '.join(facts)}")
    if "scenario" in selected:
        lines.append(f"  scenarios: {', '.join(selected['scenario'].unique())}")
    return lines + [f"  {note}" for note in reading.notes + reading.warnings]
