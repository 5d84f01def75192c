"""Recognises a vintage's text under other line ends, as Windows or a git checkout gives them."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from doublings.files import content_hash
from doublings.settings.sources import Source
from doublings.study.vintage_bytes import VintageStore
from doublings.study.vintage_records import SourceHistories

_WIDE = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
_PACKED = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"PAR1")


def _encoding(content: bytes) -> str:
    """Give an encoding in which the line ends show, and which gives every byte back."""
    return _WIDE.get(content[:2], "latin-1")


def with_plain_line_ends(content: bytes) -> str | None:
    """Give a text with line feeds between its lines and none at its end; None if it is no text."""
    with suppress(UnicodeError):
        if not content.startswith(_PACKED):
            return re.sub(r"\r\n?", "\n", content.decode(_encoding(content))).removesuffix("\n")
    return None


def _spellings(text: str, encoding: str) -> Iterator[bytes]:
    for end in ("\n", "\r\n", "\r"):
        for last in (end, ""):
            yield (text.replace("\n", end) + last).encode(encoding)


def as_recorded(root: Path, histories: SourceHistories, name: str, content: bytes) -> bytes:
    """Give the bytes of the source's vintage that differs from `content` only in its line ends.

    If it has none such, or has these very bytes, that is `content`.
    """
    entries: list[Source] = [vintage.entry for vintage in histories.of(name)]
    hashes = {entry.sha256 for entry in entries}
    text = with_plain_line_ends(content) if hashes else None
    if text is None or content_hash(content) in hashes:
        return content
    for spelling in _spellings(text, _encoding(content)):
        if content_hash(spelling) in hashes:
            return spelling
    # A vintage whose line ends are mixed is known only by its bytes.
    last = histories.sources.get(name) or entries[-1]
    path = VintageStore(root).find(last.sha256, last.file) if last.sha256 else None
    return (
        path.read_bytes() if path and with_plain_line_ends(path.read_bytes()) == text else content
    )
