"""Where a file comes from, and the id that it gets if none is given."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qs, unquote, urlsplit

from doublings.errors import InputError, typed
from doublings.settings.vintages import Vintage
from doublings.study.line_ends import with_plain_line_ends
from doublings.study.vintage_bytes import VintageStore
from doublings.study.vintage_records import SourceHistories

_WORLD_BANK = re.compile(r"(?i)(?:/countr(?:y|ies)/([^/]+))?/indicators?/([^/]+\.[^/]+)/?$")


def last_url_segment(url: str) -> str:
    """Give the last part of a URL's path, unquoted."""
    return unquote(urlsplit(url).path.rstrip("/").rpartition("/")[2])


def file_name(url: str) -> str:
    """Name a download. Some services name their series in the query, or in two parts."""
    parts, name = urlsplit(url), last_url_segment(url)
    query = parse_qs(parts.query)
    if name == "fredgraph.csv":
        return f"{query.get('id', ['fredgraph'])[0]}.csv"
    if name == "observations" and "series_id" in query:
        return f"{query['series_id'][0]}.json"
    found = _WORLD_BANK.search(unquote(parts.path))
    if found and not re.search(r"(?i)\.(csv|json|xlsx?|zip)$", name):
        kind = "zip" if "downloadformat" in query else "json"
        return f"{'-'.join(filter(None, found.groups())).replace(';', '-')}.{kind}"
    return name


@dataclass(frozen=True)
class FileOrigin:
    """The origin of an added file: its name, and a URL or a folder."""

    name: str
    url: str | None = None
    folder: str | None = None
    """The folder of a file on this machine, relative to the study."""

    @staticmethod
    def of_file(root: Path, path: Path) -> "FileOrigin":
        """Describe a file on this machine."""
        folder = os.path.relpath(path.parent.resolve(), root.resolve())
        return FileOrigin(path.name, folder=Path(folder).as_posix())

    def is_source_of(self, history: list[Vintage]) -> bool:
        """Tell whether any of a source's vintages came from here."""
        if self.url:
            return any(vintage.entry.url == self.url for vintage in history)
        folders = {vintage.folder for vintage in history if vintage.entry.origin == self.name}
        # The first release did not record folders.
        unrecorded = not any(vintage.folder or vintage.entry.url for vintage in history)
        return self.folder in folders or bool(folders and unrecorded)


def is_new_vintage_of(
    root: Path, histories: SourceHistories, name: str, origin: FileOrigin, content: bytes
) -> bool:
    """Tell whether a file is evidently an edition of the study's source `name`."""
    entry = histories.sources[name]
    if f"{origin.folder}/{origin.name}" == entry.file or (origin.url and origin.url == entry.url):
        return True
    if origin.is_source_of(histories.of(name)):
        return True
    # From elsewhere, but with all the lines of the last vintage.
    last = VintageStore(root).find(entry.sha256, entry.file) if entry.sha256 else None
    same_service = not (origin.url and entry.url)
    if not (last and same_service):
        return False
    was, now = with_plain_line_ends(last.read_bytes()), with_plain_line_ends(content)
    if was is None or now is None:
        return content.startswith(last.read_bytes())
    return f"{now}\n".startswith(f"{was}\n")


def origin_in_words(histories: SourceHistories, name: str) -> str:
    """Say where the study's source `name` came from: its URL, or its folder and file."""
    entry = histories.sources[name]
    folder = histories.recorded(entry).folder if entry.sha256 else None
    return entry.url or "/".join(filter(None, (folder, entry.origin))) or "elsewhere"


def default_id(root: Path, histories: SourceHistories, origin: FileOrigin, content: bytes) -> str:
    """Derive a source's id from the file's name, and refuse one that another origin has."""
    name = Path(origin.name).stem
    if origin.url and name not in histories.sources:
        # The first release cut a World Bank indicator at its last dot.
        earlier = Path(last_url_segment(origin.url)).stem
        if earlier in histories.sources and histories.sources[earlier].url == origin.url:
            return earlier
    if name not in histories.sources or is_new_vintage_of(root, histories, name, origin, content):
        return name
    other = origin_in_words(histories, name)
    raise InputError(
        f"the id {name} is taken by a source "
        f"from {other}. Give --id NAME to add a new source, or --id {typed(name)} if this is a new "
        "vintage of that one.",
        kind="id-taken",
        at=origin.url or f"{origin.folder}/{origin.name}",
    )
