"""Checks results against their manifest, and against a fresh build."""

import json
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from doublings.bundled import bundled
from doublings.errors import CheckFailed, InputError
from doublings.files import copy_file, write_atomically
from doublings.messages import Message
from doublings.provenance.manifest import changed_files, checked_manifest
from doublings.provenance.table_differences import TOLERANCE, table_differences
from doublings.provenance.withholding import redact_like
from doublings.stages.commands.build import build
from doublings.stages.engine.plan import CARRIED, Plan
from doublings.study.config import CLAIMS, CONFIG, SOURCES, load_settings, load_sources
from doublings.study.snapshots import recorded_hashes
from doublings.tables.catalogue import results_path
from doublings.tables.history import SINCE_RELEASES


def verify_today(root: Path) -> None:
    """Raise `CheckFailed` unless the results match their manifest and the study as it is."""
    manifest = checked_manifest(root / "results")
    hashes = {name: raw["sha256"] for name, raw in manifest["inputs"].items()}
    faults = changed_files(
        root, hashes | {f"results/{name}": sha for name, sha in manifest["outputs"].items()}
    )
    try:
        causes = Plan(root).changed_since(manifest)
    except InputError as error:
        raise CheckFailed(*faults, *error.faults) from None
    if causes:
        faults += [
            Message(
                f"stale, as the {' and '.join(causes)} changed",
                kind="stale-result",
                at=f"results/{name}",
            )
            for name in manifest["outputs"]
        ]
    if faults:
        raise CheckFailed(*faults)


def _copy_study(study: Path, manifest: dict[str, Any], root: Path, run_plugins: bool) -> None:
    """Copy only what the config names, so that no other file of a bundle can end up being run."""
    plugins = load_settings(study).plugins
    if plugins and not run_plugins:
        raise InputError(
            f"A rebuild would run the study's own code: {', '.join(plugins)}. Read it, under "
            "study/ in the release or bundle. If you trust it, add --run-plugins.",
            kind="untrusted-plugins",
        )
    claims = [CLAIMS] if (study / CLAIMS).is_file() else []
    # A list of sources that holds corrections may itself be withheld.
    snapshots = recorded_hashes(load_sources(study)) if (study / SOURCES).is_file() else {}
    for name in [*snapshots, CONFIG, SOURCES, *claims, *plugins]:
        if (study / name).is_file():
            write_atomically(root / name, (study / name).read_bytes())
        elif f"study/{name}" in manifest.get("withheld", ()):
            origin = manifest["withheld"][f"study/{name}"]
            raise InputError(
                f"{name} may not be redistributed. Unpack the bundle, put the file "
                f"from {origin} at study/{name}, and verify that folder.",
                kind="withheld-file",
            )
        else:
            raise CheckFailed("missing", kind="missing-file", at=f"study/{name}")


def rebuild(
    results: Path, study: Path, tell: Callable[[str], None], run_plugins: bool = False
) -> list[str]:
    """Build a study's config and snapshots in a scratch folder, and say how `results` compare."""
    manifest = checked_manifest(results)
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        _copy_study(study, manifest, root, run_plugins)
        for name in ("Snakefile", "environment.yml"):
            write_atomically(root / name, bundled(name).read_bytes())
        if earlier := manifest.get("earlier"):
            write_atomically(root / CARRIED / "earlier.json", json.dumps(earlier))
            for name in manifest["outputs"].keys() & {results_path(t.name) for t in SINCE_RELEASES}:
                copy_file(results / name, root / CARRIED / name)
        plan = Plan(root)
        if wrong := [
            name for name, raw in manifest["inputs"].items() if plan.raw.get(name) != raw["sha256"]
        ]:
            raise CheckFailed(*(Message("changed", kind="changed-file", at=name) for name in wrong))
        build(root, tell)
        fresh = checked_manifest(root / "results")
        if "redacted" in manifest:
            redact_like(manifest, root / "results", fresh)
        differing = [
            name for name, sha in manifest["outputs"].items() if fresh["outputs"].get(name) != sha
        ]
        tables = [name for name in differing if name.startswith(("tables/", "provenance/"))]
        then, now = manifest["code"], fresh["code"]
        faults: list[Message] = []
        added: list[Message] = []
        for name in tables:
            changed, further = table_differences(results / name, root / "results" / name)
            faults += [text.within(name) for text in changed]
            # Later code may say and compute more, as long as every stored result stands.
            (faults if then["sha256"] == now["sha256"] else added).extend(
                text.within(name) for text in further
            )
    lines: list[str] = [
        f"{name} was {version} and is {now['libraries'].get(name)}."
        for name, version in then["libraries"].items()
        if now["libraries"].get(name) != version
    ]
    if then["sha256"] != now["sha256"]:
        lines.append(
            f"The code has changed since the build (doublings {manifest['version']}). "
            "The docs' page on upgrading lists the results that were corrected."
        )
    lines += added
    if earlier:
        lines.append(f"The comparison with {', '.join(earlier)} was carried over, not recomputed.")
    if faults:
        raise CheckFailed(*faults, *lines, kind="rebuild-context")
    equal = f"The numbers are equal to a relative {TOLERANCE:g}; {len(differing)} files differ."
    return [equal if differing else "The rebuilt bytes are identical.", *lines]
