"""Makes a release into a bundle, without what may not be passed on."""

import tempfile
from pathlib import Path
from typing import Any

from doublings.files import content_hash, copy_file, write_atomically
from doublings.provenance.bundles import pack
from doublings.provenance.manifest import MANIFEST, read_manifest, seal_manifest
from doublings.provenance.withholding import (
    WHAT_CAN_BE_INFERRED,
    Redaction,
    closed_sources,
    closed_sources_of_earlier_releases,
)
from doublings.report.bundle_page import redraw_report
from doublings.settings.base import parse_section
from doublings.settings.sources import Sources
from doublings.study.config import SOURCES, load_settings, load_sources, yaml_text

_PUBLIC_SOURCES = "study/config/sources-without-corrections.yaml"
_NOTICE = "WITHHELD.md"


def _public_sources(sources: Sources, closed: list[str]) -> dict[str, Any]:
    """List the sources as the bundle tells of them. A correction names an observed value."""
    listed = sources.model_dump(mode="json", exclude_defaults=True)
    for name, entry in listed["sources"].items():
        entry.pop("redistributable", None)
        if name in closed:
            entry["redistributable"] = False
            for key in ("corrections", "accepted"):
                entry.pop(key, None)
    return listed


def _notice(withheld: dict[str, str], manifest: dict[str, Any], redaction: Redaction) -> bytes:
    files = "".join(
        f"- {name}, from {origin}, sha256 {manifest['study'][name]}\n"
        for name, origin in withheld.items()
    )
    series = "".join(f"- {name}\n" for name in sorted(redaction.technologies))
    parts = ["# What is withheld\n"]
    if files:
        parts += ["These files may not be passed on:\n", files]
    if redaction.comparisons:
        parts.append(
            "The comparisons with earlier releases are left out, as those rest on data that may "
            "not be passed on.\n"
        )
    if series:
        parts += [
            "No table, trace, figure or page here holds a cost or a production of these series:\n",
            series,
            "Their learning rates, forecasts and scores stay. The model no-change, the rates of "
            "single windows, sample paths, breakeven and the scorecard are left out for them. "
            "Numbers in their notes are replaced by dots.\n",
            f"{WHAT_CAN_BE_INFERRED}\n",
        ]
    if redaction.converted:
        parts.append(
            "The factors that a withheld index or exchange rate gave are left out. They can be "
            "worked out from a series whose raw and converted costs are both here.\n"
        )
    parts.append(
        "The exports are left out. To check every number, unpack the bundle, put the files above "
        "in their places, and run `doublings verify FOLDER --rebuild`.\n"
    )
    return "\n".join(parts).encode()


def _redact(release: Path, closed: list[str], earlier: list[str], folder: Path) -> None:
    """Write the release to `folder` as it may be passed on."""
    manifest, sources = read_manifest(release), load_sources(release / "study")
    withheld = {
        f"study/{file}": source.url or source.origin or "the study's author"
        for source in map(sources.sources.__getitem__, closed)
        for file in source.hashes()
    }
    listed, study = _public_sources(sources, closed), dict(manifest["study"])
    if any(sources.sources[name].corrections for name in closed):
        withheld[f"study/{SOURCES}"] = "the study's author"
        write_atomically(folder / _PUBLIC_SOURCES, yaml_text(listed))
        study[_PUBLIC_SOURCES] = content_hash(yaml_text(listed).encode())
    for name in manifest["study"].keys() - withheld.keys():
        copy_file(release / name, folder / name)
    redaction = Redaction.of(release, manifest, closed, bool(earlier))
    told = {"sources": closed, "technologies": sorted(redaction.technologies)}
    told["earlier_sources"] = earlier
    manifest |= {
        "settings": manifest["settings"] | {"sources": listed["sources"]},
        "study": study,
        "withheld": withheld,
        "redacted": told | {"inferable": WHAT_CAN_BE_INFERRED if redaction.technologies else ""},
    }
    tables = redaction.tables(release, manifest["outputs"])
    for name, content in tables.items():
        write_atomically(folder / name, content)
    shown = redraw_report(
        folder, manifest, load_settings(release / "study"), parse_section(Sources, listed)
    )
    shown[_NOTICE] = _notice(withheld, manifest, redaction)
    for name, content in shown.items():
        write_atomically(folder / name, content)
    outputs = {name: content_hash(content) for name, content in (tables | shown).items()}
    write_atomically(folder / MANIFEST, seal_manifest(manifest | {"outputs": outputs}))


def bundle(root: Path, release: Path, archive: Path) -> list[str]:
    """Pack a release into `archive`, and give the ids of the sources that were withheld."""
    today, manifest = load_sources(root), read_manifest(release)
    closed, earlier = (
        closed_sources(root, today, manifest),
        closed_sources_of_earlier_releases(root, today, manifest),
    )
    with tempfile.TemporaryDirectory() as scratch:
        if closed or earlier:
            _redact(release, closed, earlier, Path(scratch))
        pack(Path(scratch) if closed or earlier else release, archive)
    return list(dict.fromkeys([*closed, *earlier]))
