"""What the flags beside a recipe do to its sources and series. None is passed over."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from doublings.errors import InputError
from doublings.messages import Message
from doublings.prepare.sources.ingest import Input
from doublings.prepare.sources.joins import spliced_sources
from doublings.settings.selection import Selection, with_choices
from doublings.settings.sources import ITEM_KINDS, Declarations
from doublings.study.recipes import LoadedRecipe

_OF_ONE_SOURCE = ("format", "sheet", "range", "columns", "technology", "kind", "map")
"""The keys that mean something else in each file, so that no flag can set them for several."""
_OF_ROWS = ("where", "entity")
_OF_MONEY_AND_UNITS = ("currency", "price_year", "cost_scale", "cost_per", "unit")


def flag_of(key: str) -> str:
    """Give the flag of a source's key, such as `--price-year` or `--column`."""
    return "--column" if key == "columns" else f"--{key.replace('_', '-')}"


def _refuse_unclear(loaded: LoadedRecipe, targets: list[str], flags: Mapping[str, Any]) -> None:
    for key in flags:
        if not targets:
            raise InputError(
                f"{flag_of(key)} describes costs and production, and the recipe has none.",
                kind="flag-beside-recipe",
                at=loaded.keys.file,
            )
        stated = any(getattr(loaded.inputs[name].declared, key) for name in targets)
        if len(targets) > 1 and (key in _OF_ONE_SOURCE or (key in _OF_ROWS and stated)):
            raise InputError(
                f"it has {len(targets)} sources, and {flag_of(key)} does not say which it is for. "
                f"Leave the flag out, and write the key {key} under that source.",
                kind="flag-beside-recipe",
                at=loaded.keys.file,
            )


def _described(declared: Declarations, flags: Mapping[str, Any]) -> Declarations:
    """Put the flags in place of a source's keys. Columns, filters and codes join its own."""
    values = dict(flags)
    for key in values.keys() & {"columns", "where"}:
        values[key] = getattr(declared, key) | values[key]
    if "missing" in values:
        values["missing"] = tuple(dict.fromkeys((*declared.missing, *values["missing"])))
    return declared.model_copy(update=values)


def _override_warnings(item: Input, flags: Mapping[str, Any]) -> Iterator[Message]:
    for key in _OF_MONEY_AND_UNITS:
        stated = getattr(item.declared, key)
        if key in flags and stated is not None and str(stated).lower() != str(flags[key]).lower():
            yield Message(
                f"it is {stated}; {flags[key]} was given and used.",
                kind="flag-overrides-recipe",
                at=item.listed.place(key) if item.listed else item.file,
            )


def with_flags(loaded: LoadedRecipe, flags: Mapping[str, Any]) -> LoadedRecipe:
    """Apply flags to a recipe's series, lots and projects, or refuse one that cannot be applied.

    `flags` has checked values, by their keys. The choice of years and of experience goes to every
    series. A source that is spliced keeps its own, since its years say where the joints are.
    """
    choices = {key: value for key, value in flags.items() if key in Selection.model_fields}
    described = {key: value for key, value in flags.items() if key not in choices}
    inputs, warnings = dict(loaded.inputs), list(loaded.warnings)
    targets = [n for n, item in inputs.items() if item.declared.kind in ("series", *ITEM_KINDS)]
    _refuse_unclear(loaded, targets, described)
    spliced = spliced_sources(loaded.joins)
    for name in targets:
        warnings += _override_warnings(inputs[name], described)
        declared = _described(inputs[name].declared, described)
        chosen = declared if name in spliced else with_choices(declared, choices)
        inputs[name] = replace(inputs[name], declared=chosen)
    joins = {name: with_choices(join, choices) for name, join in loaded.joins.items()}
    return replace(loaded, inputs=inputs, joins=joins, warnings=warnings)
