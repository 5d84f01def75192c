"""The bytes of every vintage, by their SHA-256.

Whatever a name or a pointer claims, bytes are handed out only if they have the hash asked for.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from doublings.bundled import bundled
from doublings.files import content_hash, file_hash, files_under, write_atomically
from doublings.study.config import SOURCES
from doublings.study.dvc_pointers import dvc_add, ignore_all_but_pointers, md5_in_pointer
from doublings.study.dvc_remotes import ask_remote
from doublings.study.git_and_dvc import WORK_FOLDER, ask_git

VINTAGE_FOLDER = "data/vintages"
VINTAGE_FILES = f"{VINTAGE_FOLDER}/files"
_SPARE = f"{WORK_FOLDER}/vintages"
"""Copies that DVC does not know of, and so does not delete while an older commit is checked out."""
_OBJECTS = "files/md5"


def is_vintage(root: Path, sha: str) -> bool:
    """Tell whether bytes with this hash were ever recorded, on any branch, and so are no edit."""
    if any((root / name).exists() for name in (f"{VINTAGE_FILES}/{sha}.dvc", f"{_SPARE}/{sha}")):
        return True
    if any(sha.encode() in path.read_bytes() for path in (root / VINTAGE_FOLDER).glob("*.yaml")):
        return True
    search = (
        "log",
        "--all",
        "--reflog",
        "-1",
        "--format=%H",
        f"-S{sha}",
        "--",
        SOURCES,
        VINTAGE_FOLDER,
    )
    return bool(ask_git(root, *search))


class VintageStore:
    """All the places where a study has vintages: spare copies, DVC's cache and its remotes."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self._hashes: dict[Path, str] = {}

    @cached_property
    def _cache(self) -> Path:
        usual = self.root / ".dvc/cache"
        config = b"".join(path.read_bytes() for path in self.root.glob(".dvc/config*"))
        # Importing DVC is slow.
        if usual.is_dir() and not re.search(rb"(?m)^\s*dir\s*=", config):
            return usual
        from dvc.config import Config, ConfigError

        with suppress(ConfigError):
            if folder := Config(str(self.root / ".dvc"))["cache"].get("dir"):
                return Path(folder)
        return usual

    def cached(self, name: str) -> Path | None:
        """Find the object in DVC's cache that a file's pointer names."""
        if not (md5 := md5_in_pointer(self.root / name)):
            return None
        path = self._cache / _OBJECTS / md5[:2] / md5[2:]
        return path if path.is_file() else None

    def _places(self, sha: str, name: str) -> Iterator[Path | None]:
        """Yield the files that could have these bytes, the likeliest first."""
        yield from (
            self.root / file for file in (f"{_SPARE}/{sha}", f"{VINTAGE_FILES}/{sha}", name)
        )
        yield from files_under(bundled("data/starter")).values()
        yield from (self.cached(file) for file in (f"{VINTAGE_FILES}/{sha}", name))
        if not md5_in_pointer(self.root / VINTAGE_FILES / sha):
            # Taken before vintages had records, when a pointer could name the wrong bytes.
            yield from self.root.glob("results/releases/*/study/data/raw/*")
            yield from files_under(self._cache / _OBJECTS).values()

    def find(self, sha: str, name: str) -> Path | None:
        """Find a file with this hash on this machine. `name` is the snapshot that has or had it."""
        for path in self._places(sha, name):
            if path and path.is_file():
                if path not in self._hashes:
                    self._hashes[path] = file_hash(path)
                if self._hashes[path] == sha:
                    return path
        return None

    def get(self, wanted: Mapping[str, str]) -> tuple[dict[str, bytes], str]:
        """Get the bytes for each snapshot and hash in `wanted`, from a remote if need be.

        Returns those that were found, by snapshot, and the reason why any others were not.
        """

        def absent() -> dict[str, str]:
            return {name: sha for name, sha in wanted.items() if not self.find(sha, name)}

        reason = ""
        for more in ((), ("--all-commits",)):
            tracked = {
                name: f"{VINTAGE_FILES}/{sha}"
                if md5_in_pointer(self.root / VINTAGE_FILES / sha)
                else name
                for name, sha in absent().items()
            }
            # Only a snapshot's own pointer can have named these bytes in an earlier commit.
            pointers = [f"{file}.dvc" for name, file in tracked.items() if not more or file == name]
            if pointers:
                failure = ask_remote(self.root, "fetch", *more, *dict.fromkeys(pointers))
                reason = reason or failure
        found = {name: self.find(sha, name) for name, sha in wanted.items()}
        return {name: path.read_bytes() for name, path in found.items() if path}, reason

    def keep(self, content: bytes) -> None:
        """Keep a spare copy on this machine, in a folder that git ignores in every commit."""
        spare = self.root / _SPARE / content_hash(content)
        if not spare.is_file() or file_hash(spare) != spare.name:
            write_atomically(spare, content)
            self._hashes.pop(spare, None)

    def track(self, wanted: Collection[tuple[str, str]]) -> None:
        """Put under DVC whichever of these snapshots and hashes are at hand and not yet there."""
        due = {}
        for name, sha in wanted:
            if not self.cached(f"{VINTAGE_FILES}/{sha}") and (path := self.find(sha, name)):
                due[f"{VINTAGE_FILES}/{sha}"] = path.read_bytes()
        if due:
            ignore_all_but_pointers(self.root / VINTAGE_FILES)
            for name, content in due.items():
                self.keep(content)
                write_atomically(self.root / name, content)
            dvc_add(self.root, *due)

    def refill(self) -> None:
        """Put the spare copies back into DVC's cache.

        `dvc gc` on an older commit takes later vintages out of the cache, and so out of a push.
        """
        names = {sha: f"{VINTAGE_FILES}/{sha}" for sha in files_under(self.root / _SPARE)}
        self.track([(name, sha) for sha, name in names.items() if md5_in_pointer(self.root / name)])
