"""The work of `doublings add`: taking a file or a URL into a study as a vintage of a source."""

import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from doublings.messages import Message
from doublings.prepare.sources.ingest import Input
from doublings.readers.files.containers import file_content
from doublings.readers.formats.owid import metadata_beside
from doublings.readers.prices.fred import currency_of_code
from doublings.settings.recipes import is_recipe
from doublings.settings.sources import Declarations
from doublings.study.adding_recipes import add_recipe
from doublings.study.additions import Offer, Request, prepare_addition, stop_warnings
from doublings.study.config import load_settings, load_sources
from doublings.study.downloads import Downloader
from doublings.study.snapshots import finish_interrupted_store, recorded_hashes
from doublings.study.source_names import FileOrigin, default_id, file_name
from doublings.study.storing import store_vintages
from doublings.study.vintage_records import SourceHistories


def add(
    root: Path, request: Request, advance: Callable[[int, int], None]
) -> tuple[list[str], list[Message]]:
    """Store a file, a URL or each of a recipe's files as a source's current vintage.

    Returns the lines that say what was understood of it, and the warnings. `advance` is called with
    the bytes received and the bytes due of a download.
    """
    place = request.place
    finish_interrupted_store(root)
    if not re.match("https?://", place):
        if is_recipe(place):
            return add_recipe(root, request)
        return _add_file(
            root, request, Path(place), FileOrigin.of_file(root, Path(place)), request.flags
        )
    content, metadata = Downloader(root, load_settings(root).refresh, None, advance).download(place)
    name, flags = Path(file_name(place) or "download"), request.flags
    if metadata:
        name = name.with_suffix(".csv")
    # FRED's API does not repeat which series it answers with.
    is_fred = "series_id=" in place and "columns" not in flags
    if is_fred and (currency := currency_of_code(name.stem)):
        flags = {"currency": currency} | flags
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, name.name)
        path.write_bytes(content)
        if metadata:
            path.with_name(f"{path.stem}.metadata.json").write_bytes(metadata)
        return _add_file(root, request, path, FileOrigin(path.name, url=place), flags)


def _add_file(
    root: Path, request: Request, path: Path, origin: FileOrigin, flags: dict[str, Any]
) -> tuple[list[str], list[Message]]:
    content, sources = file_content(path, request.place), load_sources(root)
    # Two entries that disagree about a file must be settled first.
    recorded_hashes(sources)
    histories = SourceHistories(root, sources)
    name = request.source or default_id(root, histories, origin, content)
    item = Input(path, name, request.place, Declarations(), metadata_beside(path))
    addition = prepare_addition(root, sources, histories, Offer(item, origin, flags), request)
    store_vintages(root, [addition.vintage], addition.contents)
    return addition.lines, addition.warnings + stop_warnings(
        addition.faults_for_a_run(), [addition]
    )
