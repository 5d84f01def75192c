"""New editions' costs against what the last release forecast for them."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from doublings.errors import CheckFailed, InputError
from doublings.history.scorecard import ACTUAL_PRODUCTION, scorecard
from doublings.history.versions import release_version
from doublings.prepare.money.conversion import normalise
from doublings.prepare.series.experience import build_experience
from doublings.prepare.sources.ingest import Input, ingest, study_inputs
from doublings.prepare.sources.tripwires import ForecastError, ForecastErrors
from doublings.provenance.releases import RELEASES, fetch_releases, local_releases
from doublings.settings.sources import Sources
from doublings.study.config import load_settings, load_sources
from doublings.tables.frames import Frames


def prepare_with_editions(root: Path, editions: Mapping[str, Input]) -> Frames:
    """Prepare the study's series, indices and rates, with some sources read from new editions."""
    settings, sources = load_settings(root), load_sources(root)
    inputs = study_inputs(root, sources) | dict(editions)
    read = ingest(inputs, True, sources.series, settings.units)
    return read | build_experience(normalise(read, settings.money))


def _name_in_source(source: str, technology: str, sources: Sources) -> str:
    """Give a source's name for a series, which is empty for its only one."""
    if technology not in sources.series:
        return technology
    parts = (part for part in sources.series[technology].cost if part.source == source)
    return next(parts).technology or ""


def misses_of_last_release(root: Path, editions: Mapping[str, Input]) -> dict[str, ForecastErrors]:
    """Divide each new cost by the last release's headline forecast, both in today's money.

    The result is by source. It is empty where there is no release, or the study cannot be prepared
    with these editions.
    """
    if all(item.declared.kind != "series" for item in editions.values()):
        return {}
    fetch_releases(root)
    if not (names := list(local_releases(root))):
        return {}
    try:
        release, prepared = (
            release_version(root / RELEASES / names[-1]),
            prepare_with_editions(root, editions),
        )
        scored = scorecard(names[-1], release, prepared, prepared, load_settings(root))["scorecard"]
    except (CheckFailed, InputError, OSError):
        return {}
    # A technology's first rows are its headline's.
    issued = scored[scored["scenario"] != ACTUAL_PRODUCTION].drop_duplicates(["technology", "year"])
    rows = issued.merge(prepared["series"][["technology", "year", "source"]].drop_duplicates())
    misses: dict[str, dict[tuple[str, float], ForecastError]] = defaultdict(dict)
    sources = load_sources(root)
    for row in rows.itertuples():
        key = _name_in_source(row.source, row.technology, sources), row.year
        misses[row.source][key] = ForecastError(float(np.exp(row.log_error)), names[-1])
    return dict(misses)
