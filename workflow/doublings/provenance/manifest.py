"""`manifest.json`: the hashes of all that went in and came out, and a seal of its own."""

import json
from pathlib import Path
from typing import Any

from doublings.errors import CheckFailed, InputError
from doublings.files import file_hash, stays_in_folder, value_hash
from doublings.messages import Message

MANIFEST = "manifest.json"
FORMAT_VERSION = 1


def seal_manifest(manifest: dict[str, Any]) -> bytes:
    """Give the bytes of a manifest's file, with the hash of its content as `seal`."""
    text = json.dumps(manifest | {"seal": value_hash(manifest)}, indent=1, ensure_ascii=False)
    return f"{text}\n".encode()


def read_manifest(results: Path) -> dict[str, Any]:
    """Read a folder's manifest, which is empty if there is none or any byte of it has changed."""
    try:
        content = (results / MANIFEST).read_bytes()
        manifest: dict[str, Any] = json.loads(content)
        del manifest["seal"]
        if seal_manifest(manifest) != content:
            return {}
    except (OSError, ValueError, KeyError, TypeError):
        return {}
    if manifest["format_version"] > FORMAT_VERSION:
        raise InputError(
            "a later doublings wrote it. Upgrade to read it.",
            kind="later-format",
            at=str(results / MANIFEST),
        )
    return manifest


def changed_files(folder: Path, hashes: dict[str, str]) -> list[Message]:
    """Give a fault for each file in `hashes` that is missing or has another SHA-256."""
    faults = []
    for name, sha in hashes.items():
        if not (folder / name).is_file():
            faults.append(Message("missing", kind="missing-file", at=name))
        elif file_hash(folder / name) != sha:
            faults.append(Message("changed", kind="changed-file", at=name))
    return faults


def is_current(results: Path, record: dict[str, Any]) -> bool:
    """Tell whether the results came from what the record describes, and still have their bytes."""
    manifest = read_manifest(results)
    outputs = manifest.pop("outputs", {})
    # The stages' hashes follow from the rest.
    manifest.pop("build", None)
    return manifest == record and not changed_files(results, outputs)


def checked_manifest(results: Path) -> dict[str, Any]:
    """Read a manifest, and fail the check if it is absent, changed or names a file outside."""
    manifest = read_manifest(results)
    names = [name for key in ("inputs", "outputs", "study") for name in manifest.get(key, ())]
    if not manifest or not all(map(stays_in_folder, names)):
        raise CheckFailed("missing or changed", kind="bad-manifest", at=MANIFEST)
    return manifest


def check_frozen(folder: Path) -> None:
    """Check every hash of a release or an unpacked bundle, or raise `CheckFailed`."""
    manifest = checked_manifest(folder)
    held = {
        name: sha
        for name, sha in manifest.get("study", {}).items()
        if name not in manifest.get("withheld", ()) or (folder / name).exists()
    }
    if faults := changed_files(folder, held | manifest["outputs"]):
        raise CheckFailed(*faults)
