"""`results/manifest.json`: the hashes of all that went in and came out."""

import json
from pathlib import Path
from typing import Any

from doublings.files import file_hash

MANIFEST = "results/manifest.json"
FORMAT_VERSION = 1


def read_manifest(root: Path) -> dict[str, Any]:
    """Empty if there is none, or it is damaged."""
    try:
        manifest = json.loads((root / MANIFEST).read_bytes())
    except (OSError, ValueError):
        return {}
    return (
        manifest if isinstance(manifest, dict) and isinstance(manifest.get("outputs"), dict) else {}
    )


def is_current(root: Path, record: dict[str, Any]) -> bool:
    """Whether the results came from what the record describes, and still have their bytes."""
    manifest = read_manifest(root)
    outputs = {root / "results" / name: sha for name, sha in manifest.pop("outputs", {}).items()}
    return manifest == record and all(
        path.is_file() and file_hash(path) == sha for path, sha in outputs.items()
    )
