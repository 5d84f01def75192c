"""The work of `doublings refresh`: getting each URL again, and holding what trips a wire."""

import shutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from doublings.errors import InputError, RefreshHeld, typed
from doublings.files import content_hash, safe_name, write_atomically
from doublings.history.refresh_summary import keep_last_inputs
from doublings.history.surprises import misses_of_last_release, prepare_with_editions
from doublings.messages import Message
from doublings.prepare.sources.ingest import Input, read_input
from doublings.prepare.sources.row_checks import row_faults
from doublings.prepare.units import to_one_unit
from doublings.readers.summary import summarise_reading
from doublings.settings.sources import Source
from doublings.settings.vintages import Drafting, Vintage
from doublings.study.config import load_sources
from doublings.study.downloads import Downloader
from doublings.study.drafting import Drafter, EarlierTerms
from doublings.study.editions import edition_tripwires, last_vintage, outdated_declarations
from doublings.study.git_and_dvc import HELD_FOLDER
from doublings.study.line_ends import as_recorded
from doublings.study.snapshots import finish_interrupted_store, is_edited_by_hand, restore_snapshots
from doublings.study.storing import (
    DECLARATION_KEYS,
    entry_for,
    entry_with,
    store_vintages,
    vintage_with_bytes,
)
from doublings.study.terms import as_given
from doublings.study.vintage_records import SourceHistories


@dataclass
class _Edition:
    """What a server sent, if it is not the source's current vintage."""

    item: Input
    entry: Source
    contents: list[bytes]
    known: Vintage | None
    rows: pd.DataFrame | None = None
    """The rows, or None if the edition cannot be read as it is declared."""
    read_as: list[str] = field(default_factory=list)
    tripped: list[Message] = field(default_factory=list)
    drafting: Drafting | None = None
    notes: list[Message] = field(default_factory=list)
    """What was drafted again for it, and the doubts about that."""


def _download(
    aside: Path, url: str, downloader: Downloader, accept: bool
) -> tuple[bytes, bytes | None]:
    if accept and (aside / "file").is_file():
        # What is accepted is what was looked at, whatever the server has by now.
        metadata = (aside / "metadata").read_bytes() if (aside / "metadata").is_file() else None
        return (aside / "file").read_bytes(), metadata
    answer = downloader.download(url)
    shutil.rmtree(aside, ignore_errors=True)
    return answer


def _read_edition(root: Path, edition: _Edition, source: Source, drafting: Drafting | None) -> None:
    """Read an edition by the source's terms, which are drafted again where it states others."""
    name, guessing = edition.item.name, edition.item
    command = f"doublings add {typed(source.url or '')} --id {typed(name)}"
    is_new = bool(source.sha256 and not edition.known)
    last = last_vintage(root, name, source) if is_new else None
    if is_new and drafting:
        earlier = EarlierTerms(edition.entry, drafting, last)
        settled = Drafter(
            edition.item, as_given(edition.entry, drafting), earlier, command
        ).settle()
        edition.entry, edition.drafting = settled.entry, settled.drafting
        edition.notes = [*settled.notes, *settled.doubts]
        edition.item = replace(edition.item, declared=settled.entry)
        guessing = replace(edition.item, declared=settled.guessing)
    reading = read_input(edition.item, name)
    if source.kind == "series" and (
        faults := row_faults(to_one_unit(reading.rows, ()), need_money=True)
    ):
        raise InputError(*faults)
    keys = set(DECLARATION_KEYS)
    if is_new and (outdated := outdated_declarations(last, drafting, guessing, keys, command)):
        raise InputError(*outdated)
    edition.rows, edition.read_as = reading.rows, list(summarise_reading(reading))


def _new_edition(
    root: Path, histories: SourceHistories, name: str, downloader: Downloader, accept: bool
) -> _Edition | Message:
    """Download a source into the folder of held files and read it, or say that it is unchanged."""
    source, aside = histories.sources[name], root / HELD_FOLDER / safe_name(name)
    sent, metadata = _download(aside, source.url or "", downloader, accept)
    content = as_recorded(root, histories, name, sent)
    if source.pinned_sha256 not in (None, content_hash(content)):
        raise InputError(f"the bytes of {source.url} are not the pinned ones.", kind="pinned-bytes")
    known = vintage_with_bytes(root, histories, name, content, metadata)
    if source.sha256 and known == histories.recorded(source):
        if content != sent:
            return Message("the same data, with other line ends.", kind="same-data", at=name)
        return Message("unchanged.", kind="source-unchanged", at=name)
    since = aside / "since"
    if since.is_file() and since.read_text() != str(source.sha256):
        raise InputError(
            "its vintage has changed since this edition was held. Refresh again.",
            kind="outdated-hold",
        )
    write_atomically(since, str(source.sha256))
    entry = entry_with(entry_for(root, histories, name, known, content, metadata), url=source.url)
    if metadata:
        write_atomically(aside / "metadata", metadata)
    write_atomically(aside / "file", content)
    beside = aside / "metadata" if metadata else None
    item = Input(aside / "file", name, f"{HELD_FOLDER}/{aside.name}/file", entry, beside)
    edition = _Edition(item, entry, list(filter(None, (content, metadata))), known)
    try:
        _read_edition(root, edition, source, histories.drafting_of(name))
    except InputError as error:
        # Accepting cannot make a file readable, or settle what its money is.
        if accept:
            raise
        edition.tripped += error.faults
    return edition


def _check_tripwires(
    root: Path, histories: SourceHistories, editions: Mapping[str, _Edition]
) -> None:
    readable = {
        name: edition.item for name, edition in editions.items() if edition.rows is not None
    }
    misses = misses_of_last_release(root, readable)
    for name, edition in editions.items():
        source = histories.sources[name]
        if source.sha256 and edition.rows is not None:
            last = last_vintage(root, name, source)
            edition.tripped += edition_tripwires(root, last, edition.rows, misses.get(name, {}))
        edition.tripped += [
            Message(
                f"{file} was edited by hand, and the new edition would take the edit's place.",
                kind="edited-locally",
            )
            for file, sha in source.hashes().items()
            if sha and is_edited_by_hand(root, file, sha)
        ]


def _build_faults(root: Path, editions: Mapping[str, Input]) -> list[Message]:
    """List the faults that would keep the series from being prepared with these editions."""
    try:
        prepare_with_editions(root, editions)
    except InputError as error:
        return [Message(line, fault.kind) for fault in error.faults for line in fault.splitlines()]
    except OSError as error:
        return [Message(line, kind="unreadable-file") for line in str(error).splitlines()]
    return []


def _vintage_of(name: str, edition: _Edition, first: bool, reason: str | None) -> Vintage:
    tripped = tuple(map(str, edition.tripped))
    entry = entry_with(edition.entry, accepted=tripped)
    if edition.known:
        updates = {"source": name, "entry": entry, "reason": reason or edition.known.reason}
        return edition.known.model_copy(update=updates)
    usual = "accepted by hand" if tripped else "the first download" if first else "no wire tripped"
    return Vintage(
        source=name,
        entry=entry,
        drafting=edition.drafting,
        read_as=tuple(edition.read_as),
        reason=reason or usual,
        tripwires=tripped,
    )


def refresh(
    root: Path,
    downloader: Downloader,
    accept: bool,
    reason: str | None,
    say: Callable[[str], None],
) -> tuple[list[Message], list[Message]]:
    """Get every URL source again, and store the new vintages if none trips a wire.

    Args:
        root: The study.
        downloader: What gets each URL.
        accept: Whether to take the editions that were held, and any that trip a wire.
        reason: The reason to record with each vintage.
        say: A function that is called with each line of progress.

    Returns:
        The news of each source, and the faults of those that failed. A failure does not keep the
        other sources from being taken.

    Raises:
        RefreshHeld: A wire tripped, or the study could not be built, and nothing was stored.
    """
    finish_interrupted_store(root)
    sources = load_sources(root)
    restore_snapshots(root, sources.fetched())
    histories = SourceHistories(root, sources)
    news: list[Message] = []
    failures: list[Message] = []
    editions: dict[str, _Edition] = {}
    for name, source in sources.sources.items():
        if not source.url or (source.sha256 and source.sha256 == source.pinned_sha256):
            continue
        say(f"Getting {name}")
        try:
            edition = _new_edition(root, histories, name, downloader, accept)
        except InputError as error:
            failures += [fault.within(name) for fault in error.faults]
            continue
        if isinstance(edition, Message):
            news.append(edition)
            continue
        editions[name] = edition
        if edition.known:
            news.append(
                Message(f"vintage {edition.entry.vintage} again.", kind="known-vintage", at=name)
            )
        else:
            news.append(Message("a new vintage.", kind="new-vintage", at=name))
        news += [note.within(name) for note in edition.notes]
    if editions:
        _check_tripwires(root, histories, editions)
    held = [
        Message(f"{name} is held: {wire}", wire.kind)
        for name, new in editions.items()
        for wire in new.tripped
    ]
    if editions and not held and not accept:
        faults = _build_faults(root, {name: new.item for name, new in editions.items()})
        # A study that could not be built before is no worse for the new vintages.
        if faults and not _build_faults(root, {}):
            held += [
                Message(f"Held, as the study could not be built: {fault}", fault.kind)
                for fault in faults
            ]
    if held and not accept:
        raise RefreshHeld(
            *news,
            *failures,
            *held,
            f"Nothing was changed. See {HELD_FOLDER}, then `doublings refresh --accept`.",
            kind="refresh-held",
        )
    if editions:
        keep_last_inputs(root)
        vintages = [
            _vintage_of(name, new, not sources.sources[name].sha256, reason)
            for name, new in editions.items()
        ]
        store_vintages(
            root, vintages, (content for new in editions.values() for content in new.contents)
        )
    shutil.rmtree(root / HELD_FOLDER, ignore_errors=True)
    return news, failures
