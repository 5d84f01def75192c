"""Commands that make and build a study."""

import csv
import os
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option, Typer

from doublings.cli.flags import INPUT_FLAGS, Verbose, take_flags
from doublings.cli.looks import with_flags
from doublings.cli.output import printable, tell

app = Typer()


@app.command(epilog="Example: doublings init my-study --template empty")
def init(
    folder: Annotated[Path, Argument(metavar="DIR", help="A new or empty folder.")],
    template: Annotated[str, Option(help="starter, papers or empty.")] = "starter",
) -> None:
    """Make a study, with git and DVC set up."""
    from doublings.study.creation import create

    create(folder, template)
    tell(f"Made {folder}. In it, `doublings add FILE` takes data and `doublings run` builds.")


def add(
    flags: dict[str, Any],
    file: Annotated[
        str, Argument(metavar="FILE|URL", help="Series, price indices or exchange rates.")
    ],
    source: Annotated[
        str | None, Option("--id", help="The same id again is a new vintage.")
    ] = None,
) -> None:
    """Snapshot a file into the study, and say what was understood."""
    from doublings.study import adding
    from doublings.study.config import find_study
    from doublings.study.tools import locked

    root = find_study()
    with locked(root):
        understood, faults = adding.add(root, file, source, flags)
    print(printable("\n".join(understood)))
    for fault in faults:
        tell(f"warning: {fault}")


def _add(**arguments: Any) -> None:
    add(take_flags(arguments, INPUT_FLAGS), **arguments)


app.command(epilog="Example: doublings add prices.csv --currency USD --price-year 2020")(
    with_flags(_add, add, INPUT_FLAGS)
)


@app.command(epilog="Example: doublings run --verbose")
def run(
    cores: Annotated[int | None, Option(min=1, help="Jobs at once; all cores by default.")] = None,
    verbose: Verbose = False,
) -> None:
    """Build what is out of date, and print the report's path."""
    from doublings.stages.building import build
    from doublings.stages.plan import Plan, edited_warning
    from doublings.study.config import find_study
    from doublings.study.tools import locked

    root = find_study()
    with locked(root):
        plan = Plan(root)
        for name in plan.edited:
            tell(edited_warning(name))
        if plan.current:
            tell("Nothing to be done: the results are up to date.")
        else:
            build(plan, cores or os.cpu_count() or 1, verbose, tell)
            with (root / "results/tables/notes.csv").open(encoding="utf-8", newline="") as notes:
                for note in csv.DictReader(notes):
                    if note["level"] == "warning":
                        tell(
                            ": ".join(
                                filter(None, ("warning", note["technology"], note["message"]))
                            )
                        )
    print(root / "results/report.html")
