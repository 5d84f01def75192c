"""Taking a file into a study."""

import datetime
import re
from pathlib import Path
from typing import Any

from doublings.errors import InputError
from doublings.files import file_hash, safe_name
from doublings.prepare.checks import row_faults
from doublings.prepare.ingest import Input, read_input
from doublings.prepare.units import to_one_unit
from doublings.readers.grid import Reading
from doublings.readers.money import detect_kind
from doublings.readers.owid import metadata_beside
from doublings.settings.base import parse
from doublings.settings.sources import Declarations
from doublings.study.config import SOURCES, load_sources, read_yaml, yaml_text
from doublings.study.snapshots import finish_pending, store
from doublings.study.tools import dvc


def add(root: Path, path: Path, source: str, flags: dict[str, Any]) -> tuple[list[str], list[str]]:
    """What was understood, and the faults that would stop a run."""
    finish_pending(root)
    earlier = load_sources(root).sources.get(source)
    document = read_yaml(root, SOURCES)
    entry = document.setdefault("sources", {}).setdefault(source, {})
    kept = {key: value for key, value in entry.items() if key in Declarations.model_fields}
    kind = detect_kind(path, str(path), parse(Declarations, kept | flags))
    flags = flags if kind == "series" else {"kind": kind} | flags
    declared = parse(Declarations, kept | flags)
    metadata = metadata_beside(path)
    reading = read_input(Input(path, source, str(path), declared, metadata), source)
    sha = file_hash(path)
    if earlier and earlier.pinned_sha256 not in (None, sha):
        raise InputError(
            f"{path}: {source} is pinned to other bytes. Remove pinned_sha256 in {SOURCES}."
        )
    suffix = path.suffix.lower() if re.fullmatch(r"\.[A-Za-z0-9]{1,7}", path.suffix) else ""
    file = earlier.file if earlier else f"data/raw/{safe_name(source)}{suffix}"
    if earlier and (root / file).is_file() and file_hash(root / file) != earlier.sha256:
        # Edits by hand are kept in DVC's cache before they are replaced.
        dvc(root, "add", file)
    if not earlier or earlier.sha256 != sha:
        entry.update(file=file, sha256=sha, origin=path.name, retrieved=str(datetime.date.today()))
        entry["vintage"] = earlier.vintage + 1 if earlier else 1
        # An earlier edition's metadata would state an earlier price year.
        for key in ("metadata", "metadata_sha256"):
            entry.pop(key, None)
    snapshots = {file: path.read_bytes()}
    if metadata:
        entry.update(metadata=f"{file}.metadata.json", metadata_sha256=file_hash(metadata))
        snapshots[entry["metadata"]] = metadata.read_bytes()
    entry.update(flags)
    store(root, snapshots, yaml_text(document))
    lines = [f"{source}: vintage {entry['vintage']} in {file}, {declared.kind} ({reading.format})"]
    lines += [
        f"  kept from before: {key} = {value}" for key, value in kept.items() if key not in flags
    ]
    faults = (
        row_faults(to_one_unit(reading.rows, ()), need_money=True)
        if declared.kind == "series"
        else []
    )
    return lines + _understood(reading), faults


def _understood(reading: Reading) -> list[str]:
    lines = [f'  {role}: the column "{header}"' for role, header in reading.columns.items()]
    labels = [
        name
        for name in ("currency", "price_year", "cost_per", "production_unit")
        if name in reading.rows
    ]
    for name, rows in reading.rows.groupby(
        "technology" if "technology" in reading.rows else "currency"
    ):
        stated = (f"{label} {'/'.join(rows[label].unique()) or 'not stated'}" for label in labels)
        years = f"{rows['year'].min():g}–{rows['year'].max():g}"
        lines.append(f"  {name}: {len(rows)} rows, {years}, {', '.join(stated)}")
    return lines + [f"  {note}" for note in reading.notes + reading.warnings]
