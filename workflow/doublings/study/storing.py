"""Making a vintage the one that the config names.

The bytes are kept first and the config is written last, in one step. So an interrupted command has
either happened or not, and the next one has no copy of the config to put over an edit.
"""

import datetime
import json
import logging
import shutil
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from doublings.errors import InputError
from doublings.files import content_hash, file_hash, safe_name, write_atomically
from doublings.messages import Message
from doublings.readers.formats.owid import same_edition
from doublings.settings.base import parse
from doublings.settings.reading import ReadOptions
from doublings.settings.sources import Declarations, Source
from doublings.settings.vintages import Vintage
from doublings.study.config import SOURCES, load_sources, read_yaml, yaml_text
from doublings.study.git_and_dvc import HELD
from doublings.study.snapshots import UNFINISHED, edited, finish_pending, put_in_place
from doublings.study.vintage_bytes import Shelf
from doublings.study.vintage_records import (
    Histories,
    note_reading,
    read_record,
    record_of,
    write_record,
)

DECLARED = tuple(Declarations.model_fields)
OF_READING = (*ReadOptions.model_fields, "kind", "map", "corrections")
"""The declarations that describe a file, as against the analyst's choice of years and the like."""
# Lines that two sources can share lie between lines that they cannot. Git would otherwise keep
# them out of a conflict, and one of two entries that were added at once would lose them.
_OF_VINTAGE = (
    *("file", *DECLARED, "url", "origin", "retrieved", "vintage", "accepted"),
    *("metadata", "metadata_sha256", "sha256"),
)
_log = logging.getLogger(__name__)


def changed(entry: Source, **values: Any) -> Source:
    return parse(Source, entry.model_dump(exclude_defaults=True) | values)


def taken_from(entry: Source, other: Source, keys: Collection[str]) -> Source:
    return entry.model_copy(update={key: getattr(other, key) for key in keys})


def in_file(entry: Source, file: str) -> Source:
    metadata = entry.metadata if file == entry.file else f"{file}.metadata.json"
    return changed(entry, file=file, metadata=metadata if entry.metadata else None)


def as_last_read(root: Path, name: str, entry: Source) -> Source:
    """A declaration typed in since the last build of these bytes may be meant for the next ones."""
    recorded = (root / record_of(entry)).is_file() and read_record(root, record_of(entry))
    if recorded and taken_from(entry, recorded.entry, DECLARED) == entry:
        return entry
    with suppress(OSError, ValueError, LookupError, TypeError, InputError):
        manifest = json.loads((root / "results/manifest.json").read_bytes())
        built = parse(Source, manifest["settings"]["sources"][name])
        if built.hashes() == entry.hashes():
            return taken_from(entry, built, DECLARED)
    return entry


def _files(name: str, suffix: str) -> Iterator[str]:
    for number in count(1):
        yield f"data/raw/{safe_name(name)}{f'-{number}' if number > 1 else ''}{suffix}"


def own_file(root: Path, histories: Histories, name: str, suffix: str, sha: str) -> str:
    """The snapshot's file for a source: one that no other source has, or has had."""
    others = {
        file.casefold()
        for other, entry in histories.sources.items()
        if other != name
        for file in entry.hashes()
    }
    history = histories.of(name)
    last = histories.sources.get(name) or (history[-1].entry if history else None)
    if last and last.file.casefold() not in others:
        return last.file

    def is_free(file: str) -> bool:
        beside = f"{file}.metadata.json"
        if {file.casefold(), beside.casefold()} & others or histories.of_file(file):
            return False
        return not (root / file).exists() or file_hash(root / file) == sha

    return next(filter(is_free, _files(name, PurePosixPath(last.file).suffix if last else suffix)))


def recognised(
    root: Path, histories: Histories, name: str, content: bytes, metadata: bytes | None
) -> Vintage | None:
    """The source's vintage that has these bytes, if there is one."""
    sha, current = content_hash(content), histories.sources.get(name)
    history = histories.of(name)[::-1]
    for vintage in (
        [histories.recorded(current), *history] if current and current.sha256 else history
    ):
        entry = vintage.entry
        if entry.sha256 != sha:
            continue
        if metadata is None or content_hash(metadata) == entry.metadata_sha256:
            return vintage
        if entry.metadata and entry.metadata_sha256:
            found, _ = Shelf(root).get({entry.metadata: entry.metadata_sha256})
            if same_edition(metadata, found.get(entry.metadata)):
                return vintage
    return None


def entry_for(
    root: Path,
    histories: Histories,
    name: str,
    known: Vintage | None,
    content: bytes,
    metadata: bytes | None,
    suffix: str = "",
) -> Source:
    """What a source's entry becomes with these bytes, which `known` says if it had before."""
    sha, current = content_hash(content), histories.sources.get(name)
    file = own_file(root, histories, name, suffix, sha)
    if known and not current:
        return in_file(known.entry, file)
    if known and current:
        same = current.sha256 and histories.recorded(current) == known
        keys = {*_OF_VINTAGE} - {*DECLARED} | {*OF_READING}
        return in_file(current if same else taken_from(current, known.entry, keys), file)
    return changed(
        current or Source(file=file),
        file=file,
        sha256=sha,
        # An earlier edition's metadata would state an earlier price year.
        metadata=f"{file}.metadata.json" if metadata else None,
        metadata_sha256=content_hash(metadata) if metadata else None,
        retrieved=str(datetime.date.today()),
        vintage=1 + max((own.entry.vintage for own in histories.of(name)), default=0),
        accepted=(),
    )


def _set_aside(root: Path, name: str) -> None:
    path = root / name
    aside = path.with_name(f"{path.stem}.edited-{file_hash(path)[:8]}{path.suffix}")
    path.replace(aside)
    text = f"{name} was edited by hand. The edit is kept as data/raw/{aside.name}."
    _log.warning("warning: %s", Message(text, kind="edit-set-aside"))


def _write_entries(root: Path, vintages: Sequence[Vintage]) -> None:
    """Only the keys that change are touched, in the file as it is at this moment."""
    document, today = read_yaml(root, SOURCES), load_sources(root).sources
    for vintage in vintages:
        was, values = (
            today.get(vintage.source),
            vintage.entry.model_dump(mode="json", exclude_defaults=True),
        )
        values["vintage"] = vintage.entry.vintage
        entry = document.setdefault("sources", {}).setdefault(vintage.source, {})
        credits = [] if was else [key for key in values if key not in _OF_VINTAGE]
        for key in (*credits, *_OF_VINTAGE):
            if key not in values:
                entry.pop(key, None)
            elif not was or getattr(was, key) != getattr(vintage.entry, key):
                entry[key] = values[key]
    write_atomically(root / SOURCES, yaml_text(document))


def store(root: Path, vintages: Sequence[Vintage], contents: Iterable[bytes]) -> None:
    """Each becomes its source's vintage. `contents` are the bytes that are not yet on the shelf."""
    shelf, histories = Shelf(root), Histories(root, load_sources(root))
    write_atomically(root / UNFINISHED, b"")
    hashes = {name: sha for own in vintages for name, sha in own.entry.hashes().items() if sha}
    # An edit that is being added must not pass for a vintage before it has a record.
    in_place = {file_hash(root / name) for name in hashes if (root / name).is_file()}
    for content in contents:
        if content_hash(content) not in in_place:
            shelf.keep(content)
    for vintage in vintages:
        if (last := histories.sources.get(vintage.source)) and last.sha256:
            last = in_file(as_last_read(root, vintage.source, last), vintage.entry.file)
            note_reading(root, histories, vintage.source, last)
        write_record(root, vintage)
    for name, sha in hashes.items():
        if edited(root, name, sha):
            _set_aside(root, name)
    _write_entries(root, vintages)
    for name, content in shelf.get(hashes)[0].items():
        put_in_place(root, name, content)
    finish_pending(root)
    for vintage in vintages:
        shutil.rmtree(root / HELD / safe_name(vintage.source), ignore_errors=True)
