"""The work of `doublings log` and `restore`: listing vintages, and going back to one."""

import json
from collections.abc import Iterator
from pathlib import Path

from doublings.errors import InputError, chosen, typed
from doublings.settings.sources import Source
from doublings.settings.vintages import Vintage
from doublings.study.config import SOURCES, load_sources
from doublings.study.snapshots import finish_interrupted_store, is_edited_by_hand
from doublings.study.storing import DECLARATION_KEYS, snapshot_file_for, store_vintages, with_file
from doublings.study.terms import as_given
from doublings.study.url_secrets import without_keys
from doublings.study.vintage_bytes import VintageStore
from doublings.study.vintage_records import SourceHistories
from doublings.tables.declaration import Row


def _source_ids(histories: SourceHistories, source: str | None) -> list[str]:
    known = [*histories.sources, *histories.removed()]
    return known if source is None else chosen([source], known, "source")


def _declarations(entry: Source, *more: str) -> dict[str, str]:
    values = entry.model_dump(
        mode="json", include={*DECLARATION_KEYS, *more}, exclude_defaults=True
    )
    return {
        key: value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        for key, value in values.items()
    }


def log(root: Path, source: str | None) -> Iterator[Row]:
    """Yield the rows of the table `vintages` for one source or for all, each oldest first."""
    finish_interrupted_store(root)
    histories = SourceHistories(root, load_sources(root))
    for name in _source_ids(histories, source):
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
                "declared": ", ".join(
                    f"{key} = {value}"
                    for key, value in _declarations(as_given(entry, vintage.drafting)).items()
                ),
                "read_as": " ".join(vintage.read_as),
            }


def _find_vintage(histories: SourceHistories, name: str, number: int, start: str) -> Vintage:
    history = histories.of(name)
    numbered = [vintage for vintage in history if vintage.entry.vintage == number]
    if not numbered:
        numbers = (
            ", ".join(dict.fromkeys(str(vintage.entry.vintage) for vintage in history)) or "none"
        )
        raise InputError(
            f"{name} has no vintage {number}. It has: {numbers}.", kind="no-such-vintage"
        )
    found = [
        vintage for vintage in numbered if (vintage.entry.sha256 or "").startswith(start.lower())
    ]
    if len({vintage.entry.sha256 for vintage in found}) != 1:
        choices = " or ".join(
            f"--sha256 {(entry.sha256 or '')[:12]} ({entry.url or entry.origin})"
            for entry in (vintage.entry for vintage in numbered)
        )
        cause = "was taken on several branches" if found else "has another hash"
        kind = "ambiguous-vintage" if found else "other-hash"
        raise InputError(f"Vintage {number} of {name} {cause}. Give {choices}.", kind=kind)
    return found[-1]


def restore_vintage(root: Path, name: str, number: int, start: str = "") -> list[str]:
    """Make vintage `number` of the source `name` current, and return lines on what changed.

    `start` is the beginning of its hash, which tells two vintages with one number apart.
    """
    finish_interrupted_store(root)
    histories = SourceHistories(root, load_sources(root))
    vintage = _find_vintage(histories, _source_ids(histories, name)[0], number, start)
    today, entry = histories.sources.get(name), vintage.entry
    if today and today.sha256 and histories.recorded(today) == vintage:
        entry = today
    if today and today.pinned_sha256 not in (None, entry.sha256):
        raise InputError(
            f"{name} is pinned to other bytes. Remove pinned_sha256 in {SOURCES}.",
            kind="pinned-bytes",
        )
    entry = with_file(entry, snapshot_file_for(root, histories, name, "", entry.sha256 or ""))
    wanted = {file: sha for file, sha in entry.hashes().items() if sha}
    for file in wanted:
        if is_edited_by_hand(root, file, today.hashes().get(file) if today else wanted[file]):
            raise InputError(
                f"it was edited by hand, and is never overwritten. Keep the edit as a "
                f"vintage with `doublings add {typed(entry.file)} --id {typed(name)}`, or move the "
                "file away.",
                kind="edited-locally",
                at=file,
            )
    found, reason = VintageStore(root).get(wanted)
    if len(found) < len(wanted):
        raise InputError(
            f"Vintage {number} of {name} cannot be had. {reason}", kind="vintage-unavailable"
        )
    store_vintages(
        root, [vintage.model_copy(update={"source": name, "entry": entry})], found.values()
    )
    before, after = (_declarations(version, "url") for version in (today or entry, entry))
    return [
        f"{name}: vintage {number} in {entry.file}",
        *(
            f"  {key} was {before.get(key, 'not set')} and is {after.get(key, 'not set')}"
            for key in before | after
            if before.get(key) != after.get(key)
        ),
    ]
