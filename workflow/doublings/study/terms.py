"""The keys by which a source's file is read, and which of them `add` drafted.

Terms are flat: each role of `columns` is a key of its own, such as `columns.cost`.
"""

from typing import Any

from doublings.settings.base import parse_section
from doublings.settings.reading import ReadOptions
from doublings.settings.sources import Source
from doublings.settings.vintages import Drafting

Terms = dict[str, Any]
"""The keys of `ReadOptions` that are set, with their values as the config has them."""
COLUMN = "columns."
"""What the key of a role begins with."""


def terms_of(options: ReadOptions) -> Terms:
    """Give the terms that a source or a file's options state."""
    terms = options.model_dump(
        mode="json", include={*ReadOptions.model_fields}, exclude_defaults=True
    )
    columns = terms.pop("columns", {})
    return terms | {f"{COLUMN}{role}": name for role, name in columns.items()}


def with_terms(entry: Source, terms: Terms) -> Source:
    """Copy an entry with these terms in place of its own."""
    values = entry.model_dump(exclude={*ReadOptions.model_fields}, exclude_defaults=True)
    for key, value in terms.items():
        if key.startswith(COLUMN):
            values.setdefault("columns", {})[key.removeprefix(COLUMN)] = value
        else:
            values[key] = value
    return parse_section(Source, values)


def drafted_terms(options: ReadOptions, drafting: Drafting | None) -> Terms:
    """Give the terms that are still as `add` drafted them. One that was edited is the user's."""
    terms = terms_of(options)
    drafted = drafting.drafted if drafting else {}
    return {key: value for key, value in drafted.items() if terms.get(key) == value}


def given_terms(options: ReadOptions, drafting: Drafting | None) -> Terms:
    """Give the terms that the user stated, by a flag, in a recipe or in the config."""
    drafted, begun = drafted_terms(options, drafting), drafting.given if drafting else {}
    own = {key: value for key, value in terms_of(options).items() if key not in drafted}
    return own | {key: value for key, value in begun.items() if key in drafted}


def as_given(entry: Source, drafting: Drafting | None) -> Source:
    """Copy an entry without what was drafted of it."""
    return with_terms(entry, given_terms(entry, drafting)) if drafting else entry


def names_in(value: str | list[str]) -> list[str]:
    """List the headers or positions that a role's term names: several for a sum, or none."""
    return list(filter(None, [value] if isinstance(value, str) else value))
