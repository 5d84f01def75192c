"""Which rows make a series, and how its experience is counted."""

from typing import Literal

from doublings.settings.base import Section


class Selection(Section):
    """Which rows make a series, and how its experience is counted."""

    years: str | None = None
    """The years to keep, such as `1980:2002`; either end may be open."""
    exclude: tuple[float, ...] = ()
    """Years whose cost is dropped. Their production still counts."""
    repeats: Literal["refuse", "keep", "mean"] = "refuse"
    """What to do with several rows in one year."""
    timing: Literal["start", "end"] | None = None
    """Whether experience includes the year's own production (`end`) or not (`start`)."""
    initial: str | None = None
    """Experience before the first year: `reported`, `inferred`, `zero` or a number."""


class SeriesDefinition(Selection):
    """A series joined or spliced from several sources."""
