"""A release as one archive: an RO-Crate with its provenance in W3C PROV-JSON."""

import datetime
import io
import json
import zipfile
import zlib
from pathlib import Path
from typing import Any
from urllib.parse import quote

from doublings.errors import CheckFailed, InputError
from doublings.files import stays_in_folder, value_hash, write_atomically
from doublings.provenance.manifest import MANIFEST, read_manifest, seal_manifest

_MOST_BYTES = 2**32


def _prov(inputs: dict[str, str], outputs: dict[str, str], version: str) -> dict[str, Any]:
    def link(names: dict[str, str], kind: str) -> dict[str, Any]:
        return {
            f"_:{kind}{i}": {"prov:activity": "study:run", "prov:entity": f"study:{quote(name)}"}
            for i, name in enumerate(names)
        }

    return {
        "prefix": {"study": f"urn:doublings:{value_hash(outputs)}:"},
        "entity": {
            f"study:{quote(name)}": {"study:sha256": sha}
            for name, sha in (inputs | outputs).items()
        },
        "activity": {"study:run": {}},
        "agent": {"study:doublings": {"prov:label": f"doublings {version}"}},
        "wasAssociatedWith": {
            "_:by": {"prov:activity": "study:run", "prov:agent": "study:doublings"}
        },
        "used": link(inputs, "used"),
        "wasGeneratedBy": link(outputs, "made"),
    }


def _crate(manifest: dict[str, Any], files: dict[str, str]) -> dict[str, Any]:
    parts = [
        {"@id": quote(name), "@type": "File"} | ({"sha256": sha} if sha else {})
        for name, sha in files.items()
    ]
    title = manifest["settings"]["config"]["title"]
    return {
        "@context": [
            "https://w3id.org/ro/crate/1.1/context",
            # RO-Crate 1.1 is older than this term.
            {"sha256": "http://schema.org/sha256"},
        ],
        "@graph": [
            {
                "@id": "ro-crate-metadata.json",
                "@type": "CreativeWork",
                "about": {"@id": "./"},
                "conformsTo": {"@id": "https://w3id.org/ro/crate/1.1"},
            },
            {
                "@id": "./",
                "@type": "Dataset",
                "name": title,
                "description": f"Release {manifest['release']} of {title}, with its inputs.",
                "datePublished": str(datetime.date.today()),
                "license": "Each source keeps its terms; see the sources in study/config/.",
                "hasPart": [{"@id": part["@id"]} for part in parts],
            },
            *parts,
        ],
    }


def pack(release: Path, archive: Path) -> None:
    """Write a release's folder as a ZIP archive, without the files that its manifest withholds."""
    manifest = read_manifest(release)
    withheld = manifest.get("withheld", {})
    held = {
        name: sha
        for name, sha in (manifest["study"] | manifest["outputs"]).items()
        if name not in withheld
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as bundle:
        for name in held:
            bundle.writestr(name, (release / name).read_bytes())
        bundle.writestr(MANIFEST, seal_manifest(manifest | {"withheld": withheld}))
        bundle.writestr(
            "prov.json",
            json.dumps(_prov(manifest["study"], manifest["outputs"], manifest["version"])),
        )
        bundle.writestr(
            "ro-crate-metadata.json",
            json.dumps(_crate(manifest, held | {MANIFEST: "", "prov.json": ""})),
        )
    write_atomically(archive, content.getvalue())


def unpack(archive: Path, folder: Path) -> None:
    """Extract a bundle, and refuse one that is damaged, too large or reaches outside `folder`."""
    try:
        with zipfile.ZipFile(archive) as bundle:
            if outside := [name for name in bundle.namelist() if not stays_in_folder(name)]:
                raise InputError(
                    f'"{outside[0]}" would lie outside the bundle.',
                    kind="outside-bundle",
                    at=str(archive),
                )
            if sum(item.file_size for item in bundle.infolist()) > _MOST_BYTES:
                raise InputError(
                    "it unpacks to more than the limit of 4 GB.", kind="too-large", at=str(archive)
                )
            bundle.extractall(folder)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise CheckFailed(
            f"it is damaged, or no bundle ({error}).", kind="damaged-bundle", at=str(archive)
        ) from None
