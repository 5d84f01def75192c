"""Gets every URL source again, and takes the new vintages only if none trips a wire."""

import datetime
import hashlib
import shutil
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from doublings.errors import InputError, RefreshHeld
from doublings.files import safe_name, write_atomically
from doublings.history.news import keep_last_inputs
from doublings.prepare.checks import row_faults
from doublings.prepare.experience import build_experience
from doublings.prepare.ingest import Input, ingest, read_input, study_inputs
from doublings.prepare.money import normalise
from doublings.prepare.units import to_one_unit
from doublings.readers.owid import same_edition
from doublings.settings.refresh import RefreshSettings
from doublings.settings.sources import Source, Sources
from doublings.study.adding import against_last_vintage
from doublings.study.config import SOURCES, load_settings, load_sources, read_yaml, yaml_text
from doublings.study.downloads import Downloader
from doublings.study.snapshots import finish_pending, restore, store
from doublings.study.tools import HELD


def _sha(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _new_vintage(
    root: Path,
    name: str,
    source: Source,
    settings: RefreshSettings,
    downloader: Downloader,
    accept: bool,
) -> tuple[dict[str, bytes], list[str]]:
    """The files that changed, by key in the source's entry, and the wires that they trip."""
    aside = root / HELD / safe_name(name)
    if accept and (aside / "file").is_file():
        # What is accepted is what was looked at, whatever the server has by now.
        content = (aside / "file").read_bytes()
        metadata = (aside / "metadata").read_bytes() if (aside / "metadata").is_file() else None
    else:
        content, metadata = downloader.download(source.url or "")
        shutil.rmtree(aside, ignore_errors=True)
    if source.pinned_sha256 not in (None, _sha(content)):
        raise InputError(f"the bytes of {source.url} are not the pinned ones.")
    before = (root / source.metadata).read_bytes() if source.metadata else None
    if _sha(content) == source.sha256 and same_edition(metadata, before):
        return {}, []
    files = {"metadata": metadata, "file": content} if metadata else {"file": content}
    for key, data in files.items():
        write_atomically(aside / key, data)
    try:
        item = Input(
            aside / "file",
            name,
            f"{HELD}/{aside.name}/file",
            source,
            aside / "metadata" if metadata else None,
        )
        rows = read_input(item, name).rows
        if source.kind == "series" and (
            faults := row_faults(to_one_unit(rows, ()), need_money=True)
        ):
            raise InputError(*faults)
    except InputError as error:
        if accept:
            raise
        return files, list(error.faults)
    return files, against_last_vintage(root, name, source, rows, settings) if source.sha256 else []


def _faults(root: Path, sources: Sources, instead: dict[str, Path]) -> tuple[str, ...]:
    """Of preparing the study, with some sources read from the folders where they wait."""
    settings, inputs = load_settings(root), study_inputs(root, sources)
    for name, aside in instead.items():
        metadata = aside / "metadata" if (aside / "metadata").is_file() else None
        inputs[name] = replace(inputs[name], data=aside / "file", metadata=metadata)
    try:
        build_experience(
            normalise(ingest(inputs, True, sources.series, settings.units), settings.money)
        )
    except (InputError, OSError) as error:
        return tuple(str(error).splitlines())
    return ()


def refresh(
    root: Path,
    mirror: Path | None,
    accept: bool,
    say: Callable[[str], None],
    advance: Callable[[int, int], None],
) -> tuple[list[str], list[str]]:
    """The news, and the sources that failed. Those do not keep the others from being taken."""
    finish_pending(root)
    document, settings, sources = (
        read_yaml(root, SOURCES),
        load_settings(root).refresh,
        load_sources(root).sources,
    )
    restore(
        root, Sources(sources={name: source for name, source in sources.items() if source.sha256})
    )
    downloader = Downloader(root, settings, mirror, advance)
    news, failures, held = [], [], []
    snapshots: dict[str, bytes] = {}
    waiting: dict[str, Path] = {}
    for name, source in sources.items():
        if not source.url or (source.sha256 and source.sha256 == source.pinned_sha256):
            continue
        say(f"Getting {name}")
        try:
            files, tripped = _new_vintage(root, name, source, settings, downloader, accept)
        except InputError as error:
            failures += [f"{name}: {fault}" for fault in error.faults]
            continue
        news.append(f"{name}: {'a new vintage' if files else 'unchanged'}.")
        held += [f"{name} is held: {wire}" for wire in tripped]
        if files:
            entry = document["sources"][name]
            for key in ("metadata", "metadata_sha256", "accepted"):
                entry.pop(key, None)
            entry.update(sha256=_sha(files["file"]), retrieved=str(datetime.date.today()))
            entry["vintage"] = source.vintage + bool(source.sha256)
            if "metadata" in files:
                entry.update(
                    metadata=f"{source.file}.metadata.json", metadata_sha256=_sha(files["metadata"])
                )
            if tripped:
                entry["accepted"] = tripped
            snapshots |= {entry[key]: data for key, data in files.items()}
            waiting[name] = root / HELD / safe_name(name)
    if waiting and not held and not accept:
        faults = _faults(root, load_sources(root), waiting)
        # A study that could not be built before is no worse for the new vintages.
        if faults and not _faults(root, load_sources(root), {}):
            held += [f"Held, as the study could not be built: {fault}" for fault in faults]
    if held and not accept:
        raise RefreshHeld(
            *news,
            *failures,
            *held,
            f"Nothing was changed. See {HELD}, then `doublings refresh --accept`.",
        )
    if snapshots:
        keep_last_inputs(root)
        store(root, snapshots, yaml_text(document))
    shutil.rmtree(root / HELD, ignore_errors=True)
    return news, failures
