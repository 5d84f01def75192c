"""How a study stands, in a few lines."""

from collections.abc import Iterator
from pathlib import Path

from doublings.errors import DoublingsError, InputError
from doublings.files import safe_name
from doublings.provenance.manifest import read_manifest
from doublings.provenance.releases import is_unfinished, local_releases, release_names
from doublings.stages.commands.build import own_rules_due
from doublings.stages.engine.overrides import dotted_keys
from doublings.stages.engine.plan import Plan
from doublings.study.config import CONFIG, load_settings, load_sources
from doublings.study.git_and_dvc import HELD_FOLDER


def _state_of_own_rules(root: Path) -> str:
    try:
        due = own_rules_due(root)
    except DoublingsError as error:
        return f"built, but Snakemake cannot plan the study's own rules. {error.faults[0]}"
    if not due:
        return "up to date."
    return f"stale, as the study's own rules are due: {', '.join(due)}. Run `doublings run`."


def _state_of_results(plan: Plan) -> str:
    if plan.is_current():
        return _state_of_own_rules(plan.root)
    manifest = read_manifest(plan.root / "results")
    if not manifest:
        return "not built. Run `doublings run`."
    if overrides := manifest.get("overrides"):
        return (
            f"stale, as they were built with other settings than {CONFIG} has "
            f"({', '.join(dotted_keys(overrides))}). Put those there, or run `doublings run`."
        )
    causes = " and ".join(plan.changed_since(manifest)) or "result files"
    return f"stale, as the {causes} changed. Run `doublings run`."


def status_lines(root: Path) -> Iterator[str]:
    """Give the lines that `doublings status` prints: title, results, sources and releases."""
    yield f"Study: {load_settings(root).title}"
    try:
        plan = Plan(root)
        edited, state = plan.edited, _state_of_results(plan)
    except InputError as error:
        edited, state = [], f"cannot be built. {error.faults[0]}"
    yield f"Results: {state}"
    yield "Sources:"
    for name, source in load_sources(root).sources.items():
        words = [source.kind, f"vintage {source.vintage}" if source.sha256 else "not fetched"]
        if source.retrieved:
            words.append(f"taken on {source.retrieved}")
        if source.file in edited:
            words.append("edited locally")
        if (root / HELD_FOLDER / safe_name(name)).is_dir():
            words.append("a new vintage is held")
        yield f"  {name}: {', '.join(words)}"
    at_hand = list(local_releases(root))
    names = [f"{name} (unfinished)" if is_unfinished(root, name) else name for name in at_hand]
    names += [f"{name} (not here)" for name in release_names(root) if name not in at_hand]
    yield f"Releases: {', '.join(names) or 'none'}"
