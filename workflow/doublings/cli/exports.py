"""The command that puts a study's exports into an energy-system model's files."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from doublings.cli.output import tell, warn
from doublings.errors import InputError

app = Typer()


@app.command(epilog="Example: doublings merge-pypsa ../pypsa-eur/data/custom_costs.csv")
def merge_pypsa(
    file: Annotated[Path, Argument(help="The model's own custom_costs.csv.")],
    output: Annotated[
        Path | None, Option(metavar="FILE", help="Write the result here, and leave that as it is.")
    ] = None,
) -> None:
    """Put this study's costs into PyPSA-Eur's own file, and keep that file's rows."""
    from doublings.exports.doubts import export_warnings
    from doublings.exports.pypsa import CUSTOM_COSTS_FILE
    from doublings.exports.pypsa_merge import merge_custom_costs
    from doublings.files import write_atomically
    from doublings.readers.files.containers import file_content
    from doublings.stages.engine.plan import Plan
    from doublings.study.config import find_study
    from doublings.study.locks import study_lock

    root, target = find_study(), (output or file).resolve()
    exports = root / "results/exports"
    if target.is_relative_to((root / "results").resolve()):
        raise InputError(
            "it is among the results. Name the model's own file.",
            kind="output-in-results",
            at=str(output or file),
        )
    with study_lock(root):
        plan = Plan(root)
        if not plan.settings.exports.pypsa.technologies:
            raise InputError(
                "Say what the model calls each cost, under exports.pypsa.technologies.",
                kind="missing-key",
            )
        if not plan.is_current():
            raise InputError(
                "The results are stale or changed. Run `doublings run` first.", kind="stale-results"
            )
        ours, doubts = (exports / CUSTOM_COSTS_FILE).read_text("utf-8"), export_warnings(exports)
    found = merge_custom_costs(file_content(file, str(file)), str(file), ours)
    write_atomically(target, found.content)
    for doubt in (*doubts, *found.warnings):
        warn(doubt)
    tell(f"{output or file}: kept {found.kept} rows, and added {found.added}.")
