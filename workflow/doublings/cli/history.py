"""Commands that take in new vintages and explain changes."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from doublings.cli.flags import Csv, Json
from doublings.cli.output import print_table, tell
from doublings.cli.study import run
from doublings.errors import InputError

app = Typer()
_SHOWN = 25


@app.command(epilog="Example: doublings refresh --mirror downloads")
def refresh(
    mirror: Annotated[
        Path | None, Option(metavar="DIR", help="Find each file here by its name.")
    ] = None,
    accept: Annotated[bool, Option("--accept", help="Take what was held, and record it.")] = False,
) -> None:
    """Get every URL source again, check it against the last vintage, and build."""
    from doublings.history import refreshing
    from doublings.study.config import find_study
    from doublings.study.tools import locked

    root = find_study()
    with locked(root):
        news, failures = refreshing.refresh(root, mirror, accept)
    for line in news:
        tell(line)
    try:
        run()
    except InputError as error:
        failures += error.faults
    if failures:
        raise InputError(*failures)


@app.command(epilog="Example: doublings diff v1")
def diff(
    a: Annotated[str, Argument(help="The earlier release.")],
    b: Annotated[str | None, Argument(help="The later one; today by default.")] = None,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Say why each number differs, learning rates first."""
    from doublings.history import diff as differences
    from doublings.provenance.releases import release_folder
    from doublings.stages.plan import Plan
    from doublings.stages.verifying import verify_frozen
    from doublings.study.config import find_study
    from doublings.study.tools import locked

    def side(name: str | None) -> differences.Side:
        if name is None:
            if not Plan(root).current:
                raise InputError("The results are stale or changed. Run `doublings run` first.")
            return differences.Side(root / "results", root)
        folder = release_folder(root, name)
        verify_frozen(folder)
        return differences.Side(folder, folder / "study")

    root = find_study()
    with locked(root):
        changes = differences.diff(side(a), side(b))
    if not (json or csv) and len(changes) > _SHOWN:
        tell(f"{len(changes)} numbers changed; --csv or --json lists them all.")
        changes = changes.head(_SHOWN)
    print_table("diff", changes, json=json, csv=csv)
