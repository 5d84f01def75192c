"""Which rows make a series, and how its experience is counted."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, Field, field_validator

from doublings.settings.base import BadSetting, Section


def _check_year_range(text: str | None) -> str | None:
    if text and not re.fullmatch(r"([0-9]{4})?:([0-9]{4})?", text):
        raise BadSetting(f'"{text}" is not like 1980:2002, 1980: or :2002', kind="bad-year-range")
    return text


Years = Annotated[str | None, AfterValidator(_check_year_range)]


def _check_period(text: str) -> str:
    first, _, last = (_check_year_range(text) or "").partition(":")
    if first and last and first > last:
        raise BadSetting(f'"{text}" ends before it begins', kind="reversed-years")
    return text


Period = Annotated[str, Field(min_length=1), AfterValidator(_check_period)]


class Selection(Section):
    """Which rows make a series, and how its experience is counted."""

    years: Years = None
    """The years to fit, such as `1980:2002`; either end may be open. Production outside them still
    counts, unless `initial` is stated."""
    exclude: tuple[float, ...] = ()
    """Years whose cost is dropped. Their production still counts."""
    repeats: Literal["refuse", "keep", "mean"] = "refuse"
    """What to do with several rows in one year."""
    timing: Literal["start", "end"] | None = None
    """Whether experience includes the year's own production (`end`) or not (`start`)."""
    initial: str | None = None
    """Experience before the first year: `reported`, `inferred`, `zero` or a number."""
    largest_fall: float = Field(default=0.1, ge=0, lt=1)
    """The share by which cumulative production may fall below its peak, as capacity retires."""

    @field_validator("initial")
    @classmethod
    def _check_initial(cls, text: str | None) -> str | None:
        choices = r"reported|inferred|zero|[0-9]+[.]?[0-9]*(e[-+]?[0-9]{1,2})?"
        if text and not re.fullmatch(choices, text):
            raise BadSetting(
                f'"{text}" is not reported, inferred, zero or a number from 0 up',
                kind="bad-initial",
            )
        return text


_Selecting = TypeVar("_Selecting", bound=Selection)


def with_choices(section: _Selecting, choices: Mapping[str, Any]) -> _Selecting:
    """Copy a source or a series with these checked choices. Excluded years are added to its own."""
    excluded = tuple(dict.fromkeys((*section.exclude, *choices.get("exclude", ()))))
    return section.model_copy(update={**choices, "exclude": excluded}) if choices else section


class Correction(Section):
    """One wrong value in a source."""

    year: float
    """The value's year."""
    technology: str | None = None
    """Its series, in a file of several."""
    column: Literal["cost", "production", "cumulative_production"] = "cost"
    """Its column."""
    was: float
    """The wrong value. Once the source has another, the correction is reported and not made."""
    value: float | None
    """The right value; null drops it."""
    reason: str = Field(min_length=1)
    """How it is known to be wrong."""


class SeriesPart(Section):
    """Some years of one source's series."""

    source: str
    """The source's id."""
    technology: str | None = None
    """The series, in a source of several."""
    years: Years = None
    """The years to take from it."""


class Join(Selection):
    """A series put together from parts, which are then no series of their own."""

    cost: tuple[SeriesPart, ...] = Field(min_length=1)
    """Where its costs come from."""
    production: tuple[SeriesPart, ...] = ()
    """Where its production comes from."""
