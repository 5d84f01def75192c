"""The model of a recipe: the keys of `config/sources.yaml`, for files that lie anywhere."""

import os
from pathlib import Path

from pydantic import Field

from doublings.settings.sources import Source, Sources


class RecipeSource(Source):
    """One file, or one part of a file, and how to read it."""

    file: str = Field(min_length=1)
    """The file, as seen from the recipe's folder."""
    metadata: str | None = None
    """The publisher's metadata file, if it does not lie beside the file under its name."""


class Recipe(Sources):
    """Sources and the series made of them, for a quick look or for `doublings add`."""

    sources: dict[str, RecipeSource] = Field(min_length=1)  # type: ignore[assignment]
    """The sources, by id."""


def is_recipe(data: object) -> bool:
    """Tell whether something that was given as data is the path of a recipe."""
    return isinstance(data, str | os.PathLike) and Path(data).suffix.lower() in (".yaml", ".yml")
