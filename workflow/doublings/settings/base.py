"""What every section of the config has in common, and its faults in plain words."""

import re
import types
import typing
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from doublings.errors import InputError, suggestion


class Section(BaseModel):
    """Strict and frozen. A field's docstring is its entry in the reference."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )


S = TypeVar("S", bound=Section)


def parse(model: type[S], values: Mapping[str, Any], place: str = "") -> S:
    """Validate values from a file, or with no place from flags, reporting every fault at once."""
    try:
        return model.model_validate(values)
    except ValidationError as error:
        raise InputError(*(_fault(model, item, place) for item in error.errors())) from None


def from_flags(model: type[S], **flags: Any) -> S:
    """A section from a quick look's arguments; one that is None keeps its default."""
    return parse(model, {name: value for name, value in flags.items() if value is not None})


def sections_in(annotation: Any) -> Iterator[type[Section]]:
    """The sections that a field's type holds, at any depth of lists, maps and unions."""
    plain = isinstance(annotation, type) and not isinstance(annotation, types.GenericAlias)
    if plain and issubclass(annotation, Section):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from sections_in(argument)


def _fault(model: type[Section], item: Mapping[str, Any], place: str) -> str:
    # pydantic also puts the names of a union's members into the path.
    path = [str(part) for part in item["loc"] if not re.search(r"\[|^constrained-", str(part))]
    where = f"{place}, {'.'.join(path)}".rstrip(", ") if place else ".".join(path)
    if item["type"] == "extra_forbidden":
        for part in path[:-1]:
            if part in model.model_fields:
                model = next(sections_in(model.model_fields[part].annotation), model)
        return f"{where}: unknown key. {suggestion(path[-1], model.model_fields)}"
    cause = item["msg"].removeprefix("Value error, ").rstrip(".")
    if item["type"] not in ("missing", "value_error"):
        cause = f"{cause}; it is {str(item['input'])[:60]!r}"
    return f"{where}: {cause}." if where else f"{cause}."
