"""Makes a vintage of one file that is added: its entry, its terms and its tripwires."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from doublings.errors import InputError, typed
from doublings.messages import Message
from doublings.prepare.sources.ingest import Input, read_input
from doublings.prepare.sources.money_checks import money_faults
from doublings.prepare.sources.row_checks import row_faults
from doublings.prepare.sources.tripwires import ForecastErrors
from doublings.prepare.units import to_one_unit
from doublings.readers.files.containers import file_content
from doublings.readers.grid import Reading
from doublings.readers.prices.detection import detect_kind
from doublings.readers.summary import summarise_reading
from doublings.settings.base import parse_section
from doublings.settings.sources import ITEM_KINDS, SCENARIO_KINDS, Declarations, Source, Sources
from doublings.settings.vintages import Drafting, Vintage
from doublings.study.config import SOURCES
from doublings.study.drafting import Drafter, EarlierTerms, SettledTerms, without_displaced
from doublings.study.editions import edition_tripwires, last_vintage, outdated_declarations
from doublings.study.line_ends import as_recorded
from doublings.study.revisions import revision_remarks
from doublings.study.snapshots import restore_snapshots
from doublings.study.source_names import FileOrigin
from doublings.study.storing import (
    DECLARATION_KEYS,
    entry_for,
    entry_with,
    vintage_with_bytes,
    with_keys_of,
)
from doublings.study.terms import as_given, terms_of, with_terms
from doublings.study.vintage_records import SourceHistories


@dataclass(frozen=True)
class Request:
    """What `doublings add` is asked to do."""

    place: str
    """A file, a recipe or a URL, as it was typed."""
    source: str | None
    """The source's id. Without one, it follows from the file's name."""
    flags: dict[str, Any]
    """The declarations that were given, by their keys in `sources.yaml`."""
    reason: str | None
    misses: Callable[[Path, Mapping[str, Input]], Mapping[str, ForecastErrors]]
    """The function that sets new editions against the last release's forecasts."""


@dataclass(frozen=True)
class Offer:
    """A file that is to become a vintage of a source."""

    item: Input
    """The file, with the source's id as its name."""
    origin: FileOrigin
    keys: dict[str, Any]
    """The declarations that come with it."""
    about: dict[str, Any] = field(default_factory=dict)
    """Its credits, its URL and the like, where a recipe has them."""
    recipe: str | None = None
    """The recipe that lists it, as seen from the study. Its keys are then all that are declared."""


@dataclass(frozen=True)
class Addition:
    """A vintage that has been read and checked, and is not stored yet."""

    vintage: Vintage
    contents: list[bytes]
    item: Input
    reading: Reading
    lines: list[str]
    """What was understood of it, to print."""
    warnings: list[Message]
    """The doubts about what was guessed, and the tripwires that it set off."""
    replaces: int | None
    """The number of the vintage that the source had until now, if that is another one."""

    def faults_for_a_run(self) -> Iterable[Message]:
        """List the faults of its rows that would stop a run, if no series is joined from it."""
        if self.item.declared.kind in ITEM_KINDS:
            return money_faults(self.reading.rows, need_money=True)
        if self.item.declared.kind == "series":
            return row_faults(to_one_unit(self.reading.rows, ()), need_money=True)
        return []


def stop_warnings(faults: Iterable[Message], additions: Iterable[Addition]) -> list[Message]:
    """Word faults as warnings, for `additions` that are stored all the same, with the way back."""
    warnings = [Message(f"this will stop a run: {fault}", fault.kind) for fault in faults]
    commands = [
        f"`doublings restore {typed(one.item.name)} --vintage {one.replaces}`"
        for one in additions
        if one.replaces is not None
    ]
    if warnings and commands:
        text = f"The edition was stored. To go back to the last one, run {' and '.join(commands)}."
        warnings.append(Message(text, kind="way-back"))
    return warnings


def _doubt_warnings(doubts: list[Message], offer: Offer, command: str) -> list[Message]:
    """Give the doubts about what was guessed, and say that they will not be repeated."""
    if not doubts:
        return []
    how = f"run `{command}` again with the flag"
    if offer.recipe:
        how = "put its key into the recipe and add that again"
    text = (
        f"What was guessed is now stored in {SOURCES}, and no run or report will warn of it again. "
        f"To confirm or change a guess, {how}."
    )
    return [one.within(offer.item.file) for one in (*doubts, Message(text, kind="guess-stored"))]


def _suffix(path: Path) -> str:
    return path.suffix.lower() if re.fullmatch(r"(?i)\.(?!dvc$)[a-z0-9]{1,7}", path.suffix) else ""


def _declarations(entry: Source) -> dict[str, Any]:
    return entry.model_dump(mode="json", include={*DECLARATION_KEYS}, exclude_defaults=True)


def _with_offered_keys(given: Source, offer: Offer, drafting: Drafting | None) -> Source:
    """Put an offer's keys in place of those that the user gave before, and tell the file's kind."""
    keys = dict(offer.keys)
    offered = parse_section(Declarations, keys)
    if offer.recipe:
        given = with_keys_of(given, Source(file=given.file), DECLARATION_KEYS)
    elif drafting and "columns" in keys:
        # One flag may settle one header, and leaves the other columns as they were named.
        given = with_terms(given, without_displaced(terms_of(given), terms_of(offered)))
        keys["columns"] = given.columns | offered.columns
    declared = parse_section(Declarations, _declarations(given) | keys)
    if declared.map and declared.kind not in SCENARIO_KINDS:
        raise InputError(
            "--map is for a file of --kind scenarios or --kind projections.",
            kind="conflicting-options",
        )
    if "kind" not in keys and given.kind not in ("projects", "factors", *SCENARIO_KINDS):
        kind = detect_kind(Path(offer.item.data), offer.item.file, declared)
        keys["kind"] = given.kind if kind == "series" else kind
    return entry_with(given, **keys)


def _refuse_other_than_pinned(entry: Source, offer: Offer) -> None:
    if entry.pinned_sha256 not in (None, entry.sha256):
        raise InputError(
            f"{offer.item.name} is pinned to other bytes. Remove pinned_sha256 in {SOURCES}.",
            kind="pinned-bytes",
            at=offer.item.file,
        )


def prepare_addition(
    root: Path, sources: Sources, histories: SourceHistories, offer: Offer, request: Request
) -> Addition:
    """Read a file as a vintage of its source, or refuse it. Nothing is stored.

    A new source gets strict terms. One that has none, as from an earlier release or a template, is
    read as it has been.
    """
    path, name, shown = Path(offer.item.data), offer.item.name, offer.item.file
    offered, beside = file_content(path, shown), offer.item.metadata
    content = as_recorded(root, histories, name, offered)
    metadata, current = beside.read_bytes() if beside else None, sources.sources.get(name)
    known = vintage_with_bytes(root, histories, name, content, metadata)
    stored = entry_for(root, histories, name, known, content, metadata, _suffix(path))
    stored = entry_with(stored, **({} if known else {"origin": offer.origin.name, "url": None}))
    stored = entry_with(stored, **({"url": offer.origin.url or stored.url} | offer.about))
    _refuse_other_than_pinned(stored, offer)
    is_edition = bool(current and current.sha256 and not known)
    drafting = known.drafting if known else histories.drafting_of(name)
    # With --strict, the user takes over what was drafted.
    adopts = offer.keys.get("strict") and not offer.recipe
    before = stored if adopts else as_given(stored, drafting)
    given = _with_offered_keys(before, offer, drafting)
    if known and stored.metadata and not beside:
        recorded = last_vintage(root, name, stored)
        beside = recorded.metadata if recorded else None
    item = replace(offer.item, declared=stored, metadata=beside)
    last = item if known else None
    if current and is_edition:
        # A snapshot that cannot be had must not keep a source from being added again.
        with suppress(InputError):
            restore_snapshots(root, sources.fetched())
        last = last_vintage(root, name, current)
    command = f"doublings add {typed(str(path) if offer.recipe else shown)} --id {typed(name)}"
    settled = SettledTerms(given, None, given)
    if drafting or not (known or current):
        earlier = EarlierTerms(stored, drafting, last) if drafting else None
        named = offer.keys.get("columns", ())
        drafter = Drafter(item, given, earlier, command, named, confirms_positions=not offer.recipe)
        settled = drafter.settle(same_bytes=bool(known))
    item = replace(item, declared=settled.entry)
    reading, tripped = read_input(item, name), list[Message]()
    now = _declarations(as_given(settled.entry, settled.drafting))
    kept = {
        key: value
        for key, value in _declarations(before).items()
        if now.get(key) == value and (offer.recipe or key not in offer.keys)
    }
    if is_edition:
        guessing = replace(item, declared=settled.guessing)
        if faults := outdated_declarations(last, drafting, guessing, set(kept), command):
            raise InputError(*faults, at=shown)
        misses = request.misses(root, {name: item}).get(name, {})
        tripped = edition_tripwires(root, last, reading.rows, misses)
    vintage = known or Vintage(
        source=name,
        entry=settled.entry,
        folder=offer.origin.folder,
        reason="added by hand",
        tripwires=tuple(map(str, tripped)),
    )
    summary = summarise_reading(settled.guessed or reading)
    read_as = tuple(map(str, (*summary, *settled.doubts)))
    if known and drafting and settled.entry == stored:
        read_as = known.read_as
    updates = {
        "source": name,
        "entry": settled.entry,
        "drafting": settled.drafting,
        "recipe": offer.recipe or vintage.recipe,
        "read_as": read_as,
        "reason": request.reason or vintage.reason,
    }
    remarks = _remarks(settled, {} if offer.recipe else kept, bool(known), content != offered)
    remarks += revision_remarks(last, reading.rows) if is_edition else []
    entry = settled.entry
    head = f"{name}: vintage {entry.vintage} in {entry.file}, {entry.kind} ({reading.format})"
    lines = [head, *(f"  {line}" for line in (*remarks, *summary)), *_describe_rows(reading)]
    contents = list(filter(None, (content, metadata)))
    warnings = [*_doubt_warnings(settled.doubts, offer, command), *tripped]
    replaces = current.vintage if current and current.sha256 not in (None, entry.sha256) else None
    vintage = vintage.model_copy(update=updates)
    return Addition(vintage, contents, item, reading, lines, warnings, replaces)


def _remarks(
    settled: SettledTerms, kept: Mapping[str, Any], known: bool, other_line_ends: bool
) -> list[str]:
    """Say whether the bytes are new, and where the entry's keys came from."""
    remarks, number = list[str](), settled.entry.vintage
    if known and other_line_ends:
        text = f"This is the same data as vintage {number}, with other line ends."
        remarks.append(Message(text, kind="same-data"))
    elif known:
        text = f"These bytes were already recorded as vintage {number}."
        remarks.append(Message(text, kind="known-vintage"))
    remarks += [f"kept from before: {key} = {value}" for key, value in kept.items()]
    if settled.drafting and "strict" in settled.drafting.drafted:
        keys = dict.fromkeys(key.partition(".")[0] for key in settled.drafting.drafted)
        text = f"It will be read by its keys alone. Drafted in {SOURCES}: {', '.join(keys)}."
        remarks.append(Message(text, kind="stored-strictly"))
    return remarks + settled.notes


def _describe_rows(reading: Reading) -> list[str]:
    lines = []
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
