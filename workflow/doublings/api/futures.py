"""What a quick look is told of the future: stated values, scenarios and projections."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from doublings.api.inputs import Data, Given, InputOptions, given_by
from doublings.errors import InputError
from doublings.prepare.sources.ingest import Input, read_input
from doublings.prepare.sources.shared_flags import fit_nowhere, fitted
from doublings.readers.grid import Reading
from doublings.settings.base import from_flags, parse
from doublings.settings.sources import FUTURE_KINDS, Declarations
from doublings.settings.stated import Stated

_OF_VALUES = {"technology", "currency", "price_year", "cost_per", "unit", "plot"}
_OF_MONEY = {"money", "order", "provisional", "indices", "rates"}
_OF_LAYOUT = ("columns", "sheet", "range", "format")
"""Without a file of costs, these are for the other files."""
_SHARED = ("entity", "where", "decimal", "encoding")


def stated_alone(options: InputOptions, values: Mapping[str, Any]) -> dict[str, Stated]:
    """Values without a file, under their technology's name, with the flags' money and units."""
    if idle := sorted(options.keys() - {*_OF_VALUES, *_OF_MONEY, *_SHARED, *_OF_LAYOUT}):
        flag = {"columns": "column"}.get(idle[0], idle[0]).replace("_", "-")
        raise InputError(
            f"--{flag} describes a file of costs; none is named.", kind="option-without-file"
        )
    currency = options.get("currency", "")
    stated = from_flags(
        Stated,
        **values,
        currency=("none" if currency.lower() == "none" else currency.upper()) or None,
        **{name: options.get(name) for name in ("price_year", "cost_per", "unit")},
    )
    if not stated.total:
        raise InputError(
            "Without a file, give today's --cost and --experience, and their --year.",
            kind="incomplete-start",
        )
    return {options.get("technology", "technology"): stated}


def stated_beside(given: Given, values: Mapping[str, Any]) -> dict[str, Stated]:
    """A rate for each of the files' series, which then starts from its last row."""
    if any(values.get(name) for name in ("cost", "experience", "year", "production", "components")):
        raise InputError(
            "A file gives today's cost, experience and year. Do not state them too.",
            kind="stated-beside-file",
        )
    names = given.raw()[0]["observations"].dropna(subset="cost")["technology"].unique()
    return dict.fromkeys(names, from_flags(Stated, **values))


def _read(item: Input, source: str, declared: Declarations) -> Reading:
    return read_input(replace(item, declared=declared), source)


def _with_fitting_flags(given: Given) -> Given:
    """`--entity` and `--where` apply to the files that they fit."""
    found = {
        source: fitted(partial(_read, item, source), item.declared)
        for source, item in given.of_kind("series", *FUTURE_KINDS).items()
    }
    if faults := fit_nowhere(found.values()):
        raise InputError(*faults)
    for source, own in found.items():
        given = given.declaring(source, **dict(own.declared))
    return given


def given_with(
    data: Sequence[Data],
    options: InputOptions,
    files: Mapping[str, Data | Sequence[Data] | None],
    names: Mapping[str, str] | None,
) -> Given:
    """`files` are by kind, and `names` has what they call each series."""
    given = given_by(data, options, empty=True)
    keys = _SHARED if data else (*_SHARED, *_OF_LAYOUT)
    shared = {name: own for name, own in dict(options).items() if name in keys}
    further = {}
    for kind, own in files.items():
        declared = parse(Declarations, shared | {"kind": kind, "map": names or {}})
        for number, item in enumerate(
            [] if own is None else own if isinstance(own, list | tuple) else [own], 1
        ):
            if isinstance(item, pd.DataFrame):
                name = f"{kind}-{number}"
                further[name] = Input(item, name, name, declared)
            else:
                # One file may serve twice, or hold the history too.
                path = Path(item)
                source = (
                    str(path) if str(path) not in given.inputs | further else f"{path} ({kind})"
                )
                further[source] = Input(path, path.stem, str(path), declared)
    if not further:
        if names or (shared and not data):
            flag = "map" if names else next(iter(shared)).removesuffix("s")
            raise InputError(
                f"--{flag} describes a file, such as a --scenario-file; none is named.",
                kind="option-without-file",
            )
        return given
    given = replace(given, inputs=given.inputs | further)
    return _with_fitting_flags(given) if shared.keys() & {"entity", "where"} else given
