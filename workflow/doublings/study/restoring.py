"""Listing a study's vintages, and going back to one."""

import json
from collections.abc import Iterator
from pathlib import Path

from doublings.errors import InputError, chosen, typed
from doublings.settings.sources import Source
from doublings.settings.vintages import Vintage
from doublings.study.config import SOURCES, load_sources
from doublings.study.snapshots import edited, finish_pending
from doublings.study.storing import DECLARED, in_file, own_file, store
from doublings.study.url_secrets import without_keys
from doublings.study.vintage_bytes import Shelf
from doublings.study.vintage_records import Histories
from doublings.tables.declaration import Row


def _names(histories: Histories, source: str | None) -> list[str]:
    known = [*histories.sources, *histories.removed()]
    return known if source is None else chosen([source], known, "source")


def _declared(entry: Source, *more: str) -> dict[str, str]:
    values = entry.model_dump(mode="json", include={*DECLARED, *more}, exclude_defaults=True)
    return {
        key: value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        for key, value in values.items()
    }


def log(root: Path, source: str | None) -> Iterator[Row]:
    """Rows of the table `vintages`: a source at a time, oldest first."""
    finish_pending(root)
    histories = Histories(root, load_sources(root))
    for name in _names(histories, source):
        today = histories.sources.get(name)
        for vintage in histories.of(name):
            current = bool(today and today.sha256 and histories.recorded(today) == vintage)
            entry = today if today and current else vintage.entry
            yield {
                "source": name,
                "vintage": entry.vintage,
                "sha256": entry.sha256,
                "origin": without_keys(entry.url) if entry.url else entry.origin,
                "retrieved": entry.retrieved,
                "current": current,
                "reason": vintage.reason,
                "tripwires": " ".join(vintage.tripwires),
                "declared": ", ".join(f"{key} = {own}" for key, own in _declared(entry).items()),
                "read_as": " ".join(vintage.read_as),
            }


def _one(histories: Histories, name: str, number: int, start: str) -> Vintage:
    history = histories.of(name)
    numbered = [own for own in history if own.entry.vintage == number]
    if not numbered:
        numbers = ", ".join(dict.fromkeys(str(own.entry.vintage) for own in history)) or "none"
        raise InputError(
            f"{name} has no vintage {number}. It has: {numbers}.", kind="no-such-vintage"
        )
    found = [own for own in numbered if (own.entry.sha256 or "").startswith(start.lower())]
    if len({own.entry.sha256 for own in found}) != 1:
        choices = " or ".join(
            f"--sha256 {(own.entry.sha256 or '')[:12]} ({own.entry.url or own.entry.origin})"
            for own in numbered
        )
        cause = "was taken on several branches" if found else "has another hash"
        kind = "ambiguous-vintage" if found else "other-hash"
        raise InputError(f"Vintage {number} of {name} {cause}. Give {choices}.", kind=kind)
    return found[-1]


def restore_vintage(root: Path, name: str, number: int, start: str = "") -> list[str]:
    """Returns what changed. `start` begins the hash, where two vintages have one number."""
    finish_pending(root)
    histories = Histories(root, load_sources(root))
    vintage = _one(histories, _names(histories, name)[0], number, start)
    today, entry = histories.sources.get(name), vintage.entry
    if today and today.sha256 and histories.recorded(today) == vintage:
        entry = today
    if today and today.pinned_sha256 not in (None, entry.sha256):
        raise InputError(
            f"{name} is pinned to other bytes. Remove pinned_sha256 in {SOURCES}.",
            kind="pinned-bytes",
        )
    entry = in_file(entry, own_file(root, histories, name, "", entry.sha256 or ""))
    wanted = {file: sha for file, sha in entry.hashes().items() if sha}
    for file in wanted:
        if edited(root, file, today.hashes().get(file) if today else wanted[file]):
            raise InputError(
                f"it was edited by hand, and is never overwritten. Keep the edit as a "
                f"vintage with `doublings add {typed(entry.file)} --id {typed(name)}`, or move the "
                "file away.",
                kind="edited-by-hand",
                at=file,
            )
    found, reason = Shelf(root).get(wanted)
    if len(found) < len(wanted):
        raise InputError(
            f"Vintage {number} of {name} cannot be had. {reason}", kind="vintage-unavailable"
        )
    store(root, [vintage.model_copy(update={"source": name, "entry": entry})], found.values())
    before, after = (_declared(own, "url") for own in (today or entry, entry))
    return [
        f"{name}: vintage {number} in {entry.file}",
        *(
            f"  {key} was {before.get(key, 'not set')} and is {after.get(key, 'not set')}"
            for key in before | after
            if before.get(key) != after.get(key)
        ),
    ]
