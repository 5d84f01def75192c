"""The model of a record in `data/vintages/`."""

from typing import Literal

from pydantic import Field, JsonValue

from doublings.settings.base import Section
from doublings.settings.sources import Source


class Drafting(Section):
    """What `add` drafted of a vintage's entry. A column's key is written as `columns.cost`."""

    drafted: dict[str, JsonValue] = Field(default_factory=dict)
    """The keys that were drafted, with their values. Any other key or value is the user's."""
    given: dict[str, JsonValue] = Field(default_factory=dict)
    """What the user gave of a key that was then completed, as a list of missing codes may be."""
    headers: dict[str, str] = Field(default_factory=dict)
    """The header that stood at each position, such as `#3`, by which a column is named."""


class Vintage(Section):
    """One edition of one source."""

    format_version: Literal[1] = 1
    """The version of this file's format."""
    source: str
    """The source's id when the record was last written."""
    entry: Source
    """Its entry in `config/sources.yaml`: hashes, origin, day and declarations."""
    folder: str | None = None
    """The folder that the file was added from, as seen from the study."""
    recipe: str | None = None
    """The recipe that listed it, as seen from the study."""
    drafting: Drafting | None = None
    """Unset for a source from a template or an earlier release, of which nothing is drafted."""
    read_as: tuple[str, ...] = ()
    """What was understood of the file when it was taken."""
    reason: str = ""
    """Why it was taken."""
    tripwires: tuple[str, ...] = ()
    """The tripwires that it set off."""
