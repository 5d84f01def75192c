"""Hashing files, and writing them so that a crash leaves the old bytes or the new."""

import hashlib
import json
import os
import re
import shutil
from pathlib import Path, PurePosixPath


def file_hash(path: Path) -> str:
    """The SHA-256 of a file's bytes, in hexadecimal."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def content_hash(content: bytes) -> str:
    """The SHA-256 of some bytes, in hexadecimal."""
    return hashlib.sha256(content).hexdigest()


def value_hash(value: object) -> str:
    """The SHA-256 of a JSON value, in hexadecimal. The order of a mapping's keys does not count."""
    return content_hash(json.dumps(value, sort_keys=True).encode())


def write_atomically(path: Path, content: bytes | str) -> None:
    """Write bytes or UTF-8 text, making folders, so that a crash leaves the old file or the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    try:
        with partial.open("wb") as stream:
            stream.write(content.encode() if isinstance(content, str) else content)
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def copy_file(source: Path, target: Path) -> None:
    """Copy a file's bytes, and make the target's folder if it is missing."""
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)


def files_under(folder: Path) -> dict[str, Path]:
    """Every file below a folder, by its relative name, in order."""
    found = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    return {name: found[name] for name in sorted(found) if found[name].is_file()}


def safe_name(text: str) -> str:
    """A portable file name for any text. Texts that differ, even in case, get different names."""
    slug = re.sub(r"[^a-z0-9]+", "-", text.lower()).strip("-")[:60]
    return slug if slug == text else f"{slug or 'series'}_{value_hash(text)[:8]}"


def stays_in_folder(name: str) -> bool:
    """Whether a relative name stays in its folder."""
    return not (
        PurePosixPath(name).is_absolute() or ".." in PurePosixPath(name).parts or "\\" in name
    )
