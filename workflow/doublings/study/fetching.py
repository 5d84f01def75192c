"""Gets the sources that are pinned to a URL and a hash."""

import datetime
import hashlib
import http.client
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import urlopen

from doublings.errors import InputError
from doublings.files import file_hash, files_under
from doublings.readers.grid import MAX_BYTES
from doublings.settings.sources import Source
from doublings.study.config import SOURCES, load_sources, read_yaml, yaml_text
from doublings.study.snapshots import finish_pending, store


def _fetch(url: str, source: Source, mirror: dict[str, Path] | None) -> bytes:
    if source.pinned_sha256 is None:
        raise InputError(f"{url} has no pinned_sha256. Download it, and use `doublings add`.")
    if mirror is None:
        try:
            with urlopen(url, timeout=60) as answer:
                contents = [answer.read(MAX_BYTES + 1)]
        except (OSError, ValueError, http.client.HTTPException) as error:
            raise InputError(f"{url} could not be fetched ({error}).") from None
    else:
        name = unquote(urlsplit(url).path.rpartition("/")[2])
        contents = [path.read_bytes() for path in mirror.values() if path.name == name]
        if not contents:
            raise InputError(f"the mirror has no {name}.")
    for content in contents:
        if hashlib.sha256(content).hexdigest() == source.pinned_sha256:
            return bytes(content)
    raise InputError(f"the bytes of {url} are not the pinned ones.")


def fetch_pinned(root: Path, mirror: Path | None) -> int:
    """How many were new. Those that arrive are kept even if others fail."""
    finish_pending(root)
    document, snapshots, faults = read_yaml(root, SOURCES), {}, []
    files = files_under(mirror) if mirror else None
    for name, source in load_sources(root).sources.items():
        present = (root / source.file).is_file() and file_hash(root / source.file) == source.sha256
        if source.url and not (present and source.sha256 == source.pinned_sha256):
            try:
                snapshots[source.file] = _fetch(source.url, source, files)
            except InputError as error:
                faults.append(f"{SOURCES}, {name}: {error}")
                continue
            document["sources"][name].update(
                sha256=source.pinned_sha256, retrieved=str(datetime.date.today())
            )
    if snapshots:
        store(root, snapshots, yaml_text(document))
    if faults:
        raise InputError(*faults)
    return len(snapshots)
