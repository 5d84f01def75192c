"""Turns a function into a quick look, with the flags that all of them have."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

from typer import Argument

from doublings.cli.choices import plugins_for
from doublings.cli.flags import LOOK_FLAGS, Csv, Json, take_flags
from doublings.cli.output import print_table
from doublings.cli.progress import working
from doublings.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from doublings.api.inputs import InputOptions


@dataclass(frozen=True)
class Look:
    files: list[Path]
    options: InputOptions


if TYPE_CHECKING:
    Answer = tuple[str, pd.DataFrame]
else:
    Answer = tuple
"""A table's name and its rows."""

Files = Annotated[
    list[Path] | None,
    Argument(metavar="FILE...", help="Files of costs and production.", show_default=False),
]


def with_flags(
    command: Callable[..., None], function: Callable[..., Any], flags: dict[str, Any]
) -> Callable[..., None]:
    """Give `command` the name, help and flags of `function` after its first, and further flags."""
    keyword = inspect.Parameter.KEYWORD_ONLY
    own = list(inspect.signature(function, eval_str=True).parameters.values())[1:]
    parameters = [parameter.replace(kind=keyword) for parameter in own] + [
        inspect.Parameter(
            name, keyword, default=False if kind in (Json, Csv) else None, annotation=kind
        )
        for name, kind in flags.items()
    ]
    command.__name__, command.__doc__ = function.__name__, function.__doc__
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return command


def _named(arguments: dict[str, Any]) -> list[str]:
    """The methods, models and formats among a command's arguments."""
    given = [arguments.get(flag) or [] for flag in ("method", "model", "format")]
    return [name for own in given for name in ([own] if isinstance(own, str) else own)]


def quick_look(needs_file: bool = True) -> Callable[[Callable[..., Answer]], Callable[..., None]]:
    """Decorates `function(look, **own_flags)`, which imports what it needs in its body."""

    def decorate(function: Callable[..., Answer]) -> Callable[..., None]:
        def command(files: list[Path] | None, json: bool, csv: bool, **arguments: Any) -> None:
            if needs_file and not files:
                raise InputError(
                    f"Name a file, as in `doublings {function.__name__} prices.csv`.",
                    kind="no-input",
                )
            options = cast("InputOptions", take_flags(arguments, LOOK_FLAGS))
            with working(), plugins_for(_named(arguments | dict(options))):
                table = function(Look(files or [], options), **arguments)
            print_table(*table, json=json, csv=csv)

        shared = {"files": Files, "json": Json, "csv": Csv}
        return with_flags(command, function, shared | LOOK_FLAGS)

    return decorate
