"""The snapshots in `data/raw/`: taking them, restoring them and checking their bytes."""

import json
import shutil
from contextlib import suppress
from pathlib import Path

from doublings.bundled import bundled
from doublings.errors import DoublingsError, InputError
from doublings.files import file_hash, files_under, write_atomically
from doublings.settings.sources import Sources
from doublings.study.config import SOURCES
from doublings.study.tools import WORK, dvc, track

_PENDING = f"{WORK}/pending.json"


def store(root: Path, snapshots: dict[str, bytes], sources_text: str) -> None:
    """Snapshots and their record change together: a journal lets the next command finish."""
    if replaced := [name for name in snapshots if (root / name).is_file()]:
        # Edits by hand are kept in DVC's cache before they are replaced.
        track(root, *replaced)
    for name, content in snapshots.items():
        write_atomically(root / WORK / name, content)
    write_atomically(
        root / _PENDING, json.dumps({"files": list(snapshots), "sources": sources_text})
    )
    finish_pending(root)


def finish_pending(root: Path) -> None:
    if not (root / _PENDING).is_file():
        return
    pending = json.loads((root / _PENDING).read_text())
    for name in pending["files"]:
        write_atomically(root / name, (root / WORK / name).read_bytes())
    track(root, *pending["files"])
    write_atomically(root / SOURCES, pending["sources"])
    (root / _PENDING).unlink()
    shutil.rmtree(root / WORK / "data", ignore_errors=True)


def recorded_hashes(sources: Sources) -> dict[str, str | None]:
    hashes = {source.file: source.sha256 for source in sources.sources.values()}
    return hashes | {s.metadata: s.metadata_sha256 for s in sources.sources.values() if s.metadata}


def restore(root: Path, sources: Sources) -> None:
    """Brings missing snapshots back from the starter table, DVC's cache or a remote."""
    missing = {
        name: sha for name, sha in recorded_hashes(sources).items() if not (root / name).is_file()
    }
    if not missing:
        return
    if waiting := [name for name, sha in missing.items() if sha is None]:
        raise InputError(f"{waiting[0]}: it has not been fetched yet. Run `doublings refresh`.")
    starter = {file_hash(path): path for path in files_under(bundled("data/starter")).values()}
    shipped = {name: starter[sha] for name, sha in missing.items() if sha in starter}
    for name, path in shipped.items():
        write_atomically(root / name, path.read_bytes())
    if shipped:
        track(root, *shipped)
    for command in ("checkout", "pull"):
        if absent := [f"{name}.dvc" for name in missing if not (root / name).is_file()]:
            with suppress(DoublingsError):
                dvc(root, command, *absent)
    if lost := [name for name in missing if not (root / name).is_file()]:
        raise InputError(
            *(
                f"{name}: it is missing, and neither DVC's cache nor a remote has it. "
                "Add it again with `doublings add`."
                for name in lost
            )
        )


def present_hashes(root: Path, sources: Sources) -> dict[str, str]:
    hashes = {name: file_hash(root / name) for name in recorded_hashes(sources)}
    for source in sources.sources.values():
        if source.pinned_sha256 not in (None, hashes[source.file]):
            raise InputError(
                f"{source.file}: these are not the pinned bytes. `dvc checkout -f` restores them."
            )
    return hashes
