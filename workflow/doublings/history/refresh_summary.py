"""What a refresh changed. The inputs from before it are kept until that has been said."""

import shutil
from pathlib import Path

from doublings.files import copy_file, write_atomically
from doublings.history.diff import compare
from doublings.history.diff_prose import Passage, explain_comparison, new_years_passage
from doublings.history.versions import built_version, unbuilt_version
from doublings.settings.sources import ITEM_KINDS, Sources
from doublings.study.config import CONFIG, SOURCES, load_sources, yaml_text
from doublings.study.git_and_dvc import WORK_FOLDER
from doublings.study.snapshots import recorded_hashes

_LAST = f"{WORK_FOLDER}/last-inputs"


def _buildable(root: Path) -> Sources:
    """Load the sources, but for those never fetched and the series joined from those."""
    sources = load_sources(root).fetched()
    joins = {
        name: join
        for name, join in sources.series.items()
        if all(part.source in sources.sources for part in (*join.cost, *join.production))
    }
    return sources.model_copy(update={"series": joins})


def keep_last_inputs(root: Path) -> None:
    """Copy the config and snapshots aside, unless an earlier refresh's copy still waits.

    A study that has no series yet has no earlier results to speak of, and nothing is copied.
    """
    sources, partial = _buildable(root), root / f"{_LAST}.partial"
    if not (root / _LAST).is_dir() and any(
        s.kind in ("series", *ITEM_KINDS) for s in sources.sources.values()
    ):
        shutil.rmtree(partial, ignore_errors=True)
        for name in (CONFIG, *recorded_hashes(sources)):
            copy_file(root / name, partial / name)
        listed = sources.model_dump(mode="json", exclude_defaults=True)
        write_atomically(partial / SOURCES, yaml_text(listed))
        partial.rename(root / _LAST)


def forget_last_inputs(root: Path) -> None:
    """Delete the copy of the earlier inputs, so that a crash leaves it whole or not at all."""
    partial = root / f"{_LAST}.partial"
    shutil.rmtree(partial, ignore_errors=True)
    if (root / _LAST).is_dir():
        shutil.rmtree((root / _LAST).rename(partial))


def changes_since_last_inputs(root: Path) -> list[Passage]:
    """Say what changed since the inputs were copied aside. The results must be up to date."""
    if not (root / _LAST).is_dir():
        return []
    today = built_version(root / "results", root)
    found = compare(unbuilt_version(root / _LAST), today, ["fits"])
    assert today.stored
    changed = set(found.edits["technology"])
    tables = {name: today.stored(name, changed) for name in ("series", "monitor", "scorecard")}
    return [*explain_comparison(found, others=False), new_years_passage(found, tables)]
