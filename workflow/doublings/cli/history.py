"""Commands that take in new vintages and explain changes."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from doublings.cli.building import bring_up_to_date
from doublings.cli.choices import study_plugins
from doublings.cli.flags import Csv, Json, Profile, Reason, Verbose
from doublings.cli.output import print_table, printable, tell, warn
from doublings.cli.progress import progress
from doublings.errors import DoublingsError, InputError, chosen

app = Typer()
Markdown = Annotated[bool, Option("--markdown", help="Print Markdown, as for a pull request.")]


@app.command(epilog="Example: doublings refresh --mirror downloads")
def refresh(
    mirror: Annotated[
        Path | None, Option(metavar="DIR", help="Find each file here by its name.")
    ] = None,
    accept: Annotated[bool, Option("--accept", help="Take what was held, and record it.")] = False,
    reason: Reason = None,
    markdown: Markdown = False,
    profile: Profile = "local",
    verbose: Verbose = False,
) -> None:
    """Get every URL source again, check it, build, and say what changed."""
    from doublings.history import refreshing
    from doublings.history.diff_prose import format_passages
    from doublings.history.refresh_summary import changes_since_last_inputs, forget_last_inputs
    from doublings.stages.commands.build import BuildOptions
    from doublings.study.config import find_study, load_settings
    from doublings.study.downloads import Downloader
    from doublings.study.locks import study_lock

    root = find_study()
    with study_lock(root), study_plugins(root):
        with progress() as reporter:
            downloader = Downloader(root, load_settings(root).refresh, mirror, reporter.advance)
            news, failures = refreshing.refresh(root, downloader, accept, reason, reporter.say)
        tell("\n".join(news) or "No source is due to be fetched.")
        try:
            bring_up_to_date(root, BuildOptions(profile=profile, verbose=verbose))
        except DoublingsError as error:
            raise InputError(*failures, *error.faults) from None
        if passages := changes_since_last_inputs(root):
            print(printable(format_passages(passages, markdown)), flush=True)
        forget_last_inputs(root)
    tell(f"The report is {root / 'results/report.html'}.")
    if failures:
        raise InputError(*failures)


@app.command(epilog="Example: doublings diff v1 --table fits")
def diff(
    a: Annotated[str, Argument(help="The earlier release.")],
    b: Annotated[str | None, Argument(help="The later one; today by default.")] = None,
    table: Annotated[
        list[str] | None, Option(help="Compare only this table; may be repeated.")
    ] = None,
    edits: Annotated[
        bool, Option("--edits", help="List the sources and rows that changed.")
    ] = False,
    markdown: Markdown = False,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Say why each number differs, learning rates first."""
    from doublings.history.diff import COMPARED_TABLES, compare
    from doublings.history.diff_prose import explain_comparison, format_passages
    from doublings.history.versions import Version, built_version, release_version
    from doublings.provenance.releases import release_folder
    from doublings.stages.engine.plan import Plan
    from doublings.study.config import find_study
    from doublings.study.locks import study_lock

    def version(name: str | None) -> Version:
        if name is not None:
            return release_version(release_folder(root, name))
        if not Plan(root).is_current():
            raise InputError(
                "The results are stale or changed. Run `doublings run` first.", kind="stale-results"
            )
        return built_version(root / "results", root)

    if markdown and (json or csv or edits):
        raise InputError(
            "--markdown goes with none of --json, --csv and --edits.", kind="conflicting-options"
        )
    root, tables = (
        find_study(),
        chosen(
            table or (["fits"] if edits else COMPARED_TABLES), COMPARED_TABLES, "table to compare"
        ),
    )
    with study_lock(root), study_plugins(root), progress() as reporter:
        found = compare(version(a), version(b), tables, reporter.advance)
    if edits or json or csv:
        for doubt in found.doubts:
            warn(doubt)
        print_table(
            *(("edits", found.edits) if edits else ("diff", found.numbers)), json=json, csv=csv
        )
    else:
        print(printable(format_passages(explain_comparison(found), markdown)), end="")
