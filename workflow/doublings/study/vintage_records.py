"""The record of every vintage: one small file each, so that two people's records never conflict.

A history belongs to a snapshot's file and not to its id, so it follows a source that is renamed.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

from doublings.errors import InputError
from doublings.files import value_hash, write_atomically
from doublings.settings.base import parse_section
from doublings.settings.sources import Source, Sources
from doublings.settings.vintages import Drafting, Vintage
from doublings.study.config import SOURCES, parse_sources, read_yaml, yaml_text
from doublings.study.git_and_dvc import ask_git
from doublings.study.url_secrets import without_keys
from doublings.study.vintage_bytes import VINTAGE_FOLDER

_LISTED = f"listed in {SOURCES}"


def record_file(entry: Source) -> str:
    """Name the file that holds the record of an entry's vintage."""
    name, mark = PurePosixPath(entry.file).name, value_hash([entry.sha256, entry.metadata_sha256])
    return f"{VINTAGE_FOLDER}/{name}.{entry.vintage}.{mark[:8]}.yaml"


def write_record(root: Path, vintage: Vintage) -> None:
    """Write a vintage's record, without any key in its URL, unless it is there already."""
    document = {"format_version": vintage.format_version}
    plain = vintage.model_dump(mode="json", exclude_defaults=True)
    plain["entry"]["vintage"] = vintage.entry.vintage
    if vintage.entry.url:
        plain["entry"]["url"] = without_keys(vintage.entry.url)
    text, path = yaml_text(document | plain), root / record_file(vintage.entry)
    if not path.is_file() or path.read_bytes() != text.encode():
        write_atomically(path, text)


def read_record(root: Path, name: str) -> Vintage:
    """Read the record `root / name`, and refuse one of a later format or without a hash."""
    document = read_yaml(root, name)
    version = document.get("format_version") if isinstance(document, dict) else None
    if isinstance(version, int) and version > 1:
        raise InputError(
            "a later doublings wrote it. Upgrade to read it.", kind="later-format", at=name
        )
    vintage = parse_section(Vintage, document, name)
    if not vintage.entry.sha256:
        raise InputError(
            "it has no sha256. `git checkout` brings the record back.",
            kind="damaged-record",
            at=name,
        )
    return vintage


def _vintages_in_records(root: Path) -> Iterator[Vintage]:
    for path in sorted((root / VINTAGE_FOLDER).glob("*.yaml")):
        yield read_record(root, f"{VINTAGE_FOLDER}/{path.name}")


def _vintages_in_config(sources: Sources) -> Iterator[Vintage]:
    for name, entry in sources.fetched().sources.items():
        yield Vintage(source=name, entry=entry, reason=_LISTED, tripwires=entry.accepted)


def _vintages_in_git(root: Path) -> Iterator[Vintage]:
    """Yield the vintages that earlier commits listed, the latest first."""
    for commit in ask_git(root, "log", "--format=%H", "--", SOURCES).split():
        with suppress(InputError):
            content = ask_git(root, "show", f"{commit}:./{SOURCES}").encode()
            yield from _vintages_in_config(parse_sources(Sources, content, SOURCES)[0])


def _in_order(vintages: Iterable[Vintage]) -> list[Vintage]:
    return sorted(
        vintages, key=lambda vintage: (vintage.entry.vintage, vintage.entry.retrieved or "")
    )


def _number_and_hash(vintage: Vintage) -> tuple[int, str | None]:
    return vintage.entry.vintage, vintage.entry.sha256


class SourceHistories:
    """Every vintage of a study. Those from before there were records are read from git."""

    def __init__(self, root: Path, sources: Sources) -> None:
        self.root, self.sources = root, sources.sources
        self._by_file: dict[str, dict[str, Vintage]] = defaultdict(dict)
        for vintage in (*_vintages_in_records(root), *_vintages_in_config(sources)):
            self._add(vintage)
        lacking: set[tuple[str, int]] = set()
        for name, entry in sources.fetched().sources.items():
            numbers = {vintage.entry.vintage for vintage in self.of(name)}
            lacking |= {(entry.file, n) for n in range(1, max(numbers)) if n not in numbers}
        for vintage in _vintages_in_git(root) if lacking else ():
            if (vintage.entry.file, vintage.entry.vintage) in lacking:
                self._add(vintage)

    def _add(self, vintage: Vintage) -> None:
        self._by_file[vintage.entry.file].setdefault(record_file(vintage.entry), vintage)

    def of_file(self, file: str) -> list[Vintage]:
        """List the vintages that a snapshot's file has held, oldest first."""
        return _in_order(self._by_file.get(file, {}).values())

    def every(self) -> list[Vintage]:
        """List the vintages of all files."""
        return [vintage for file in self._by_file for vintage in self.of_file(file)]

    def recorded(self, entry: Source) -> Vintage:
        """Give the vintage of an entry that is in the config."""
        return self._by_file[entry.file][record_file(entry)]

    def drafting_of(self, name: str) -> Drafting | None:
        """Give what was drafted of a source's current vintage, if it has one that `add` drafted."""
        entry = self.sources.get(name)
        if not (entry and entry.sha256):
            return None
        record = self.recorded(entry)
        # Of two entries that share a file, the record is the first one's.
        first = self.sources.get(record.source) if record.source != name else None
        return None if first and first.file == entry.file else record.drafting

    def _orphaned(self) -> list[list[Vintage]]:
        """List the histories of the files that no source has today."""
        owned = {entry.file for entry in self.sources.values()}
        return [self.of_file(file) for file in self._by_file if file not in owned]

    def _with_earlier_files(self, history: list[Vintage]) -> list[Vintage]:
        """Add the vintages from before a history's file was given a new name."""
        for earlier in sorted(self._orphaned(), key=lambda vintages: -vintages[-1].entry.vintage):
            if history and _number_and_hash(history[0]) == _number_and_hash(earlier[-1]):
                history = earlier[:-1] + history
        return history

    def of(self, name: str) -> list[Vintage]:
        """List a source's vintages, oldest first. It may since have left the config."""
        if name not in self.sources:
            return self.removed().get(name, [])
        return self._with_earlier_files(self.of_file(self.sources[name].file))

    def _with_last_permission(self, history: list[Vintage]) -> list[Vintage]:
        """Mark a history as not redistributable if its last record or its last commit says so.

        A source may have been closed, committed and removed with no command in between.
        """
        file = history[-1].entry.file
        last = next(
            (vintage for vintage in _vintages_in_git(self.root) if vintage.entry.file == file),
            history[-1],
        )
        if last.entry.redistributable and history[-1].entry.redistributable:
            return history
        closed = (
            vintage.entry.model_copy(update={"redistributable": False}) for vintage in history
        )
        return [
            vintage.model_copy(update={"entry": entry})
            for vintage, entry in zip(history, closed, strict=True)
        ]

    def removed(self) -> dict[str, list[Vintage]]:
        """Give the histories that no source has today, by last id, or by file if that is taken."""
        found: dict[str, list[Vintage]] = {}
        listed = {_number_and_hash(vintage) for name in self.sources for vintage in self.of(name)}
        for history in sorted(
            map(self._with_earlier_files, self._orphaned()), key=len, reverse=True
        ):
            if not listed.issuperset(map(_number_and_hash, history)):
                listed.update(map(_number_and_hash, history))
                last = history[-1]
                taken = last.source in self.sources or last.source in found
                name = PurePosixPath(last.entry.file).name if taken else last.source
                found[name] = self._with_last_permission(history)
        return found


def update_record(root: Path, histories: SourceHistories, name: str, entry: Source) -> None:
    """Bring the record of a source's current vintage up to date with edits of its entry."""
    record = histories.recorded(histories.sources[name])
    # Of two entries that share a file, the record is the first one's.
    first = histories.sources.get(record.source) if record.source != name else None
    if not first or first.file != entry.file:
        write_record(root, record.model_copy(update={"source": name, "entry": entry}))
