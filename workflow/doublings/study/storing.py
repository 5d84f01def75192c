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

from ruamel.yaml.comments import CommentedMap, CommentedSeq

from doublings.errors import InputError
from doublings.files import content_hash, file_hash, safe_name, write_atomically
from doublings.messages import Message
from doublings.readers.formats.owid import same_edition
from doublings.settings.base import parse_section
from doublings.settings.reading import ReadOptions
from doublings.settings.sources import Declarations, Source, Sources
from doublings.settings.vintages import Vintage
from doublings.study.config import SOURCES, load_sources, read_yaml, yaml_text
from doublings.study.git_and_dvc import HELD_FOLDER
from doublings.study.snapshots import (
    UNFINISHED,
    finish_interrupted_store,
    is_edited_by_hand,
    write_snapshot,
)
from doublings.study.vintage_bytes import VintageStore
from doublings.study.vintage_records import (
    SourceHistories,
    read_record,
    record_file,
    update_record,
    write_record,
)

DECLARATION_KEYS = tuple(Declarations.model_fields)
READING_KEYS = (*ReadOptions.model_fields, "kind", "map", "corrections")
"""The declarations that describe a file, as against the analyst's choice of years and the like."""
# Lines that two sources can share lie between lines that they cannot. Git would otherwise keep
# them out of a conflict, and one of two entries that were added at once would lose them.
_VINTAGE_KEYS = (
    *("file", *DECLARATION_KEYS, "url", "origin", "retrieved", "vintage", "accepted"),
    *("metadata", "metadata_sha256", "sha256"),
)
_log = logging.getLogger(__name__)


def entry_with(entry: Source, **values: Any) -> Source:
    """Copy an entry with these values, and validate it again."""
    return parse_section(Source, entry.model_dump(exclude_defaults=True) | values)


def with_keys_of(entry: Source, other: Source, keys: Collection[str]) -> Source:
    """Copy an entry with the values that `other` has for `keys`."""
    return entry.model_copy(update={key: getattr(other, key) for key in keys})


def with_file(entry: Source, file: str) -> Source:
    """Copy an entry so that its snapshot is `file`, with any metadata beside that."""
    metadata = entry.metadata if file == entry.file else f"{file}.metadata.json"
    return entry_with(entry, file=file, metadata=metadata if entry.metadata else None)


def as_last_read(root: Path, name: str, entry: Source) -> Source:
    """Give an entry the declarations with which its bytes were last read.

    A declaration typed in since the last build of these bytes may be meant for the next ones.
    """
    recorded = (root / record_file(entry)).is_file() and read_record(root, record_file(entry))
    if recorded and with_keys_of(entry, recorded.entry, DECLARATION_KEYS) == entry:
        return entry
    with suppress(OSError, ValueError, LookupError, TypeError, InputError):
        manifest = json.loads((root / "results/manifest.json").read_bytes())
        built = parse_section(Source, manifest["settings"]["sources"][name])
        if built.hashes() == entry.hashes():
            return with_keys_of(entry, built, DECLARATION_KEYS)
    return entry


def _candidate_files(name: str, suffix: str) -> Iterator[str]:
    for number in count(1):
        yield f"data/raw/{safe_name(name)}{f'-{number}' if number > 1 else ''}{suffix}"


def snapshot_file_for(
    root: Path, histories: SourceHistories, name: str, suffix: str, sha: str
) -> str:
    """Choose the file for a source's snapshot: one that no other source has, or has had."""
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

    return next(
        filter(is_free, _candidate_files(name, PurePosixPath(last.file).suffix if last else suffix))
    )


def vintage_with_bytes(
    root: Path, histories: SourceHistories, name: str, content: bytes, metadata: bytes | None
) -> Vintage | None:
    """Find the source's vintage that has these bytes and this metadata, if there is one."""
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
            found, _ = VintageStore(root).get({entry.metadata: entry.metadata_sha256})
            if same_edition(metadata, found.get(entry.metadata)):
                return vintage
    return None


def entry_for(
    root: Path,
    histories: SourceHistories,
    name: str,
    known: Vintage | None,
    content: bytes,
    metadata: bytes | None,
    suffix: str = "",
) -> Source:
    """Give the entry that a source has with these bytes. `known` is their vintage, if any."""
    sha, current = content_hash(content), histories.sources.get(name)
    file = snapshot_file_for(root, histories, name, suffix, sha)
    if known and not current:
        return with_file(known.entry, file)
    if known and current:
        same = current.sha256 and histories.recorded(current) == known
        keys = {*_VINTAGE_KEYS} - {*DECLARATION_KEYS} | {*READING_KEYS}
        return with_file(current if same else with_keys_of(current, known.entry, keys), file)
    return entry_with(
        current or Source(file=file),
        file=file,
        sha256=sha,
        # An earlier edition's metadata would state an earlier price year.
        metadata=f"{file}.metadata.json" if metadata else None,
        metadata_sha256=content_hash(metadata) if metadata else None,
        retrieved=str(datetime.date.today()),
        vintage=1 + max((vintage.entry.vintage for vintage in histories.of(name)), default=0),
        accepted=(),
    )


def _set_aside(root: Path, name: str) -> None:
    """Rename a snapshot that was edited by hand, so that the edit is not lost."""
    path = root / name
    aside = path.with_name(f"{path.stem}.edited-{file_hash(path)[:8]}{path.suffix}")
    path.replace(aside)
    text = f"{name} was edited by hand. The edit is kept as data/raw/{aside.name}."
    _log.warning("warning: %s", Message(text, kind="edit-set-aside"))


def _on_one_line(value: Any) -> Any:
    """Have a mapping or a list written in brackets, which keeps an entry short."""
    if not isinstance(value, dict | list):
        return value
    written = CommentedMap(value) if isinstance(value, dict) else CommentedSeq(value)
    written.fa.set_flow_style()
    return written


def _section(document: Any, key: str) -> Any:
    """Give the mapping under a key, which may be absent or empty, or be written as a number."""
    written = next((other for other in document if str(other) == key), key)
    if not document.get(written):
        document[written] = {}
    return document[written]


def _write_entries(root: Path, vintages: Sequence[Vintage], recipe: Sources | None) -> None:
    """Write only the keys that change, into `sources.yaml` as it is at this moment."""
    document, today = read_yaml(root, SOURCES), load_sources(root)
    for vintage in vintages:
        was = today.sources.get(vintage.source)
        values = vintage.entry.model_dump(mode="json", exclude_defaults=True)
        values["vintage"] = vintage.entry.vintage
        for key in values.keys() & {"columns", "missing"}:
            values[key] = _on_one_line(values[key])
        entry = _section(_section(document, "sources"), vintage.source)
        credits = [key for key in Source.model_fields if key not in _VINTAGE_KEYS]
        for key in (*(credits if recipe or not was else ()), *_VINTAGE_KEYS):
            if key not in values:
                entry.pop(key, None)
            elif not was or getattr(was, key) != getattr(vintage.entry, key):
                entry[key] = values[key]
    listed = recipe.model_dump(mode="json", exclude_defaults=True) if recipe else {}
    for key, entries in listed.items():
        for name, value in entries.items():
            if getattr(today, key).get(name) != getattr(recipe, key)[name]:
                if isinstance(value, dict):
                    value = {part: _on_one_line(each) for part, each in value.items()}
                _section(document, key)[name] = value
    write_atomically(root / SOURCES, yaml_text(document))


def store_vintages(
    root: Path,
    vintages: Sequence[Vintage],
    contents: Iterable[bytes],
    recipe: Sources | None = None,
) -> None:
    """Make each vintage its source's current one. `contents` are the bytes not yet stored.

    `recipe` has the series and descriptions of the recipe that the vintages come from. They are
    written in the same step, and so are the vintages' credits.
    """
    store, histories = VintageStore(root), SourceHistories(root, load_sources(root))
    write_atomically(root / UNFINISHED, b"")
    hashes = {name: sha for new in vintages for name, sha in new.entry.hashes().items() if sha}
    # An edit that is being added must not pass for a vintage before it has a record.
    in_place = {file_hash(root / name) for name in hashes if (root / name).is_file()}
    for content in contents:
        if content_hash(content) not in in_place:
            store.keep(content)
    for vintage in vintages:
        if (last := histories.sources.get(vintage.source)) and last.sha256:
            last = with_file(as_last_read(root, vintage.source, last), vintage.entry.file)
            update_record(root, histories, vintage.source, last)
        write_record(root, vintage)
    for name, sha in hashes.items():
        if is_edited_by_hand(root, name, sha):
            _set_aside(root, name)
    _write_entries(root, vintages, recipe)
    for name, content in store.get(hashes)[0].items():
        write_snapshot(root, name, content)
    finish_interrupted_store(root)
    for vintage in vintages:
        shutil.rmtree(root / HELD_FOLDER / safe_name(vintage.source), ignore_errors=True)
