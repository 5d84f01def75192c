"""Loads a recipe: checks its keys, finds its files, and gives its sources as inputs."""

import os
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from doublings.errors import InputError
from doublings.files import file_hash
from doublings.messages import Message
from doublings.prepare.sources.ingest import Input, Listing
from doublings.readers.files.containers import file_content
from doublings.readers.formats.owid import metadata_beside
from doublings.readers.prices.price_rows import SOURCE_KIND_OF_ROLE
from doublings.settings.base import KeyLines
from doublings.settings.recipes import Recipe, RecipeSource, is_recipe
from doublings.settings.selection import Join
from doublings.study.config import parse_sources
from doublings.study.source_checks import join_faults, missing_file_fault


@dataclass(frozen=True)
class LoadedRecipe:
    """A recipe that has been checked, with its files found."""

    recipe: Recipe
    keys: KeyLines
    """The recipe's file, and the line of each key."""
    inputs: dict[str, Input]
    """Its sources, by id."""
    joins: dict[str, Join]
    """The series that it lists, by name."""
    warnings: list[Message]


def _folder_of(path: Path, file: str) -> Path:
    """Give the folder that a file is named from. A study's config names its own from the root."""
    in_study = path.resolve().parent.name == "config" and file.startswith("data/raw/")
    if in_study and not (path.parent / file).is_file():
        return Path(os.path.normpath(path.parent / ".."))
    return path.parent


def _find(path: Path, file: str, at: str, url: str | None = None) -> Path:
    """Find a file that the recipe at `path` names, also if it was named on Windows."""
    folder = _folder_of(path, file)
    if is_recipe(file):
        raise InputError("a source is a table, and not another recipe.", kind="bad-value", at=at)
    for spelling in (file, file.replace("\\", "/")):
        with suppress(OSError, RuntimeError):
            if (found := folder / Path(spelling).expanduser()).is_file():
                return found
    if url or "://" in file:
        raise InputError(
            f'there is no file "{file}", and a recipe downloads nothing. Save the file beside it, '
            "or fetch it in a study with `doublings add URL` or `doublings refresh`.",
            kind="no-such-file",
            at=at,
        )
    raise InputError(missing_file_fault(folder, file, at))


def _with_kind(source: RecipeSource) -> RecipeSource:
    """Take a source for indices or rates if it names such a column and states no kind."""
    kinds = [SOURCE_KIND_OF_ROLE[role] for role in source.columns if role in SOURCE_KIND_OF_ROLE]
    if kinds and "kind" not in source.model_fields_set:
        return source.model_copy(update={"kind": kinds[0]})
    return source


def _hash_warnings(source: RecipeSource, file: Path, listed: Listing) -> list[Message]:
    """Refuse bytes other than the pinned ones, and warn of any other than the recorded ones."""
    found = file_hash(file) if source.sha256 or source.pinned_sha256 else None
    if source.pinned_sha256 not in (None, found):
        raise InputError(
            f"{file} has other bytes.", kind="pinned-bytes", at=listed.place("pinned_sha256")
        )
    if source.sha256 in (None, found):
        return []
    text = f"{file} is not the snapshot that was recorded. It was read as it is now."
    return [Message(text, kind="edited-locally", at=listed.place("sha256"))]


def load_recipe(path: Path) -> LoadedRecipe:
    """Read and check a recipe, and report all its faults at once. No table is read yet."""
    recipe, keys = parse_sources(Recipe, file_content(path, str(path)), str(path))
    faults, warnings = list(join_faults(recipe, keys)), list[Message]()
    times = Counter(os.path.normpath(source.file) for source in recipe.sources.values())
    inputs = {}
    for name, source in recipe.sources.items():
        listed = Listing(name, keys, joins_evidently=not recipe.series)
        try:
            file = _find(path, source.file, listed.place("file"), source.url)
            metadata = metadata_beside(file)
            if source.metadata:
                metadata = _find(path, source.metadata, listed.place("metadata"))
            warnings += _hash_warnings(source, file, listed)
        except InputError as error:
            faults += error.faults
            continue
        shown = f"{file} ({name})" if times[os.path.normpath(source.file)] > 1 else str(file)
        inputs[name] = Input(file, name, shown, _with_kind(source), metadata, listed)
    if faults:
        raise InputError(*faults)
    return LoadedRecipe(recipe, keys, inputs, dict(recipe.series), warnings)
