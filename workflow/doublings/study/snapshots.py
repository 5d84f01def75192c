"""The snapshots in `data/raw/`: making them the vintages that the config names."""

import json
import logging
import shutil
from contextlib import suppress
from pathlib import Path

from doublings.errors import InputError
from doublings.files import file_hash, write_atomically
from doublings.messages import Message
from doublings.settings.base import parse_section
from doublings.settings.sources import Sources
from doublings.settings.vintages import Vintage
from doublings.study.config import SOURCES, load_sources, parse_yaml
from doublings.study.dvc_pointers import (
    dvc_add,
    ignore_all_but_pointers,
    md5_in_pointer,
    md5_of,
    write_pointer,
)
from doublings.study.git_and_dvc import WORK_FOLDER
from doublings.study.vintage_bytes import VintageStore, is_vintage
from doublings.study.vintage_records import SourceHistories, record_file, write_record

UNFINISHED = f"{WORK_FOLDER}/storing"
"""A file that exists while snapshots, pointers and records may be behind the config."""
_JOURNAL = f"{WORK_FOLDER}/pending.json"
"""The file that an interrupted command of the first release left."""
_log = logging.getLogger(__name__)


def recorded_hashes(sources: Sources) -> dict[str, str | None]:
    """Give the SHA-256 that the config names for each snapshot, or None where it names none.

    Entries may share a file, as for the sheets of a workbook, but may not disagree on its hash.
    """
    hashes: dict[str, str | None] = {}
    owners: dict[str, str] = {}
    for name, source in sources.sources.items():
        for file, sha in source.hashes().items():
            if sha and hashes.get(file) not in (None, sha):
                raise InputError(
                    f"{owners[file]} and {name} give two hashes for {file}, so one of "
                    "them would be built from the other's data. Give one of them another `file`.",
                    kind="two-hashes",
                    at=SOURCES,
                )
            if not hashes.get(file):
                hashes[file], owners[file] = sha, name
    return hashes


def is_edited_by_hand(root: Path, name: str, sha: str | None) -> bool:
    """Tell whether a snapshot holds bytes that are neither those of `sha` nor any vintage."""
    if not (root / name).is_file():
        return False
    found = file_hash(root / name)
    return found != sha and not is_vintage(root, found)


def _outdated_snapshots(root: Path, sources: Sources) -> dict[str, str]:
    """Find the snapshots that are missing or hold another vintage, and the hashes they need."""
    hashes = recorded_hashes(sources)
    waiting = [s.file for s in sources.sources.values() if s.url and hashes[s.file] != s.sha256]
    waiting += [name for name, sha in hashes.items() if not (sha or (root / name).is_file())]
    if waiting:
        raise InputError(
            "it has not been fetched yet. Run `doublings refresh`.",
            kind="not-fetched",
            at=waiting[0],
        )
    due = {}
    for name, sha in hashes.items():
        found = file_hash(root / name) if (root / name).is_file() else None
        if sha and found != sha and (found is None or is_vintage(root, found)):
            due[name] = sha
    return due


def write_snapshot(root: Path, name: str, content: bytes) -> None:
    """Replace a snapshot and keep its old bytes. The caller has made sure they are no edit."""
    if (root / name).is_file():
        VintageStore(root).keep((root / name).read_bytes())
    write_atomically(root / name, content)


def _unavailable_fault(root: Path, sources: Sources, name: str, reason: str) -> Message:
    owner, source = next(pair for pair in sources.sources.items() if name in pair[1].hashes())
    state = "it holds another vintage" if (root / name).is_file() else "it is missing"
    return Message(
        f"{state}, and vintage {source.vintage} of {owner}, which the config names, "
        f"cannot be had. {reason} Adding the same file again also brings it back.",
        kind="vintage-unavailable",
        at=name,
    )


def restore_snapshots(root: Path, sources: Sources) -> None:
    """Bring back each snapshot's recorded vintage, and leave an edit by hand as it is.

    No file that git tracks is changed, unless it is a pointer that is missing or spoilt.
    """
    store, due = VintageStore(root), _outdated_snapshots(root, sources)
    found, reason = store.get(due)
    for name, content in found.items():
        if (root / name).is_file():
            text = f"{name} held another vintage; the recorded one is restored."
            _log.warning("note: %s", Message(text, kind="snapshot-restored"))
        write_snapshot(root, name, content)
    if (root / ".dvc").is_dir():
        store.refill()
        for name, sha in recorded_hashes(sources.fetched()).items():
            path = root / name
            if not md5_in_pointer(path) and path.is_file() and file_hash(path) == sha:
                write_pointer(path, path.read_bytes())
        # What came from the starter table or a spare copy must be there for `dvc push`.
        if uncached := [
            name
            for name, content in found.items()
            if md5_in_pointer(root / name) == md5_of(content) and not store.cached(name)
        ]:
            dvc_add(root, *uncached)
    if lost := [name for name in due if name not in found]:
        raise InputError(*(_unavailable_fault(root, sources, name, reason) for name in lost))


def record_and_track_vintages(root: Path, sources: Sources) -> None:
    """Give every vintage a record and a place under DVC, and every snapshot the right pointer."""
    store, vintages = VintageStore(root), SourceHistories(root, sources).every()
    ignore_all_but_pointers(root / "data/raw")
    for vintage in vintages:
        if not (root / record_file(vintage.entry)).is_file():
            write_record(root, vintage)
    for name, sha in recorded_hashes(sources).items():
        if sha and (path := store.find(sha, name)):
            write_pointer(root / name, path.read_bytes())
    store.track([(name, sha) for v in vintages for name, sha in v.entry.hashes().items() if sha])


def _recover_journal(root: Path) -> None:
    """Keep a journal's files as vintages, and drop its config, which may predate an edit."""
    pending = json.loads((root / _JOURNAL).read_text())
    sources = parse_section(Sources, parse_yaml(pending["sources"].encode(), _JOURNAL), _JOURNAL)
    for name in pending["files"]:
        VintageStore(root).keep((root / WORK_FOLDER / name).read_bytes())
    for name, entry in sources.fetched().sources.items():
        if entry.file in pending["files"]:
            write_record(root, Vintage(source=name, entry=entry, reason="an interrupted command"))
    write_atomically(root / UNFINISHED, b"")
    (root / _JOURNAL).unlink()
    shutil.rmtree(root / WORK_FOLDER / "data", ignore_errors=True)


def finish_interrupted_store(root: Path) -> None:
    """Finish storing what an interrupted command began.

    All follows from the config as it stands, so edits made since the interruption stay.
    """
    if (root / _JOURNAL).is_file():
        _recover_journal(root)
    if (root / UNFINISHED).exists():
        sources = load_sources(root).fetched()
        record_and_track_vintages(root, sources)
        # A vintage that cannot be had is for the command that needs it to report.
        with suppress(InputError):
            restore_snapshots(root, sources)
        (root / UNFINISHED).unlink()


def present_hashes(root: Path, sources: Sources) -> dict[str, str]:
    """Give the SHA-256 of each snapshot as it is on disk, and refuse one that breaks its pin."""
    hashes = {name: file_hash(root / name) for name in recorded_hashes(sources)}
    for source in sources.sources.values():
        if source.pinned_sha256 not in (None, hashes[source.file]):
            raise InputError(
                "these are not the pinned bytes. Move the file away, and the next "
                "command restores them.",
                kind="pinned-bytes",
                at=source.file,
            )
    return hashes
